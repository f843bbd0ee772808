"""The kinds of people that the counts tell apart, and their shares at each age."""

from math import ceil, exp
from typing import NamedTuple

import numpy as np

from desim.countries.demography import AGES, Floats
from desim.engine.rules.spells import share_with_a_spell
from desim.parameters.key_populations import Injecting, SexWork
from desim.parameters.parameters import Parameters
from desim.parameters.values import Mixture, Span

ALL_AGES = np.arange(AGES + 1)
"""An age here is the year less the year of birth: a person's age at that year's end."""
FIRST_AGE = 15
NEVER, NOW, ONCE = range(3)
"""Whether someone has had a spell of sex work or injecting. A client's lasts for life."""
_MOST_PARTS = 3


class Kind(NamedTuple):
    """Sexually active people of one sex, orientation and number of casual partners."""

    female: bool
    with_other_sex: bool
    with_men_as_a_man: bool
    preferred: Span | None
    """Casual partners at once; None for the monogamous."""
    core: bool
    share: float
    """Of that sex, once all have begun."""


def kinds_of(parameters: Parameters) -> list[Kind]:
    shares, kinds = parameters.behaviour, []
    casual_share = max(1 - shares.abstinent_share - shares.monogamous_share, 0)
    between_men, bisexual = shares.between_men_share, shares.bisexual_share
    for female, other_sex, with_men, share in (
        (True, True, False, 1.0),
        (False, True, False, 1 - between_men),
        (False, True, True, between_men * bisexual),
        (False, False, True, between_men * (1 - bisexual)),
    ):
        kinds.append(
            Kind(female, other_sex, with_men, None, False, share * shares.monogamous_share)
        )
        times = shares.between_men_partners if with_men else 1
        for part, (low, high) in parts_of(parameters.casual.partners):
            core = times * (low + high) / 2 >= parameters.casual.core_from
            preferred = Span(times * low, times * high)
            kinds.append(
                Kind(female, other_sex, with_men, preferred, core, share * casual_share * part)
            )
    return kinds


def parts_of(mixture: Mixture) -> list[tuple[float, Span]]:
    """Its rows with their shares, the wide ones cut into parts."""
    parts = []
    for share, low, high in mixture:
        number = min(max(ceil(high - low), 1), _MOST_PARTS)
        step = (high - low) / number
        parts += [
            (share / number, Span(low + n * step, low + (n + 1) * step)) for n in range(number)
        ]
    return parts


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
