"""Who seeks and accepts partners in the whole population, year by year, as expected numbers.

It follows the rules of `steady.py`, `casual.py` and `injecting.py`. It leaves HIV aside, so that a
baseline and its scenarios draw the same partners.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, log

import numpy as np

from desim.countries.country import Country
from desim.countries.demography import AGES, LAST_YEAR, Floats
from desim.engine.people import Route
from desim.engine.pools import PoolName, age_gaps
from desim.engine.rules.spells import ALL_AGES, share_begun
from desim.engine.sample.kinds import Kind, kinds_of, parts_of
from desim.parameters.behaviour import Casual, Steady
from desim.parameters.key_populations import Injecting
from desim.parameters.parameters import Parameters
from desim.parameters.values import Span

_MOST_PARTNERS = 24
_PARTNERS_LOST = 0.015
"""A year, to death and emigration."""
_TINY = 1e-30
_MIXED_BY = ("steady.", "casual.")
SEXUAL_POOLS = [name for name in PoolName if name is not PoolName.NEEDLES]


def mean(span: Span) -> float:
    return (span.low + span.high) / 2


def mean_inverse(span: Span) -> float:
    return (
        log(span.high / span.low) / (span.high - span.low) if span.high > span.low else 1 / span.low
    )


def numbers_of_partners(gaining: Floats, losing: float) -> Floats:
    """The settled shares with 0, 1, 2... partners, along the last axis of the rates of gaining."""
    ratios = gaining[..., :-1] / (max(losing, 1e-3) * np.arange(1, gaining.shape[-1]))
    shares = np.concatenate([np.ones_like(gaining[..., :1]), ratios.cumprod(axis=-1)], axis=-1)
    settled: Floats = shares / shares.sum(axis=-1, keepdims=True)
    return settled


@dataclass(frozen=True)
class Matches:
    """One year of one kind of partnership. People are by age, then by kind and steady partner."""

    accepting: Floats
    searching: Floats
    """People, times their chance of accepting or their searches a year."""
    accepting_in: Floats
    """By pool and age."""
    offering_to: Floats
    """By pool and the seeker's age: the offers that reach each member of a likely age."""
    offers: Floats
    """By pool and age: the offers a year that each member gets."""
    found: Floats
    """By pool and the seeker's age: the chance that a search ends in a partner."""
    partnerships: float


class Meeting:
    """The pools of one kind of partnership: who is in each, who searches it, and at what ages."""

    def __init__(self, kinds: list[Kind], parameters: Parameters, of: Steady | Casual) -> None:
        self.offers_per_search = parameters.behaviour.offers_per_search
        self.members = np.zeros((len(SEXUAL_POOLS), len(kinds)))
        self.searches = np.zeros_like(self.members)
        for index, kind in enumerate(kinds):
            if isinstance(of, Steady) or kind.preferred:
                self._place(index, kind, of, parameters.behaviour.men_seek_women)
        self.likely_ages = np.array([_likely_ages(name, of) for name in SEXUAL_POOLS])
        """By pool, the seeker's age, and the candidate's."""

    def _place(self, index: int, kind: Kind, of: Steady | Casual, men_seek_women: bool) -> None:
        women, men = (PoolName.WOMEN, PoolName.CORE_WOMEN), (PoolName.MEN, PoolName.CORE_MEN)
        own, other = (women, men) if kind.female else (men, women)
        into_core = (of.core_reached, of.core_mixing)[kind.core] if isinstance(of, Casual) else 0.0
        in_core = isinstance(of, Casual) and kind.core and not kind.with_men_as_a_man
        self.members[own[in_core], index] = kind.with_other_sex
        self.members[PoolName.BETWEEN_MEN, index] = kind.with_men_as_a_man
        to_other_sex = float(kind.with_other_sex and (kind.female or men_seek_women))
        if kind.with_men_as_a_man:
            to_other_sex /= 2
            self.searches[PoolName.BETWEEN_MEN, index] = 1 - to_other_sex
        self.searches[list(other), index] = to_other_sex * (1 - into_core), to_other_sex * into_core

    def match(self, present: Floats, accepting: Floats, searching: Floats, pairs: float) -> Matches:
        """The three tables are by kind, steady partner and age."""
        in_pool, accepting_in = (self.members @ each.sum(axis=1) for each in (present, accepting))
        candidates, willing = (
            (self.likely_ages @ each[..., None])[..., 0] for each in (in_pool, accepting_in)
        )
        found = 1 - (1 - willing / (candidates + _TINY)) ** self.offers_per_search
        offering = self.searches @ searching.sum(axis=1) * found / (willing + _TINY)
        offers = (offering[:, None, :] @ self.likely_ages)[:, 0]
        by_age = [each.reshape(-1, len(ALL_AGES)).T.copy() for each in (accepting, searching)]
        return Matches(by_age[0], by_age[1], accepting_in, offering, offers, found, pairs)

    def rates(self, matches: Matches) -> tuple[Floats, Floats]:
        """By kind and age: the share of searches that succeed, and the offers a year."""
        return self.searches.T @ matches.found, self.members.T @ matches.offers


def _likely_ages(name: PoolName, of: Steady | Casual) -> Floats:
    gaps = age_gaps(name, of.age_gap, of.age_gap_spread)
    older = ALL_AGES[None, :] - ALL_AGES[:, None]
    if gaps is None:
        return np.ones_like(older, dtype=float)
    likely: Floats = (
        sum((older == gap) * gaps.count(gap) / len(gaps) for gap in set(gaps)) + 0.0 * older
    )
    return likely


class Mixing:
    def __init__(self, country: Country, parameters: Parameters) -> None:
        self.parameters, self.kinds = parameters, kinds_of(parameters)
        behaviour, kinds = parameters.behaviour, self.kinds
        self.sexes = np.array([int(not kind.female) for kind in kinds])
        begun = np.array(
            [share_begun(behaviour.first_sex_women), share_begun(behaviour.first_sex_men)]
        )
        self.shares = begun[self.sexes] * np.array([[kind.share] for kind in kinds])
        """Of each sex, by kind and age."""
        tables = (behaviour.seeking_women, behaviour.seeking_men)
        self.readiness = np.array(
            [[table.at(age) for age in range(len(ALL_AGES))] for table in tables]
        )[self.sexes]
        self.steady_pools = Meeting(kinds, parameters, parameters.steady)
        self.casual_pools = Meeting(kinds, parameters, parameters.casual)
        self.steady: dict[int, Matches] = {}
        self.casual: dict[int, Matches] = {}
        self.people: dict[int, Floats] = {}
        """By year; then by kind, steady partner and age."""
        self.everyone: dict[int, Floats] = {}
        """By year; then by sex and age."""
        self._offers: dict[Route, Floats] = {}
        self._work_out(country, range(parameters.start_year, LAST_YEAR + 1))

    @staticmethod
    def of(country: Country, parameters: Parameters) -> "Mixing":
        return _shared(_Inputs(country, parameters))

    def offers_to_cohort(self, route: Route, pool: PoolName, cohort: int) -> Floats:
        """By age."""
        if route not in self._offers:
            by_year = self.steady if route is Route.STEADY else self.casual
            self._offers[route] = np.array([matches.offers for matches in by_year.values()])
        offers, years = self._offers[route], cohort + ALL_AGES - self.parameters.start_year
        rates: Floats = offers[years.clip(0, len(offers) - 1), pool, ALL_AGES]
        return rates

    def _work_out(self, country: Country, years: range) -> None:
        partnered = np.zeros_like(self.shares)  # the first people have no partners
        succeeding, offered = np.ones_like(self.shares), np.ones_like(self.shares)
        for year in years:
            parameters = self.parameters.at(year)
            if year == years[0] or parameters.changing:
                ending, accepting, searching = self._rates(parameters)
            single_years = np.repeat(country.demography.pyramid(year) / 5, 5, axis=1)
            self.everyone[year] = np.pad(single_years, ((0, 0), (0, len(ALL_AGES) - AGES)))
            active = self.everyone[year][self.sexes] * self.shares
            people = self.people[year] = (
                np.stack([1 - partnered, partnered], axis=1) * active[:, None]
            )
            for _ in range(8 if year == years[0] else 1):  # from then on it changes slowly
                gaining = (
                    searching * succeeding[:, None, :, None] + accepting * offered[:, None, :, None]
                )
                numbers = numbers_of_partners(
                    gaining, 2 * mean(parameters.casual.leave_rate) + _PARTNERS_LOST
                )
                pairs = float((people * (numbers @ np.arange(numbers.shape[-1]))).sum()) / 2
                each = [people * (numbers * rate).sum(axis=-1) for rate in (accepting, searching)]
                self.casual[year] = self.casual_pools.match(people, each[0], each[1], pairs)
                succeeding, offered = self.casual_pools.rates(self.casual[year])
            forming = self._match_steady(year, people, parameters.steady)
            settled = forming / (forming + ending)
            partnered = (settled + (partnered - settled) * np.exp(-forming - ending)) * self.shares
            # Those who have only just begun are single.
            partnered = np.pad(partnered[:, :-1] / (self.shares[:, 1:] + _TINY), ((0, 0), (1, 0)))

    def _rates(self, parameters: Parameters) -> tuple[Floats, Floats, Floats]:
        """Of steady partnerships ending, and of accepting and searching for casual ones."""
        steady, casual, shares = parameters.steady, parameters.casual, self.shares[:, -1]
        leaves = np.array([[mean(steady.leave_rate) * bool(kind.preferred)] for kind in self.kinds])
        ending = leaves + float(leaves[:, 0] @ shares / (shares.sum() + _TINY)) + _PARTNERS_LOST
        openness = self._casual_openness(steady)
        accepting = np.minimum(mean(casual.acceptance) * openness, 1)
        accepting[:, 1] *= casual.open_to_steady
        return ending, accepting, mean(casual.seek_rate) * openness

    def _casual_openness(self, steady: Steady) -> Floats:
        """By kind, steady partner, age and casual partners."""
        preferred = np.array([mean(kind.preferred) if kind.preferred else 0 for kind in self.kinds])
        partners = np.arange(min(ceil(preferred.max()), _MOST_PARTNERS) + 1)
        room = (preferred[:, None, None] - np.array([[0], [steady.counts_as]]) - partners).clip(0)
        room[:, 1] *= mean_inverse(steady.faithfulness)
        openness: Floats = room[:, :, None, :] * self.readiness[:, None, :, None]
        return openness

    def _match_steady(self, year: int, people: Floats, steady: Steady) -> Floats:
        """Returns the rate at which single people find a partner, by kind and age."""
        single = people * np.array([[1], [0]])
        accepts, seeks = (
            mean(each) * self.readiness for each in (steady.acceptance, steady.seek_rate)
        )
        self.steady[year] = self.steady_pools.match(
            single,
            single * accepts[:, None],
            single * seeks[:, None],
            float(people[:, 1].sum()) / 2,
        )
        succeeding, offered = self.steady_pools.rates(self.steady[year])
        forming: Floats = seeks * succeeding + accepts * offered
        return forming


class NeedleMixing:
    """People who inject meet whatever their age, so this is the same in all years."""

    def __init__(self, injecting: Injecting) -> None:
        self.parts = parts_of(injecting.partners)
        shares = np.array([share for share, _ in self.parts])
        preferred = np.array([mean(span) for _, span in self.parts])
        partners = np.arange(min(ceil(preferred.max()), _MOST_PARTNERS) + 1)
        room = (preferred[:, None] - partners).clip(0)
        accepting = np.minimum(mean(injecting.acceptance) * room, 1)
        searching = mean(injecting.seek_rate) * room
        self.quitting = 1 / injecting.years if injecting.years else 0.0
        losing = 2 * (mean(injecting.leave_rate) + self.quitting + _PARTNERS_LOST)
        self.found = self.offers = 0.5
        for _ in range(40):
            numbers = numbers_of_partners(searching * self.found + accepting * self.offers, losing)
            self.accepting = shares * (numbers * accepting).sum(axis=1)
            self.searching = shares * (numbers * searching).sum(axis=1)
            self.found = (self.found + float(self.accepting.sum())) / 2
            self.offers = (self.offers + float(self.searching.sum())) / 2
        self.partners_each = float(shares @ numbers @ partners)


class _Inputs:
    """Equal where the mixing is, so that a worker's replicates share one."""

    def __init__(self, country: Country, parameters: Parameters) -> None:
        self.arguments = country, parameters
        sections = parameters.behaviour, parameters.steady, parameters.casual
        changes = [each for each in parameters.changing.items() if each[0].startswith(_MIXED_BY)]
        self.key = country.place.iso3, parameters.start_year, sections, tuple(changes)

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Inputs) and self.key == other.key


@lru_cache(maxsize=4)
def _shared(inputs: _Inputs) -> Mixing:
    return Mixing(*inputs.arguments)
