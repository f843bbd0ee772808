"""PrEP, by mouth or by injection, which lowers the risk from sex and from needles."""

from functools import partial

from desim.engine.people import Person, Route
from desim.engine.reach import Reach, is_among, is_of_age
from desim.engine.world import World
from desim.parameters.interruption import Service
from desim.parameters.programme import Target

_PRESENT_USERS = Target.SEX_WORKERS, Target.BETWEEN_MEN


class Prep:
    def __init__(self, world: World) -> None:
        self.world = world
        self.in_use = 0.0
        self.injected = self.reach_of("long_acting_prep")
        self.oral = self.reach_of("prep", instead_of=self.injected)

    def reach_of(self, name: str, instead_of: Reach | None = None) -> Reach:
        return Reach(self.world, name, partial(self.is_at_risk, name), Service.PREP, instead_of)

    def plan(self) -> None:
        prep = self.world.parameters.prep
        self.injected.years_in_use = prep.years_in_use
        self.injected.higher_risk_first = self.oral.higher_risk_first = prep.higher_risk_first
        self.oral.plan()
        self.injected.plan()
        supplied = 1 - self.world.parameters.share_without(Service.PREP, self.world.date)
        self.in_use = prep.in_use.at(self.world.date) * supplied

    def is_at_risk(self, name: str, person: Person) -> bool:
        active = person.habits is not None or person.injector is not None
        group, now = self.world.parameters.programme(name).group, self.world.clock.now
        return active and not person.infection and is_of_age(person, group, now)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        parameters, left, neither = self.world.parameters, 1.0, 1.0
        if self.oral.coverage or self.injected.coverage:
            oral, injected = (each.chance_for(person, route) for each in (self.oral, self.injected))
            by_mouth, by_injection = parameters.prep.efficacy, parameters.long_acting_prep.efficacy
            both = max(oral + injected - 1, 0)
            left += (both * by_mouth - injected) * by_injection - oral * by_mouth
            neither += both - oral - injected
        if self.in_use and is_among(person, _PRESENT_USERS, self.world.clock.now):
            # One that does nothing must not take the place of today's.
            others = 1.0 if left == 1 else neither
            left -= others * self.in_use * parameters.prep.present_efficacy
        return left
