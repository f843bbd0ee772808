"""The arithmetic of the one-pass fit: from yearly readings of the epidemic to a factor."""

from typing import NamedTuple

from desim.parameters.virus import Fit

_MEMORY = 0.75
"""The weight that the past keeps, each year, in a running estimate."""
_STEEPEST_RISE, _HIGHEST_AT_FIRST, _MAKING_UP = 2.5, 2, 0.1
_YEARS_OF_LEVEL = 30
"""The projection is scaled to the community's own infections over about so many years."""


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


class _Period(NamedTuple):
    infections: float
    projected: float


class TransmissionFactor:
    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self.years: list[_Period] = []
        self.last_share = self.expected_hazard = 0.0
        self._level, self._wanted = 1.0, 0.0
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
        return self._to_give(needed, now, at_first)

    def hold(self) -> None:
        """As the data end, find how the community's infections compare with the projection's."""
        infections = projected = 0.0
        for ago, year in enumerate(reversed(self.years[-_YEARS_OF_LEVEL:])):
            weight = 1 - (ago / _YEARS_OF_LEVEL) ** 2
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

    def _to_give(self, needed: float, now: Reading, at_first: bool) -> tuple[float, float]:
        fit, (exposure, likely) = self.fit, self._exposure(now)
        highest = _HIGHEST_AT_FIRST if at_first else _STEEPEST_RISE * max(self.factors.value, 1)
        highest = min(highest, fit.highest_factor)
        factor = min(needed / likely if likely else 1.0, highest) if fit.steer else 1.0
        from_outside = max(needed - factor * likely, 0.0) if fit.steer or at_first else 0.0
        self.expected_hazard = factor * now.hazard
        self.factors.add(factor * exposure, exposure)
        self.years.append(_Period(factor * exposure + from_outside, now.projected))
        return factor, from_outside

    def correct_last_year(self, infections: float) -> None:
        """With what was measured, in place of what was foreseen."""
        if self.years:
            self.years[-1] = self.years[-1]._replace(infections=infections)

    def _exposure(self, now: Reading) -> tuple[float, float]:
        """The year's infections at a factor of 1: by today's hazard, and by a steadier guess."""
        # In a rising epidemic, a year gives more infections than its first day's hazard implies.
        self.realised.add(now.caught, self.expected_hazard)
        exposure = now.hazard * self.realised.value
        # Among a few infectious people one day's hazard is noisy, so the past has half the say.
        self.hazard_each.add(exposure, now.infectiousness)
        return exposure, (exposure + self.hazard_each.value * now.infectiousness) / 2
