"""Leaving the country, and coming to it. Migrants come without HIV, and leave with or without."""

import numpy as np

from desim.countries.demography import AGES, FEMALE, FIRST_YEAR, MALE
from desim.engine.people import Exit, Person
from desim.engine.randomness import Stream, derive, exponential, purpose, uniform
from desim.engine.rules.cohort_hazard import CohortHazard
from desim.engine.world import World

_LEAVING, _COMING, _WHO = purpose("emigration"), purpose("immigration"), purpose("immigrant")


class Emigration:
    def __init__(self, world: World) -> None:
        self.world = world
        rates = world.vital_rates.emigration
        self.hazards = [CohortHazard(rates[:, sex]) for sex in (MALE, FEMALE)]

    def plan_to_leave(self, person: Person) -> None:
        clock = self.world.clock
        age, threshold = clock.now - person.born, exponential(person.key, _LEAVING)
        leaves_at = self.hazards[person.female].age_reached(person.cohort, age, threshold)
        clock.call_after(leaves_at - age, self.emigrate, person)

    def emigrate(self, person: Person) -> None:
        if person.alive:
            self.world.remove(person, Exit.EMIGRATION)


class Immigration:
    def __init__(self, world: World) -> None:
        self.world = world

    def expect_immigrants(self) -> None:
        """At even steps through the year's arrivals by sex and age, which takes out noise."""
        world = self.world
        expected = world.vital_rates.immigrants[world.year - FIRST_YEAR] / world.tally.outcome.scale
        so_far, year_key = expected.cumsum(), derive(world.key, _COMING + world.year)
        steps = np.arange(uniform(year_key, _WHO), so_far[-1])
        for number, cell in enumerate(np.searchsorted(so_far, steps, side="right").tolist()):
            sex, age = divmod(cell, AGES)
            key = derive(year_key, number)
            stream = Stream(key, _WHO)
            immigrant = Person(key, world.year - age - stream.uniform(), female=sex == FEMALE)
            world.clock.call_after(stream.uniform(), self.immigrate, immigrant)

    def immigrate(self, person: Person) -> None:
        self.world.tally.flows["net_migration"] += 1
        self.world.add(person)
