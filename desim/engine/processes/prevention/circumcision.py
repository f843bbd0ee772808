"""Circumcision, which lowers a man's risk from sex with women, and is for life."""

from math import inf

from desim.engine.people import Person, Route
from desim.engine.processes.prevention.once_for_life import Cohort, OnceForLife
from desim.engine.reach import Reach, is_of_age
from desim.engine.world import World
from desim.parameters.interruption import Service
from desim.parameters.programme import Audience, Target

_ALL_MEN = Audience((Target.EVERYONE,), female=False)


class Circumcision:
    def __init__(self, world: World) -> None:
        self.world = world
        self.reach = Reach(world, "circumcision", self.can_have_it)
        self.present, self.further = OnceForLife(world), OnceForLife(world)
        """The operations of today's services, and those of a programme beyond them."""

    def can_have_it(self, person: Person) -> bool:
        group = self.world.parameters.circumcision.group
        return not person.female and is_of_age(person, group, self.world.clock.now)

    def custom_for(self, cohort: Cohort) -> float:
        circumcision = self.world.parameters.circumcision
        return min(circumcision.custom, circumcision.coverage.at(cohort[1]))

    def without_a_programme(self, cohort: Cohort) -> float:
        return max(self.custom_for(cohort), self.present.level(cohort))

    def toward(self, level: float, before: float) -> float:
        """As far as the services that are open reach."""
        closed = self.world.parameters.share_without(Service.CIRCUMCISION, self.world.date)
        return before + (level - before) * (1 - closed)

    def operate(self) -> None:
        world, programme = self.world, self.world.parameters.circumcision
        coverage, surveyed = programme.coverage.at(world.date), programme.surveyed.at(world.date)
        if (level := min(coverage, surveyed)) > programme.custom:
            now = world.clock.now
            self.present.raise_levels(
                (p for p in world.everyone() if not p.female and is_of_age(p, _ALL_MEN, now)),
                lambda cohort: self.toward(level, self.without_a_programme(cohort)),
                already=lambda cohort: max(self.custom_for(cohort), self.further.level(cohort)),
            )
        if coverage > surveyed + 1e-9 or self.reach.budget():
            self.operate_further(coverage if coverage > surveyed else 0.0)

    def operate_further(self, coverage: float) -> None:
        """On those whom coverage has reached, and then on as many more as the budget pays for."""
        world, programme = self.world, self.world.parameters.circumcision
        years, limits = world.period_ends - world.date, world.parameters.budget
        men, money = self.reach.eligible(), self.reach.budget() * years

        def raise_to(level: float, most: float) -> float:
            def goal(cohort: Cohort) -> float:
                before = max(self.further.level(cohort), self.without_a_programme(cohort))
                return self.toward(level, before)

            return self.further.raise_levels(men, goal, most, self.without_a_programme)

        done, everyone = raise_to(coverage, inf), sum(man.weight for man in men)
        world.tally.buy("circumcision", done, programme.price)
        if (money := money - done * programme.price) > 0:
            cohorts = [((False, man.cohort), man.weight) for man in men]
            have_had_it = sum(
                weight * max(self.further.level(cohort), self.without_a_programme(cohort))
                for cohort, weight in cohorts
            )
            price = programme.price * limits.price_of_one_more(have_had_it / (everyone or 1))
            room = limits.most_growth * years * everyone
            more = raise_to(limits.most_coverage, min(money / price, room))
            reason = "unspent_growing" if room and more > 0.999 * room else "unspent_covered"
            world.tally.flows[reason] += max(money - more * price, 0)
            world.tally.buy("circumcision", more, price)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        if person.female or not source.female or route in (Route.NEEDLE, Route.BREASTFEEDING):
            return 1.0
        programme, cohort = self.world.parameters.circumcision, (False, person.cohort)
        share = self.without_a_programme(cohort)
        if self.further.levels and self.further.is_in(person, programme.group):
            share = max(share, self.further.level(cohort))
        if self.world.parameters.sample.whole:  # in a sample, he stands for many
            share = float(self.reach.rank_of(person) < share)
        return 1 - programme.efficacy * share
