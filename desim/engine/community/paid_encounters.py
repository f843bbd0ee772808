"""Infection in paid sex, scheduling only the acts that could pass HIV on.

Each infectious sex worker or client waits for their next act that would infect the most
susceptible of partners. Only then is it settled whether the act takes place, with whom, and
whether that person catches it.
"""

from desim.engine.community.member import Member
from desim.engine.community.paid_sex import PAID_SEX_CHANGED
from desim.engine.community.per_act import chance_per_act, highest_chance_in_paid_sex
from desim.engine.community.population import Community
from desim.engine.community.thresholds import Thresholds
from desim.engine.core import events
from desim.engine.core.clock import Step
from desim.engine.core.person import Route
from desim.engine.core.randomness import Stream


class PaidEncounters:
    def __init__(self, world: Community) -> None:
        self.world = world
        self.market = world.market
        self.infectious = Thresholds(world, "paid act", self.act)
        world.on(PAID_SEX_CHANGED, self.retime)
        world.on(events.INFECTIOUSNESS_CHANGED, self.retime)
        world.on(events.STEP_BEGAN, self.retime_all)

    def retime_all(self, step: Step) -> None:
        for countdown in self.infectious.running() if self.world.hazards_change_in(step) else ():
            self.retime(countdown.person)

    def retime(self, source: Member) -> None:
        most_acts = source.most_clients or self.market.demand_of(source)
        if most_acts and source.infection and source.infection.infectiousness:
            highest = highest_chance_in_paid_sex(self.world, source)
            self.infectious.set_hazard(source, most_acts * highest)
        else:
            self.infectious.pause(source)

    def act(self, source: Member) -> None:
        stream = Stream(source.key, self.infectious.occasion(source))
        world, market = self.world, self.market
        draw = stream.uniform() * highest_chance_in_paid_sex(world, source)
        person = (market.client_of if source.most_clients else market.worker_for)(source, stream)
        if person is not None:
            chance = chance_per_act(world, person, source, Route.PAID)
            if draw < chance and draw < chance * world.protection_leaves(
                person, source, Route.PAID
            ):
                world.infect(person, source, Route.PAID)
        self.retime(source)
