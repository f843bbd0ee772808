"""Circumcision, which lowers a man's risk from sex with women, and is for life."""

from desim.engine.people import Person, Route
from desim.engine.randomness import Stream, purpose
from desim.engine.world import World

_CIRCUMCISION = purpose("circumcision")


class Circumcision:
    def __init__(self, world: World) -> None:
        self.world = world
        self.coverage = 0.0
        world.on_new_year.append(self.plan_year)
        world.protections.append(self.risk_left)

    def plan_year(self) -> None:
        self.coverage = self.world.parameters.circumcision.coverage.at(self.world.year)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        if person.female or not source.female or route in (Route.NEEDLE, Route.BREASTFEEDING):
            return 1.0
        circumcised = Stream(person.key, _CIRCUMCISION).uniform() < self.coverage
        return 1 - self.world.parameters.circumcision.efficacy * circumcised
