"""The arithmetic of the one-pass fit: from yearly readings of the epidemic to a factor."""

from math import exp
from typing import NamedTuple

from desim.parameters.virus import Fit

_MEMORY = 0.75
"""The weight that the past keeps, each year, in a running estimate."""
MEMORY_AHEAD = 0.9
"""After the data. A factor that chased the baseline's luck would pass it on to every scenario."""
_STEEPEST_RISE, _HIGHEST_AT_FIRST, _MAKING_UP = 2.5, 2, 0.08
_STEEPEST_FALL, _LOW_RATE = 0.6, 0.015
"""Infections a year for each infectious person stay above that share of their recent level, once
they are as low as this."""
_WORTH_OF_THE_GUESS, _WIDEST_CORRECTION = 0.25, 3.0
"""Within a year, the exposure foreseen counts as so many years of it measured."""
_YEARS_OF_LEVEL = {False: 30, True: 5}
"""The projection is scaled to the community's own infections over about so many years, by whether
they followed a published series."""
_SAY_OF_INFECTIONS, _WIDEST_GAP = 0.85, 0.18
"""A series of infections has this say against prevalence, and none once that is so far out."""
_MEMORY_OF_A_ROUTE, _FASTEST_CHANGE, _YEARS_SHORT = 0.88, 1.25, 1.5
_LOWEST_OF_A_ROUTE, _HIGHEST_OF_A_ROUTE, _FURTHEST_COUNT = 0.03, 10.0, 3.0


class RunningRatio:
    """A ratio of two fading sums. The prior keeps it near 1 while they are small."""

    def __init__(self, prior: float = 0.0, memory: float = _MEMORY) -> None:
        self._prior, self.memory, self._above, self._below = prior, memory, 0.0, 0.0

    def add(self, above: float, below: float) -> None:
        self._above = self.memory * self._above + above
        self._below = self.memory * self._below + below

    @property
    def value(self) -> float:
        below = self._below + self._prior
        return (self._above + self._prior) / below if below else 0.0


class Reading(NamedTuple):
    """The epidemic on the first day of a year, among those whom the published figure counts."""

    people: float
    share: float
    caught: float
    """Infections in the year just ended, without those brought in."""
    brought_in: float
    hazard: float
    """The infections a year that a factor of 1 would now give."""
    infectiousness: float
    """Summed over everyone living with HIV."""
    projected: float
    """The infections that the projection has for the coming year."""
    published: float | None = None
    """And those that a series has."""


class _Period(NamedTuple):
    infections: float
    projected: float


class _Plan(NamedTuple):
    """As the year began. A sample puts in the factor that it had in effect, as the year ends."""

    factor: float = 0.0
    hazard: float = 0.0
    likely: float = 0.0
    """The year's infections, were the factor 1."""


class TransmissionFactor:
    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self.years: list[_Period] = []
        self.last_share = 0.0
        self._plan = _Plan()
        self._level, self._wanted, self._follows_infections = 1.0, 0.0, False
        self.losses, self.hazard_each, self.rate = RunningRatio(), RunningRatio(), RunningRatio()
        self.factors, self.realised = RunningRatio(prior=3), RunningRatio(prior=40)

    def steer(
        self, now: Reading, aimed_at: float, aim: float, at_first: bool
    ) -> tuple[float, float]:
        """The year's factor, and the infections that must come from outside."""
        fit = self.fit
        # Deaths, ageing and migration are whatever last year's infections do not explain.
        gained = (now.caught + now.brought_in) / max(now.people, 1)
        self.losses.add(self.last_share + gained - now.share, self.last_share)
        self.last_share = now.share
        change = (
            aim - aimed_at + now.share * self.losses.value + fit.correction * (aimed_at - now.share)
        )
        self.rate.add(now.caught, now.infectiousness)
        # A curve that falls faster than people are lost does not mean that nobody is infected.
        least = min(_STEEPEST_FALL * self.rate.value, _LOW_RATE) * now.infectiousness
        needed = max(now.people * change, least * bool(aim))
        self._follows_infections = now.published is not None
        if now.published is not None and aimed_at:
            say = _SAY_OF_INFECTIONS * max(1 - ((now.share / aimed_at - 1) / _WIDEST_GAP) ** 2, 0)
            needed += say * (now.published - needed)
        return self._to_give(needed, now, at_first)

    def hold(self) -> None:
        """As the data end, find how the community's infections compare with the projection's."""
        self.realised.memory = MEMORY_AHEAD
        infections = projected = 0.0
        years = _YEARS_OF_LEVEL[self._follows_infections]
        for ago, year in enumerate(reversed(self.years[-years:])):
            weight = 1 - (ago / years) ** 2
            infections += weight * year.infections
            projected += weight * year.projected
        self._level = infections / projected if projected else 1.0
        self._wanted = self.years[-1].infections if self.years else 0.0

    def follow_projection(self, now: Reading) -> tuple[float, float]:
        """What one year lacks or has over, the next ones make up."""
        wanted = self._level * now.projected
        lacking = self._wanted - (self.years[-1].infections if self.years else 0.0)
        self._wanted = lacking + wanted
        needed = min(max(wanted + _MAKING_UP * lacking, wanted / 2), 2 * wanted)
        return self._to_give(needed, now, at_first=False)

    @property
    def _highest(self) -> float:
        return min(_STEEPEST_RISE * max(self.factors.value, 1), self.fit.highest_factor)

    def _to_give(self, needed: float, now: Reading, at_first: bool) -> tuple[float, float]:
        fit, (exposure, likely) = self.fit, self._exposure(now)
        highest = min(self._highest, _HIGHEST_AT_FIRST) if at_first else self._highest
        factor = min(needed / likely if likely else 1.0, highest) if fit.steer else 1.0
        from_outside = max(needed - factor * likely, 0.0) if fit.steer or at_first else 0.0
        self._plan = _Plan(factor, now.hazard, likely)
        self.factors.add(factor * exposure, exposure)
        self.years.append(_Period(factor * exposure + from_outside, now.projected))
        return factor, from_outside

    def for_the_rest_of_the_year(self, elapsed: float, caught: float, exposure: float) -> float:
        """The factor that would still give the infections planned, from those so far."""
        factor, _, likely = self._plan
        if not (likely and self.fit.steer):
            return factor
        rate = (exposure + _WORTH_OF_THE_GUESS * likely) / (elapsed + _WORTH_OF_THE_GUESS)
        needed = (factor * likely - caught) / (rate * (1 - elapsed))
        highest = min(factor * _WIDEST_CORRECTION, self._highest)
        return min(max(needed, factor / _WIDEST_CORRECTION), highest)

    def correct_last_year(self, infections: float, factor: float) -> None:
        """With what was measured, in place of what was foreseen."""
        self._plan = self._plan._replace(factor=factor)
        if self.years:
            self.years[-1] = self.years[-1]._replace(infections=infections)

    def _exposure(self, now: Reading) -> tuple[float, float]:
        """The year's infections at a factor of 1: by today's hazard, and by a steadier guess."""
        # In a rising epidemic, a year gives more infections than its first day's hazard implies.
        self.realised.add(now.caught, self._plan.factor * self._plan.hazard)
        exposure = now.hazard * self.realised.value
        # Among a few infectious people one day's hazard is noisy, so the past has half the say.
        self.hazard_each.add(exposure, now.infectiousness)
        return exposure, (exposure + self.hazard_each.value * now.infectiousness) / 2


class RouteFactor:
    """The one that gives a key population's route its share of infections.

    A group has few individuals, so the factor changes slowly: one that chased their luck would set
    off bursts. If they still fall far short, infections are brought into the group from outside.
    """

    def __init__(self) -> None:
        self.factor = self._usual = 1.0
        self.from_outside = self._lacking = 0.0
        self._against_others = RunningRatio(memory=_MEMORY_OF_A_ROUTE)

    def steer(self, own: float, others: float, odds: float, everyone: float) -> None:
        """From last year's infections: by this route, by other sex, and by all sex and needles.

        `odds` is what the first should be against the second.
        """
        self._against_others.add(own / self.factor / everyone, others / everyone + 1e-9)
        needed = odds / (self._against_others.value + 1e-9)
        needed = min(max(needed, self._usual / _FASTEST_CHANGE), self._usual * _FASTEST_CHANGE)
        self._usual = min(max(needed, _LOWEST_OF_A_ROUTE), _HIGHEST_OF_A_ROUTE)

    def make_up(self, got: float, wanted: float) -> None:
        """Over the next years, for what last year lacked or had over."""
        self._lacking = _MEMORY_OF_A_ROUTE * self._lacking + wanted - got - self.from_outside
        years = self._lacking / (wanted + 1e-30)
        self.factor = self._usual * min(max(1 + years / 3, 0.2), 1.3)
        self.from_outside = min(max(years - _YEARS_SHORT, 0) / 2, 1.5) * wanted


class CountFactor:
    """The one that brings a yearly count to its published series, and is held when that ends."""

    def __init__(self) -> None:
        self.factor, self._usual, self._lacking = 1.0, RunningRatio(prior=10), 0.0

    def steer(self, ours: float, published: float | None) -> None:
        """From the year just ended. Later years make up for what it lacked or had over."""
        making_up = 0.0
        if published is not None:
            self._usual.add(published, ours / self.factor)
            self._lacking = _MEMORY * self._lacking + published - ours
            making_up = min(max(self._lacking / (2 * published + 10), -0.5), 0.5)
        factor = self._usual.value * exp(making_up)
        self.factor = min(max(factor, 1 / _FURTHEST_COUNT), _FURTHEST_COUNT)
