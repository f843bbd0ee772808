"""Infection between partners, scheduling only the acts that could pass HIV on.

Acts are a Poisson stream, so those that transmit are one too, at rate x chance. The summed hazard
from a person's infectious partners uses up their threshold. The moment it runs out is an act that
infects them, unless something protects them; then they draw another.
"""

from math import fsum

from desim.engine.community.member import Member, Partnership
from desim.engine.community.partnership import PARTNERSHIP_CHANGED
from desim.engine.community.per_act import chance_per_act
from desim.engine.community.population import Community
from desim.engine.community.thresholds import Thresholds
from desim.engine.core import events
from desim.engine.core.clock import Step
from desim.engine.core.randomness import Stream


class Encounters:
    """The process that times each exposed person's next risky act with a partner."""

    def __init__(self, world: Community) -> None:
        self.world = world
        self.exposed = Thresholds(world, "encounter", self.encounter)
        self.strains_compete = False
        world.on(PARTNERSHIP_CHANGED, self.share_acts_anew)
        world.on(events.INFECTIOUSNESS_CHANGED, self.retime_with_partners)
        world.on(events.STEP_BEGAN, self.retime_all)

    def share_acts_anew(self, partnership: Partnership) -> None:
        """Update the hazards that change when a partnership begins or ends."""
        for person in (partnership.seeker, partnership.other):
            if person.infection and person.infection.infectiousness:
                self.retime_with_partners(person)
            elif self.exposed.is_running(person):
                self.retime(person)

    def retime_with_partners(self, source: Member) -> None:
        """Update the hazards of someone with HIV, and of the partners whom they could infect."""
        if self.strains_compete or self.exposed.is_running(source):
            self.retime(source)
        infection = source.infection
        replaces = self.strains_compete and (infection is None or infection.resistant)
        for partnership in source.partnerships:
            person = partnership.partner_of(source)
            if person.infection is None or replaces:
                self.retime(person)

    def retime_all(self, step: Step) -> None:
        """Set every exposed person's hazard again, if a step has changed the rates."""
        if not self.world.hazards_change_in(step):
            return
        self.strains_compete = self.world.parameters.resistance.replaces_ordinary
        for countdown in self.exposed.running():
            self.retime(countdown.person)

    def is_at_risk(self, person: Member, partnership: Partnership) -> bool:
        """Return whether a partner could infect someone."""
        infection = partnership.partner_of(person).infection
        if infection is None or not infection.infectiousness:
            return False
        return self.world.can_catch(person, infection)

    def hazard(self, person: Member, partnership: Partnership) -> float:
        """Return someone's hazard of infection from one partner, before prevention."""
        source, route = partnership.partner_of(person), partnership.kind.route
        return chance_per_act(self.world, person, source, route) * partnership.acts_a_year()

    def retime(self, person: Member) -> None:
        """Set someone's hazard to the sum of those from their infectious partners."""
        at_risk, hazard, own = False, 0.0, person.infection
        if person.alive and not (own and own.resistant):
            for partnership in person.partnerships:
                if self.is_at_risk(person, partnership):
                    at_risk, hazard = True, hazard + self.hazard(person, partnership)
        if at_risk:
            self.exposed.set_hazard(person, hazard)
        else:
            self.exposed.pause(person)

    def encounter(self, person: Member) -> None:
        """Draw the partner in a risky act, and infect the person unless they are protected."""
        stream = Stream(person.key, self.exposed.occasion(person))
        world, draw = self.world, stream.uniform()
        risky = [each for each in person.partnerships if self.is_at_risk(person, each)]
        hazards = [self.hazard(person, partnership) for partnership in risky]
        left = stream.uniform() * fsum(hazards)
        for partnership, hazard in zip(risky, hazards):  # noqa: B905
            if (left := left - hazard) < 0:
                source, route = partnership.partner_of(person), partnership.kind.route
                if draw < world.protection_leaves(person, source, route):
                    world.infect(person, source, route)
                break
        self.retime(person)
