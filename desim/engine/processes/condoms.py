"""Condoms, used in a share of acts that depends on the kind of sex and on the year."""

from desim.engine.people import Person, Route
from desim.engine.world import World


class Condoms:
    def __init__(self, world: World) -> None:
        self.world = world
        self.use: dict[Route, float] = {}
        world.on_new_year.append(self.plan_year)
        world.protections.append(self.risk_left)

    def plan_year(self) -> None:
        condoms, year = self.world.parameters.condoms, self.world.year
        self.use = {
            Route.STEADY: condoms.use_steady.at(year),
            Route.CASUAL: condoms.use_casual.at(year),
            Route.PAID: condoms.use_paid.at(year),
        }

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        return 1 - self.world.parameters.condoms.efficacy * self.use.get(route, 0.0)
