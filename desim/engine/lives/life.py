"""Growing up, emigrating, and dying of causes other than HIV."""

from abc import ABC, abstractmethod
from math import pi, sqrt

import numpy as np

from desim.countries.demography import AGES, FEMALE, FIRST_YEAR, MALE, Floats
from desim.engine.core.clock import Process
from desim.engine.core.events import ARRIVED, CAME_OF_AGE, INFECTED
from desim.engine.core.person import Exit, Person
from desim.engine.core.profile import Integers
from desim.engine.core.randomness import exponential, purpose
from desim.engine.core.world import World
from desim.engine.lives.cohorts import CohortRate

_DEATH, _EMIGRATION = purpose("death"), purpose("emigration")


class Mortality(ABC):
    """A law of when people leave the population, HIV's own deaths apart."""

    @abstractmethod
    def next_exit(self, person: Person, now: float) -> tuple[float, Exit]:
        """Return when and how someone will leave, given whether they now have HIV."""

    @abstractmethod
    def years_left(self, year: int, sex: Integers | int, age: Integers | int) -> Floats:
        """Return the mean years of life that people without HIV have left."""


class ProportionalToAge(Mortality):
    """The paper's law: the hazard is k x age, so that the mean lifetime is sqrt(pi / 2k)."""

    def __init__(self, world: World) -> None:
        self._k = pi / (2 * world.parameters.life.expectancy**2)

    def time_of_death(self, person: Person, now: float, threshold: float) -> float:
        """Return the time by which the hazard from now on adds up to a threshold."""
        return person.born + sqrt((now - person.born) ** 2 + 2 * threshold / self._k)

    def next_exit(self, person: Person, now: float) -> tuple[float, Exit]:
        """Return the time of death that was drawn on arrival, which HIV does not change."""
        threshold = exponential(person.key, _DEATH)
        return self.time_of_death(person, person.joined, threshold), Exit.DEATH

    def years_left(self, year: int, sex: Integers | int, age: Integers | int) -> Floats:
        """Return the mean years left, in closed form."""
        from scipy.special import erfcx  # slow to load, and only the paper model needs it

        years: Floats = sqrt(pi / (2 * self._k)) * erfcx(np.asarray(age) * sqrt(self._k / 2))
        return years


class LifeTables(Mortality):
    """The UN's death rates without their AIDS deaths, and emigration."""

    def __init__(self, world: World) -> None:
        self._calibration = calibration = world.calibration
        self._deaths, self._emigration = (
            [CohortRate(rates[:, sex]) for sex in (MALE, FEMALE)]
            for rates in (calibration.vital.background_deaths, calibration.vital.emigration)
        )

    def next_exit(self, person: Person, now: float) -> tuple[float, Exit]:
        """Return the earlier of death and emigration. People with HIV have calibrated rates."""
        with_hiv, calibration = person.infection is not None, self._calibration
        dying = exponential(person.key, _DEATH + with_hiv)
        leaving = exponential(person.key, _EMIGRATION + with_hiv)
        if with_hiv:
            dying, leaving = dying / calibration.other_deaths, leaving / calibration.emigration
        dies = self._deaths[person.female].time_reached(person.cohort, now, dying)
        leaves = self._emigration[person.female].time_reached(person.cohort, now, leaving)
        dies = min(dies, person.cohort + AGES - 1e-6)
        return (dies, Exit.DEATH) if dies < leaves else (leaves, Exit.EMIGRATION)

    def years_left(self, year: int, sex: Integers | int, age: Integers | int) -> Floats:
        """Return the cohort's life expectancy at each age."""
        years: Floats = self._calibration.vital.years_left[year - FIRST_YEAR, sex, age]
        return years


def mortality_of(world: World) -> Mortality:
    """Return the law that a world's model uses."""
    national = world.parameters.model.demography == "national"
    return LifeTables(world) if national else ProportionalToAge(world)


class Life:
    """Each individual's coming of age, and their death from other causes or emigration."""

    def __init__(self, world: World) -> None:
        self.world, self.mortality = world, mortality_of(world)
        world.on(ARRIVED, self.live)
        if isinstance(self.mortality, LifeTables):
            world.on(INFECTED, self.live_on_with_hiv)

    def live(self, person: Person) -> Process:
        """Come of age, and wait to leave, unless an infection has changed the rates by then."""
        world, clock, infection = self.world, self.world.clock, person.infection
        leaves, how = self.mortality.next_exit(person, clock.now)
        if not person.adult:
            clock.call_at(person.born + world.parameters.life.adult_from, self.come_of_age, person)
        yield clock.until(leaves)
        if person.infection is infection or not isinstance(self.mortality, LifeTables):
            world.remove(person, how)

    def come_of_age(self, person: Person) -> None:
        """Make a child an adult."""
        if person.alive:
            person.adult = True
            self.world.announce(CAME_OF_AGE, person)

    def live_on_with_hiv(self, person: Person) -> None:
        """Time anew the leaving of someone who was an individual before they were infected."""
        clock = self.world.clock
        if person.joined < clock.now:
            leaves, how = self.mortality.next_exit(person, clock.now)
            clock.call_at(leaves, lambda _: self.world.remove(person, how), None)
