"""Whom a programme reaches, and what it pays for them."""

from collections.abc import Callable, Iterable
from math import inf

from desim.engine.people import Person
from desim.engine.randomness import purpose, uniform
from desim.engine.world import World
from desim.parameters.interruption import Service
from desim.parameters.programme import Programme, Target

YOUNG_UNTIL, ACTIVE_UNTIL = 25, 50
_INTERRUPTED = purpose("interrupted")


def _has_sex_with_men(person: Person, _: float) -> bool:
    return person.habits is not None and person.habits.with_men_as_a_man


_MEMBERS: dict[Target, Callable[[Person, float], bool]] = {
    Target.EVERYONE: lambda person, age: True,
    Target.KEY_POPULATIONS: lambda person, age: person.is_in_key_population,
    Target.SEX_WORKERS: lambda person, age: person.most_clients > 0,
    Target.CLIENTS: lambda person, age: person.client_acts > 0 and age < ACTIVE_UNTIL,
    Target.BETWEEN_MEN: _has_sex_with_men,
    Target.INJECTS: lambda person, age: person.injector is not None,
    Target.YOUNG_WOMEN: lambda person, age: person.female and person.adult and age < YOUNG_UNTIL,
    Target.PREGNANT_WOMEN: lambda person, age: person.pregnant,
}


def belongs(person: Person, group: Iterable[Target], now: float) -> bool:
    for target in group:  # noqa: SIM110 (any() takes three times as long)
        if _MEMBERS[target](person, now - person.born):
            return True
    return False


def aged_15_to_49(person: Person, now: float) -> bool:
    return person.adult and now - person.born < ACTIVE_UNTIL


def is_interrupted(world: World, service: Service, person: Person) -> bool:
    """The same people lose every service that is paused."""
    share = world.parameters.interruption.share_without(service, world.date)
    return share > 0 and uniform(person.key, _INTERRUPTED) < share


class Reach:
    """Each person has a rank for each programme, and is reached while coverage is above it.

    So a higher coverage reaches the same people and more, and one of 0 changes nothing.
    """

    def __init__(
        self,
        world: World,
        name: str,
        serves: Callable[[Person], bool],
        service: Service | None = None,
        instead_of: "Reach | None" = None,
    ) -> None:
        """`name` is that of the programme's parameters, and `serves` says who can use it.

        One that is `instead_of` another takes that one's ranks in reverse, so that nobody has
        both while others have neither.
        """
        self.world = world
        self.name = name
        self.serves = serves
        self.service = service
        self.years_in_use = 0.0
        """After so long, a person stops and is given a new rank. 0 is for never."""
        self.coverage = 0.0
        self._rank = purpose(name)
        self._instead_of = instead_of

    @property
    def programme(self) -> Programme:
        programme: Programme = getattr(self.world.parameters, self.name)
        return programme

    def plan(self) -> None:
        """Set coverage until the next change, and pay for that share of those who can use it."""
        world, programme = self.world, self.programme
        before, years = self.coverage, world.period_ends - world.date
        self.coverage, budget = programme.coverage.at(world.date), self.budget()
        people = self.count_eligible() if self.coverage or budget else 0.0
        if budget:
            limits = world.parameters.budget
            grown, bought = (
                before + limits.most_growth * years,
                budget / (people * programme.price or inf),
            )
            self.coverage = max(self.coverage, min(bought, grown, limits.most_coverage))
            reason = (
                "unspent_growing" if people and grown < limits.most_coverage else "unspent_covered"
            )
            world.tally.flows[reason] += (
                max(budget - self.coverage * people * programme.price, 0) * years
            )
        if people:
            if self.service:
                years *= 1 - world.parameters.interruption.share_without(self.service, world.date)
            world.tally.buy(self.name, self.coverage * people * years, programme.price)

    def budget(self) -> float:
        """Dollars a year, on the scale of the community."""
        return self.programme.budget.at(self.world.date) / self.world.tally.outcome.scale

    def count_eligible(self) -> float:
        return sum(person.weight for person in self.eligible())

    def eligible(self) -> list[Person]:
        group, now = self.programme.group, self.world.clock.now
        people = self.world.everyone()
        return [each for each in people if belongs(each, group, now) and self.serves(each)]

    def rank_of(self, person: Person) -> float:
        if self._instead_of:
            return 1 - self._instead_of.rank_of(person)
        if not self.years_in_use:
            return uniform(person.key, self._rank)
        spell = self.world.clock.now / self.years_in_use + uniform(person.key, self._rank)
        return uniform(person.key, self._rank + int(spell))

    def is_for(self, person: Person) -> bool:
        return self.serves(person) and belongs(person, self.programme.group, self.world.clock.now)

    def covers(self, person: Person) -> bool:
        if not (self.coverage > 0 and self.is_for(person) and self.rank_of(person) < self.coverage):
            return False
        return not (self.service and is_interrupted(self.world, self.service, person))
