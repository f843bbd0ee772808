"""PrEP, by mouth or by injection, which lowers the risk from sex and from needles."""

from desim.engine.people import Person, Route
from desim.engine.reach import Reach, aged_15_to_49
from desim.engine.world import World
from desim.parameters.interruption import Service


class Prep:
    def __init__(self, world: World) -> None:
        self.world = world
        self.injected = Reach(world, "long_acting_prep", self.is_at_risk, Service.PREP)
        self.oral = Reach(world, "prep", self.is_at_risk, Service.PREP, instead_of=self.injected)

    def plan(self) -> None:
        self.injected.years_in_use = self.world.parameters.prep.years_in_use
        self.oral.plan()
        self.injected.plan()

    def is_at_risk(self, person: Person) -> bool:
        active = person.habits is not None or person.injector is not None
        return active and not person.infection and aged_15_to_49(person, self.world.clock.now)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        if not (self.oral.coverage or self.injected.coverage):
            return 1.0
        parameters, left = self.world.parameters, 1.0
        if self.oral.covers(person):
            left *= 1 - parameters.prep.efficacy
        if self.injected.covers(person):
            left *= 1 - parameters.long_acting_prep.efficacy
        return left
