"""Whom a programme reaches, and what it pays for them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf

from desim.engine.people import Person, Route
from desim.engine.randomness import purpose, uniform
from desim.engine.world import World
from desim.parameters.interruption import Service
from desim.parameters.parameters import PROGRAMMES
from desim.parameters.programme import Audience, Programme, Target

YOUNG_UNTIL, ACTIVE_UNTIL = 25, 50
_INTERRUPTED = purpose("interrupted")


def _has_sex_with_men(person: Person, _: float) -> bool:
    return person.habits is not None and person.habits.with_men_as_a_man


def _is_at_higher_risk(person: Person, _: float = 0.0) -> bool:
    in_core = person.habits is not None and person.habits.core
    return in_core or person.client_acts > 0 or person.is_in_key_population


def _has_partner_with_hiv(person: Person, _: float) -> bool:
    """In a sample, the partner who infected someone is known only as having HIV."""
    steady = (each for each in person.partnerships if each.kind.route is Route.STEADY)
    partners = (each.partner_of(person) for each in steady)
    return any(each.infection or (each.drawn and not each.drawn.escaped) for each in partners)


_MEMBERS: dict[Target, Callable[[Person, float], bool]] = {
    Target.EVERYONE: lambda person, age: True,
    Target.KEY_POPULATIONS: lambda person, age: person.is_in_key_population,
    Target.SEX_WORKERS: lambda person, age: person.most_clients > 0,
    Target.CLIENTS: lambda person, age: person.client_acts > 0 and age < ACTIVE_UNTIL,
    Target.BETWEEN_MEN: _has_sex_with_men,
    Target.INJECTS: lambda person, age: person.injector is not None,
    Target.YOUNG_WOMEN: lambda person, age: person.female and person.adult and age < YOUNG_UNTIL,
    Target.PREGNANT_WOMEN: lambda person, age: person.pregnant,
    Target.HIGHER_RISK: _is_at_higher_risk,
    Target.WITH_HIV: lambda person, age: person.infection is not None,
    Target.ON_ART: lambda person, age: person.infection is not None and person.infection.on_art,
    Target.PARTNERS: _has_partner_with_hiv,
}


def is_among(person: Person, groups: Iterable[Target], now: float) -> bool:
    for target in groups:  # noqa: SIM110 (any() takes three times as long)
        if _MEMBERS[target](person, now - person.born):
            return True
    return False


def belongs(person: Person, group: Audience, now: float) -> bool:
    if group.female not in (None, person.female):
        return False
    if group.ages and not group.ages[0] <= now - person.born < group.ages[1] + 1:
        return False
    return is_among(person, group.among, now)


def is_of_age(person: Person, group: Audience, now: float) -> bool:
    """Aged 15-49, unless a programme's group names its own ages."""
    return group.ages is not None or (person.adult and now - person.born < ACTIVE_UNTIL)


def is_interrupted(world: World, service: Service, person: Person) -> bool:
    """The same people lose every service that is paused or cut."""
    share = world.parameters.share_without(service, world.date)
    return share > 0 and _rank_in_a_cut(world, person) < share


def is_paused(world: World, service: Service, person: Person) -> bool:
    """By an interruption alone."""
    share = world.parameters.interruption.share_without(service, world.date)
    return share > 0 and _rank_in_a_cut(world, person) < share


def _rank_in_a_cut(world: World, person: Person) -> float:
    return (
        world.trait(person, _INTERRUPTED, 2) if person.alive else uniform(person.key, _INTERRUPTED)
    )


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
        self.higher_risk_first = 1.0
        """How many times as likely those at higher risk are to be reached."""
        self.coverage = self._at_higher_risk = 0.0
        self._rank = purpose(name)
        self._instead_of = instead_of

    @property
    def programme(self) -> Programme:
        return self.world.parameters.programme(self.name)

    def plan(self) -> None:
        """Set coverage until the next change, and pay for that share of those who can use it."""
        world, programme = self.world, self.programme
        before, years = self.coverage, world.period_ends - world.date
        self.coverage, budget = programme.coverage.at(world.date), self.budget()
        eligible = self.eligible() if self.coverage or budget else []
        people = sum(person.weight for person in eligible)
        if self.higher_risk_first > 1:
            higher = sum(person.weight for person in eligible if _is_at_higher_risk(person))
            self._at_higher_risk = higher / (people or 1)
        price = programme.price
        if budget:
            limits = world.parameters.budget
            grown = before + limits.most_growth * years
            bought = limits.coverage_for(budget / (people * price or inf))
            if (bought := min(bought, grown, limits.most_coverage)) > self.coverage:
                self.coverage, price = bought, price * limits.cost_of(bought) / bought
            is_growing = people and grown < limits.most_coverage
            unspent = max(budget - self.coverage * people * price, 0) * years
            world.tally.flows["unspent_growing" if is_growing else "unspent_covered"] += unspent
        if people:
            if self.service:
                years *= 1 - world.parameters.share_without(self.service, world.date)
            item = self.name if self.name in PROGRAMMES else "own_programmes"
            world.tally.buy(item, self.coverage * people * years, price)

    def budget(self) -> float:
        """Dollars a year, on the scale of the community."""
        return self.programme.budget.at(self.world.date) / self.world.tally.outcome.scale

    def eligible(self) -> list[Person]:
        group, now = self.programme.group, self.world.clock.now
        people = list(self.world.everyone())
        if Target.PARTNERS in group.among:
            others = replace(group, among=tuple(set(group.among) - {Target.PARTNERS}))
            partners = self.world.partners_in_the_counts()
            people += [each for each in partners if not belongs(each, others, now)]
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

    def coverage_of(self, person: Person) -> float:
        """Coverage among those of this person's risk."""
        if self.higher_risk_first == 1:
            return self.coverage
        other = self._instead_of
        taken = other.coverage if other and other.programme.group == self.programme.group else 0.0
        both = max(min(taken + self.coverage, 1), self.coverage)
        return self._by_risk(both, person) - self._by_risk(both - self.coverage, person)

    def _by_risk(self, coverage: float, person: Person) -> float:
        times, higher = self.higher_risk_first, self._at_higher_risk
        of_higher = min(times * coverage / (1 + (times - 1) * higher), 1)
        if _is_at_higher_risk(person):
            return of_higher
        return (coverage - higher * of_higher) / max(1 - higher, 1e-9)

    def covers(self, person: Person) -> bool:
        if not (self.coverage > 0 and self.is_for(person)):
            return False
        if self.rank_of(person) >= self.coverage_of(person):
            return False
        return not (self.service and is_interrupted(self.world, self.service, person))

    def chance_for(self, person: Person, route: Route) -> float:
        """That it reaches someone in a contact: 0 or 1 in a whole community, and in a steady union.

        Elsewhere a person in a sample stands for many, so their share is the quieter answer.
        """
        parameters = self.world.parameters
        if not (self.coverage > 0 and self.is_for(person)):
            return 0.0
        if parameters.sample.whole or route is Route.STEADY:
            return float(self.covers(person))
        cut = parameters.share_without(self.service, self.world.date) if self.service else 0.0
        return self.coverage_of(person) * (1 - cut)
