"""Circumcision, which lowers a man's risk from sex with women, and is for life."""

from desim.engine.people import Person, Route
from desim.engine.reach import Reach, aged_15_to_49, is_interrupted
from desim.engine.world import World
from desim.parameters.interruption import Service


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
        years, limits = world.period_ends - world.date, world.parameters.budget
        coverage, money = programme.coverage.at(world.date), reach.budget() * years
        if coverage <= programme.custom and not money:
            return
        most = max(coverage, limits.most_coverage if money else 0)
        ranks = {man: reach.rank_of(man) for man in reach.eligible()}
        waiting = [man for man, rank in ranks.items() if self.custom_for(man) <= rank < most]
        room, unspent = limits.most_growth * years * len(ranks), "unspent_covered"
        for man in sorted(waiting, key=ranks.__getitem__):
            if ranks[man] >= coverage and (money < programme.price or room <= 0):
                unspent = "unspent_growing"
                break
            money, room = money - programme.price, room - 1
            if not is_interrupted(world, Service.CIRCUMCISION, man):
                self.operated_on.add(man)
                world.tally.buy("circumcision", 1, programme.price)
        if money >= programme.price:
            world.tally.flows[unspent] += money

    def forget(self, person: Person) -> None:
        self.operated_on.discard(person)

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        if person.female or not source.female or route in (Route.NEEDLE, Route.BREASTFEEDING):
            return 1.0
        if person in self.operated_on or self.reach.rank_of(person) < self.custom_for(person):
            return 1 - self.world.parameters.circumcision.efficacy
        return 1.0
