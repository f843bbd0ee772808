"""Condoms, used in a share of acts that depends on the kind of sex and on the year."""

from desim.engine.people import Person, Route
from desim.engine.reach import Reach, is_of_age
from desim.engine.world import World
from desim.parameters.interruption import Service


class Condoms:
    def __init__(self, world: World) -> None:
        self.world = world
        self.use: dict[Route, float] = {}
        self.reach = Reach(world, "condoms", self.is_active, Service.CONDOMS)

    def is_active(self, person: Person) -> bool:
        group = self.reach.programme.group
        return person.habits is not None and is_of_age(person, group, self.world.clock.now)

    def plan(self) -> None:
        self.reach.plan()
        parameters, date = self.world.parameters, self.world.date
        condoms = parameters.condoms
        supplied = 1 - parameters.share_without(Service.CONDOMS, date)
        self.use = {
            Route.STEADY: condoms.use_steady.at(date) * supplied,
            Route.CASUAL: condoms.use_casual.at(date) * supplied,
            Route.BETWEEN_MEN: condoms.use_between_men.at(date) * supplied,
            Route.PAID: condoms.use_paid.at(date) * supplied,
        }

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        condoms, use, reach = self.world.parameters.condoms, self.use.get(route, 0.0), self.reach
        if person.female == source.female and route is Route.CASUAL:
            use = max(use, self.use[Route.BETWEEN_MEN])
        if reach.coverage and route in (Route.CASUAL, Route.PAID):
            neither = (1 - reach.chance_for(person, route)) * (1 - reach.chance_for(source, route))
            use += (1 - use) * condoms.gap_closed * (1 - neither)
        return 1 - condoms.efficacy * use
