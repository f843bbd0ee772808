"""Infection between partners, scheduling only the acts that could pass HIV on.

Acts are a Poisson stream, so those that transmit are one too, at rate x chance. Each person has a
threshold, which the summed hazard from their infectious partners uses up (Sellke 1983). The moment
it runs out is an act that infects them, unless something protects them; then they draw another.
"""

from typing import NamedTuple

from desim.engine.people import Partnership, Person
from desim.engine.randomness import Stream, purpose
from desim.engine.rules.per_act import chance_per_act
from desim.engine.world import World

_THRESHOLD, _ENCOUNTER = purpose("threshold"), purpose("encounter")


class Exposure(NamedTuple):
    person: Person
    hazard: float
    since: float


class Encounters:
    def __init__(self, world: World) -> None:
        self.world = world
        self.exposed: dict[Person, Exposure] = {}
        world.on_partners_change.append(self.partners_changed)
        world.on_infectiousness_change.append(self.retime_with_partners)
        world.on_new_year.append(self.retime_all)

    def hazard_from(self, partnership: Partnership, person: Person) -> float:
        source = partnership.partner_of(person)
        chance = chance_per_act(self.world, person, source, partnership.kind.route)
        return chance and chance * partnership.acts_a_year()

    def partners_changed(self, person: Person) -> None:
        """A person's acts are shared out anew, which matters to others only if they infect."""
        if person.infection and person.infection.infectiousness:
            self.retime_with_partners(person)
        else:
            self.retime(person)

    def retime_with_partners(self, person: Person) -> None:
        self.retime(person)
        for partnership in person.partnerships:
            self.retime(partnership.partner_of(person))

    def retime_all(self) -> None:
        for person in list(self.exposed):
            self.retime(person)

    def retime(self, person: Person) -> None:
        world = self.world
        hazard = 0.0
        if person.alive:
            for partnership in person.partnerships:
                if partnership.partner_of(person).infection:
                    hazard += self.hazard_from(partnership, person)
        now = world.clock.now
        if before := self.exposed.pop(person, None):
            person.threshold = max(person.threshold - before.hazard * (now - before.since), 0.0)
        if hazard:
            if not person.exposures:
                self.draw_threshold(person)
            self.exposed[person] = exposure = Exposure(person, hazard, now)
            # Every new year re-times everyone, so a later timer would only go stale.
            if now + (wait := person.threshold / hazard) < world.year + 1:
                world.clock.call_after(wait, self.encounter, exposure)

    def draw_threshold(self, person: Person) -> None:
        person.exposures += 1
        person.threshold = Stream(person.key, _THRESHOLD + person.exposures).exponential()

    def encounter(self, exposure: Exposure) -> None:
        world, person = self.world, exposure.person
        if self.exposed.get(person) is not exposure:
            return  # the hazard has changed since this timer was set
        del self.exposed[person]
        stream = Stream(person.key, _ENCOUNTER + person.exposures)
        luck = stream.uniform()
        partnership = self.draw_culprit(exposure, stream)
        source, route = partnership.partner_of(person), partnership.kind.route
        self.draw_threshold(person)
        if luck < world.risk_left(person, source, route):
            world.infect(person, source, route)
        else:
            self.retime(person)

    def draw_culprit(self, exposure: Exposure, stream: Stream) -> Partnership:
        """One of the person's partnerships, in proportion to its part of the hazard."""
        left = stream.uniform() * exposure.hazard
        for partnership in exposure.person.partnerships:
            if hazard := self.hazard_from(partnership, exposure.person):
                culprit, left = partnership, left - hazard
                if left < 0:
                    break
        return culprit
