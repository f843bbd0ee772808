"""When people die of causes other than HIV."""

from math import erfc, exp, pi, sqrt

from desim.countries.demography import AGES, FEMALE, MALE
from desim.engine.people import Person
from desim.engine.rules.cohort_hazard import CohortHazard
from desim.engine.world import World


class ProportionalToAge:
    """The hazard is k x age, so that the mean lifetime is sqrt(pi / 2k)."""

    def __init__(self, world: World) -> None:
        self._k = pi / (2 * world.parameters.life.expectancy**2)

    def age_at_death(self, person: Person, age: float, threshold: float) -> float:
        """The age by which the hazard from now on adds up to the threshold."""
        return sqrt(age * age + 2 * threshold / self._k)

    def years_left(self, person: Person, age: float) -> float:
        x = min(age * sqrt(self._k / 2), 25)  # past this, the two factors leave a float's range
        return sqrt(pi / (2 * self._k)) * exp(x * x) * erfc(x)


class LifeTables:
    """The UN's death rates by age, sex and year, without their AIDS deaths."""

    def __init__(self, world: World) -> None:
        rates = world.vital_rates.background_deaths
        self._hazards = [CohortHazard(rates[:, sex]) for sex in (MALE, FEMALE)]

    def age_at_death(self, person: Person, age: float, threshold: float) -> float:
        return min(
            self._hazards[person.female].age_reached(person.cohort, age, threshold), AGES + 1.0
        )

    def years_left(self, person: Person, age: float) -> float:
        return self._hazards[person.female].years_left(person.cohort, age)


def mortality_of(world: World) -> ProportionalToAge | LifeTables:
    national = world.parameters.model.demography == "national"
    return LifeTables(world) if national else ProportionalToAge(world)
