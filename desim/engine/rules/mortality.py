"""When people die of causes other than HIV."""

from math import pi, sqrt

from desim.engine.people import Person
from desim.engine.world import World


class ProportionalToAge:
    """The hazard is k x age, so that the mean lifetime is sqrt(pi / 2k)."""

    def __init__(self, world: World) -> None:
        self._k = pi / (2 * world.parameters.life.expectancy**2)

    def age_at_death(self, person: Person, age: float, threshold: float) -> float:
        """The age by which the hazard from now on adds up to the threshold."""
        return sqrt(age * age + 2 * threshold / self._k)
