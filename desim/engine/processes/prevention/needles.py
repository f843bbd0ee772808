"""Clean needles, which lower the risk from injecting."""

from desim.engine.people import Person, Route
from desim.engine.reach import Reach
from desim.engine.world import World
from desim.parameters.interruption import Service


class Needles:
    def __init__(self, world: World) -> None:
        self.world = world
        self.reach = Reach(
            world, "needles", lambda person: person.injector is not None, Service.NEEDLES
        )

    def plan(self) -> None:
        self.reach.plan()

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        if self.reach.coverage and route is Route.NEEDLE:
            return 1 - self.world.parameters.needles.efficacy * self.reach.chance_for(person, route)
        return 1.0
