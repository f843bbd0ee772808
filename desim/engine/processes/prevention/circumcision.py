"""Circumcision, which lowers a man's risk from sex with women, and is for life."""

from desim.engine.people import Person, Route
from desim.engine.reach import Reach, aged_15_to_49
from desim.engine.world import World


class Circumcision:
    def __init__(self, world: World) -> None:
        self.world = world
        self.reach = Reach(world, "circumcision", self.can_have_it)
        self.operated_on: set[Person] = set()

    def can_have_it(self, person: Person) -> bool:
        if person.female or person in self.operated_on:
            return False
        return aged_15_to_49(person, self.world.clock.now)

    def custom_for(self, man: Person) -> float:
        circumcision = self.world.parameters.circumcision
        return min(circumcision.custom, circumcision.coverage.at(man.cohort))

    def operate(self) -> None:
        """On those whom coverage has reached, and then on as many more as the budget pays for."""
        world, reach, programme = self.world, self.reach, self.world.parameters.circumcision
        coverage, money = programme.coverage.at(world.year), reach.budget()
        if coverage <= programme.custom and not money:
            return
        most = max(coverage, world.parameters.budget.most_coverage if money else 0)
        ranks = {man: reach.rank_of(man) for man in reach.eligible()}
        waiting = [man for man, rank in ranks.items() if self.custom_for(man) <= rank < most]
        for man in sorted(waiting, key=ranks.__getitem__):
            if ranks[man] >= coverage and money < programme.price:
                break
            money -= programme.price
            self.operated_on.add(man)
            world.tally.buy("circumcision", 1, programme.price)

    def forget(self, person: Person) -> None:
        self.operated_on.discard(person)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        if person.female or not source.female or route in (Route.NEEDLE, Route.BREASTFEEDING):
            return 1.0
        if person in self.operated_on or self.reach.rank_of(person) < self.custom_for(person):
            return 1 - self.world.parameters.circumcision.efficacy
        return 1.0
