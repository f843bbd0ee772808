"""PrEP, by mouth or by injection, which lowers the risk from sex and from needles."""

from desim.engine.people import Person, Route
from desim.engine.reach import Reach, aged_15_to_49, belongs
from desim.engine.world import World
from desim.parameters.interruption import Service
from desim.parameters.programme import Target

_PRESENT_USERS = Target.SEX_WORKERS, Target.BETWEEN_MEN


class Prep:
    def __init__(self, world: World) -> None:
        self.world = world
        self.in_use = 0.0
        self.injected = Reach(world, "long_acting_prep", self.is_at_risk, Service.PREP)
        self.oral = Reach(world, "prep", self.is_at_risk, Service.PREP, instead_of=self.injected)

    def plan(self) -> None:
        self.injected.years_in_use = self.world.parameters.prep.years_in_use
        self.oral.plan()
        self.injected.plan()
        self.plan_present_use()

    def plan_present_use(self) -> None:
        world, parameters = self.world, self.world.parameters
        supplied = 1 - parameters.interruption.share_without(Service.PREP, world.date)
        self.in_use = parameters.prep.in_use.at(world.date) * supplied
        if self.in_use:
            people = sum(world.tally.without_hiv.get(group, 0.0) for group in _PRESENT_USERS)
            years = world.period_ends - world.date
            world.tally.buy("prep", self.in_use * people * years, parameters.prep.price)

    def is_at_risk(self, person: Person) -> bool:
        active = person.habits is not None or person.injector is not None
        return active and not person.infection and aged_15_to_49(person, self.world.clock.now)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        parameters, left = self.world.parameters, 1.0
        if self.oral.covers(person):
            left *= 1 - parameters.prep.efficacy
        if self.injected.covers(person):
            left *= 1 - parameters.long_acting_prep.efficacy
        if left == 1 and self.in_use and belongs(person, _PRESENT_USERS, self.world.clock.now):
            left -= self.in_use * parameters.prep.efficacy
        return left
