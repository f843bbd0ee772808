"""Infection in paid sex, scheduling only the acts that could pass HIV on.

Each infectious sex worker or client waits for their next act that would infect the most
susceptible of partners. Only then is it settled whether the act takes place, with whom, and
whether that person catches it.
"""

from desim.engine.community.member import Member
from desim.engine.community.paid_sex import PAID_SEX_CHANGED
from desim.engine.community.per_act import chance_per_act, highest_chances_in_paid_sex
from desim.engine.community.population import Community
from desim.engine.community.thresholds import Thresholds
from desim.engine.core import events
from desim.engine.core.clock import Step
from desim.engine.core.person import Route
from desim.engine.core.randomness import Stream


class PaidEncounters:
    """The process that times each infectious sex worker's and client's next risky act."""

    def __init__(self, world: Community) -> None:
        self.world, self.market = world, world.market
        self.highest = highest_chances_in_paid_sex(world)
        self.infectious = Thresholds(world, "paid act", self.act)
        world.on(PAID_SEX_CHANGED, self.retime)
        world.on(events.INFECTIOUSNESS_CHANGED, self.retime)
        world.on(events.STEP_BEGAN, self.retime_all)

    def retime_all(self, step: Step) -> None:
        """Set every source's hazard again, if a step has changed the rates."""
        if self.world.hazards_change_in(step):
            self.highest = highest_chances_in_paid_sex(self.world)
            for countdown in self.infectious.running():
                self.retime(countdown.person)

    def retime(self, source: Member) -> None:
        """Set the rate of someone's acts that would infect the most susceptible partner."""
        most_acts, infection = (
            source.most_clients or self.market.demand_of(source),
            source.infection,
        )
        if most_acts and infection and infection.infectiousness:
            highest = self.highest[source.female] * infection.infectiousness
            self.infectious.set_hazard(source, most_acts * (highest if highest < 1 else 1.0))
        else:
            self.infectious.pause(source)

    def act(self, source: Member) -> None:
        """Settle whether a risky act takes place, with whom, and whether it infects them."""
        world, market, infection = self.world, self.market, source.infection
        assert infection
        stream = Stream(source.key, self.infectious.occasion(source))
        draw = stream.uniform()
        person = (market.client_of if source.most_clients else market.worker_for)(source, stream)
        if person is not None and world.can_catch(person, infection):
            draw *= min(self.highest[source.female] * infection.infectiousness, 1.0)
            chance = chance_per_act(world, person, source, Route.PAID)
            if draw < chance and draw < chance * world.protection_leaves(
                person, source, Route.PAID
            ):
                world.infect(person, source, Route.PAID)
        self.retime(source)
