"""The paper's arrival of HIV: on one day, each person is infected with the same chance."""

from desim.engine.community.population import Community
from desim.engine.core.clock import Process
from desim.engine.core.person import Route
from desim.engine.core.randomness import purpose, uniform

_SEEDING = purpose("seeding")
_AN_INSTANT = 1e-9  # so that the old year's census counts them


class Outbreak:
    """The process that gives the paper's community its first cases."""

    def __init__(self, world: Community) -> None:
        self.world = world
        world.clock.process(self.arrive())

    def arrive(self) -> Process:
        """Wait for the day on which HIV arrives, and infect people at random."""
        world = self.world
        arrives = world.parameters.model.hiv_arrives
        yield world.clock.until(arrives - _AN_INSTANT)
        world.set_national_scale()
        for person in list(world.people.values()):
            if uniform(person.key, _SEEDING) < world.parameters.hiv.initial_share:
                world.infect(person, None, Route.OUTSIDE)
