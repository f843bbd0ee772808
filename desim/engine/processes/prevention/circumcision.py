"""Circumcision, which lowers a man's risk from sex with women, and is for life."""

from math import inf

from desim.engine.people import Person, Route
from desim.engine.processes.prevention.once_for_life import Cohort, OnceForLife
from desim.engine.reach import Reach, aged_15_to_49
from desim.engine.world import World
from desim.parameters.interruption import Service


class Circumcision:
    def __init__(self, world: World) -> None:
        self.world = world
        self.reach = Reach(world, "circumcision", self.can_have_it)
        self.operations = OnceForLife(world)

    def can_have_it(self, person: Person) -> bool:
        return not person.female and aged_15_to_49(person, self.world.clock.now)

    def custom_for(self, cohort: Cohort) -> float:
        circumcision = self.world.parameters.circumcision
        return min(circumcision.custom, circumcision.coverage.at(cohort[1]))

    def operate(self) -> None:
        """On those whom coverage has reached, and then on as many more as the budget pays for."""
        world, programme = self.world, self.world.parameters.circumcision
        years, limits = world.period_ends - world.date, world.parameters.budget
        coverage, money = programme.coverage.at(world.date), self.reach.budget() * years
        if coverage <= programme.custom and not money:
            return
        men = self.reach.eligible()
        open_ = 1 - world.parameters.interruption.share_without(Service.CIRCUMCISION, world.date)

        def raise_to(level: float, most: float) -> float:
            def goal(cohort: Cohort) -> float:
                before = max(self.operations.level(cohort), self.custom_for(cohort))
                return before + (level - before) * open_

            return self.operations.raise_levels(men, goal, most, self.custom_for)

        done = raise_to(coverage, inf)
        if (affordable := money / programme.price - done) > 0:
            room = limits.most_growth * years * sum(man.weight for man in men)
            more = raise_to(limits.most_coverage, min(affordable, room))
            reason = "unspent_growing" if room and more > 0.999 * room else "unspent_covered"
            world.tally.flows[reason] += (affordable - more) * programme.price
            done += more
        world.tally.buy("circumcision", done, programme.price)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        if person.female or not source.female or route in (Route.NEEDLE, Route.BREASTFEEDING):
            return 1.0
        programme, rank = self.world.parameters.circumcision, self.reach.rank_of(person)
        by_custom = rank < self.custom_for((False, person.cohort))
        if by_custom or self.operations.since(person, rank, programme.group) < inf:
            return 1 - programme.efficacy
        return 1.0
