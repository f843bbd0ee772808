"""The paper's course of infection: HIV multiplies the death hazard, and has no stages."""

from desim.engine.clock import Process
from desim.engine.people import Exit, Person
from desim.engine.randomness import exponential, purpose
from desim.engine.rules.mortality import ProportionalToAge
from desim.engine.world import World

_HIV_DEATH = purpose("HIV death")


class MultipliedHazard:
    def __init__(self, world: World) -> None:
        self.world = world
        self.mortality = ProportionalToAge(world)
        self.excess = world.parameters.hiv.death_multiplier - 1

    def begin(self, person: Person) -> None:
        if self.excess:
            self.world.clock.process(self.live_with_hiv(person))

    def live_with_hiv(self, person: Person) -> Process:
        """The added part of the hazard races the usual one, so each death has one cause."""
        clock = self.world.clock
        threshold = exponential(person.key, _HIV_DEATH) / self.excess
        age = self.mortality.age_at_death(person, clock.now - person.born, threshold)
        yield clock.until(person.born + age)
        if person.alive:
            self.world.remove(person, Exit.HIV_DEATH)
