"""Spells of sex work or of injecting: who has one, and when."""

from math import exp, inf

import numpy as np

from desim.countries.demography import AGES, Floats
from desim.engine.people import Person, Spell
from desim.engine.randomness import Stream, purpose, uniform
from desim.parameters.key_populations import Injecting, SexWork
from desim.parameters.values import Span

ALL_AGES = np.arange(AGES + 1)
"""An age here is the year less the year of birth: a person's age at that year's end."""
FIRST_AGE = 15
NEVER, NOW, ONCE = range(3)
"""Whether someone has had a spell of sex work or injecting. A client's lasts for life."""
_YEARS_FROM_15_TO_49 = 35
_PURPOSES = {SexWork: purpose("sex work"), Injecting: purpose("spell of injecting")}


def share_with_a_spell(of: SexWork | Injecting) -> float:
    """Short spells mean that more people have one at some time."""
    return of.share * _YEARS_FROM_15_TO_49 / of.years if of.years else of.share


def draw_spell(person: Person, of: SexWork | Injecting) -> Spell | None:
    chance = share_with_a_spell(of) * of.by_sex[not person.female]
    if uniform(person.key, _PURPOSES[type(of)]) >= chance:
        return None
    if not of.years:
        return person.born, inf
    stream = Stream(person.key, _PURPOSES[type(of)] + 1)
    begins = person.born + stream.within(of.begins_at)
    return begins, begins + stream.exponential() * of.years


def share_begun(ages: Span) -> Floats:
    """By age, the share who have passed an age drawn from a range, over the course of the year."""
    true_ages = ALL_AGES[:, None] + np.linspace(-0.5, 0.5, 11)
    passed = np.clip((true_ages - ages.low) / max(ages.high - ages.low, 1e-9), 0, 1)
    begun: Floats = (passed * (true_ages > FIRST_AGE)).mean(axis=1)
    return begun


class Spells:
    """By age: the shares who have `NEVER` had a spell, are in one `NOW`, and were `ONCE`."""

    def __init__(self, of: SexWork | Injecting) -> None:
        begun = min(share_with_a_spell(of), 1) * share_begun(
            of.begins_at if of.years else Span(0, 0)
        )
        self.staying = exp(-1 / of.years) if of.years else 1.0
        self.entering = np.diff(begun, prepend=0)
        now = np.zeros(len(ALL_AGES))
        for age in ALL_AGES[1:]:
            now[age] = now[age - 1] * self.staying + self.entering[age] * self.staying**0.5
        self.shares = np.array([1 - begun, now, (begun - now).clip(0)])
        ever = np.array([np.minimum(self.shares[1:] * times, 1) for times in of.by_sex])
        self.by_sex = np.concatenate([(1 - ever.sum(axis=1, keepdims=True)).clip(0), ever], axis=1)

    def a_year_on(self, escaped: Floats) -> Floats:
        """Those who have escaped the risk of a spell, as some enter one and some leave."""
        before, older = self.shares[:, :-1] * escaped[..., :-1], np.ones_like(escaped)
        now, once, entering = before[..., NOW, :], before[..., ONCE, :], self.entering[1:]
        stay, new_stay = self.staying, self.staying**0.5
        for state, people in (
            (NOW, now * stay + entering * new_stay),
            (ONCE, once + now * (1 - stay) + entering * (1 - new_stay)),
        ):
            shares = self.shares[state, 1:]
            np.divide(people, shares, out=older[..., state, 1:], where=shares > 1e-12)
        return older
