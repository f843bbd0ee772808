"""A rate that changes with age and with the year, as one birth cohort meets it."""

from bisect import bisect_right
from math import inf

import numpy as np

from desim.countries.demography import AGES, FIRST_YEAR, Floats


class CohortRate:
    """The sums of a rate along each cohort's life, from which a wait can be drawn at once."""

    def __init__(self, rates: Floats) -> None:
        """`rates` is by year from 1950, and then by age at that year's end."""
        self._rates = rates
        self._sums: dict[int, list[float]] = {}

    def time_reached(self, cohort: int, now: float, threshold: float) -> float:
        """Return the time by which the rate from now on adds up to a threshold, if it ever does."""
        sums = self._sums.get(cohort) or self._add_up(cohort)
        whole = int(now - cohort)
        if whole >= AGES:
            return inf
        goal = threshold + sums[whole] + (now - cohort - whole) * (sums[whole + 1] - sums[whole])
        above = bisect_right(sums, goal)
        if above > AGES:
            return inf
        return cohort + above - (sums[above] - goal) / (sums[above] - sums[above - 1])

    def _add_up(self, cohort: int) -> list[float]:
        ages = np.arange(AGES)
        years = np.clip(cohort + ages - FIRST_YEAR, 0, len(self._rates) - 1)
        self._sums[cohort] = [0.0, *self._rates[years, ages].cumsum().tolist()]
        return self._sums[cohort]
