"""The arithmetic of the one-pass fit: from yearly readings of the epidemic to a factor."""

from math import inf
from typing import NamedTuple

from desim.parameters.virus import Fit

_MEMORY = 0.6
"""The weight that the past keeps, each year, in a running estimate."""
_STEEPEST_RISE, _HIGHEST_AT_FIRST = 2.5, 2
_LAST_FEW_YEARS, _SETTLING = 4, 0.8
_PRIOR_INFECTIONS = 60
"""Recent years with this many infections have as much say as the whole epidemic's factor."""


class RunningRatio:
    """A ratio of two fading sums. The prior keeps it near 1 while they are small."""

    def __init__(self, prior: float = 0.0) -> None:
        self._prior, self._above, self._below = prior, 0.0, 0.0

    def add(self, above: float, below: float) -> None:
        self._above = _MEMORY * self._above + above
        self._below = _MEMORY * self._below + below

    @property
    def value(self) -> float:
        below = self._below + self._prior
        return (self._above + self._prior) / below if below else 0.0


class Reading(NamedTuple):
    """The epidemic on the first day of a year, among those whom the published figure counts."""

    people: int
    share: float
    caught: int
    """Infections in the year just ended, without those brought in."""
    brought_in: int
    hazard: float
    """The infections a year that a factor of 1 would now give."""
    infectiousness: float
    """Summed over everyone living with HIV."""


class _Period(NamedTuple):
    exposure: float
    infections: float
    years: float = 1.0


class TransmissionFactor:
    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self.years: list[_Period] = []
        self.last_share = self.expected_hazard = 0.0
        self._held = self._continuing = 1.0
        self.losses, self.hazard_each = RunningRatio(), RunningRatio()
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
        needed = max(now.people * change, 0.0)

        exposure, likely = self._exposure(now)
        highest = _HIGHEST_AT_FIRST if at_first else _STEEPEST_RISE * max(self.factors.value, 1)
        highest = min(highest, fit.highest_factor)
        factor = min(needed / likely if likely else 1.0, highest) if fit.steer else 1.0
        from_outside = max(needed - factor * likely, 0.0) if fit.steer or at_first else 0.0
        self.expected_hazard = factor * now.hazard
        self.factors.add(factor * exposure, exposure)
        self.years.append(_Period(exposure, factor * exposure + from_outside))
        return factor, from_outside

    def _exposure(self, now: Reading) -> tuple[float, float]:
        """The year's infections at a factor of 1: by today's hazard, and by a steadier guess."""
        # In a rising epidemic, a year gives more infections than its first day's hazard implies.
        self.realised.add(now.caught, self.expected_hazard)
        exposure = now.hazard * self.realised.value
        # Among a few infectious people one day's hazard is noisy, so the past has half the say.
        self.hazard_each.add(exposure, now.infectiousness)
        return exposure, (exposure + self.hazard_each.value * now.infectiousness) / 2

    def hold(self, now: Reading) -> None:
        """As the data end, find the factor that carries infections on, and the one to settle on."""
        if self.fit.steer:
            self._held = min(self._recent_factor(), self.fit.highest_factor)
            lately, (_, likely) = self._recent(_LAST_FEW_YEARS), self._exposure(now)
            level = max(self._held, lately.infections / (lately.exposure or inf), 1)
            highest = min(_STEEPEST_RISE * level, self.fit.highest_factor)
            a_year = lately.infections / lately.years
            self._continuing = min(a_year / likely, highest) if likely else self._held

    def held_factor(self, years_free: int) -> float:
        return self._held + (self._continuing - self._held) * _SETTLING**years_free

    def _recent_factor(self) -> float:
        """Among few cases it mostly shows who happens to have HIV just now, which will not last.

        So it is drawn toward the factor of the whole epidemic, the more the fewer they are.
        """
        recent, whole = self._recent(self.fit.held_years), self._recent(inf)
        if not (whole.exposure and whole.infections):
            return 0.0 if whole.exposure else 1.0
        borrowed_exposure = _PRIOR_INFECTIONS * whole.exposure / whole.infections
        return (recent.infections + _PRIOR_INFECTIONS) / (recent.exposure + borrowed_exposure)

    def _recent(self, span: float) -> _Period:
        """The sum of the last years, each counting for less the earlier it is."""
        years = exposure = infections = 0.0
        for ago, year in enumerate(reversed(self.years)):
            weight = max(1 - (ago / span) ** 2, 0.0)
            years += weight
            exposure += weight * year.exposure
            infections += weight * year.infections
        return _Period(exposure, infections, years)
