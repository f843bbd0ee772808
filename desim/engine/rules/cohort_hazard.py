"""A hazard that changes with age and with the year, as one birth cohort meets it."""

from bisect import bisect_right
from math import inf

import numpy as np

from desim.countries.demography import AGES, FIRST_YEAR, Floats


class CohortHazard:
    def __init__(self, rates: Floats) -> None:
        """`rates` is by year from 1950, and then by age."""
        self._rates = rates
        self._sums: dict[int, list[float]] = {}
        self._years_left: dict[int, list[float]] = {}

    def age_reached(self, cohort: int, age: float, threshold: float) -> float:
        """The age by which the hazard from `age` on adds up to the threshold, if it ever does."""
        sums = self._sums.get(cohort) or self._add_up(cohort)
        if age >= AGES or threshold >= sums[-1]:
            return inf
        whole = int(age)
        goal = threshold + sums[whole] + (age - whole) * (sums[whole + 1] - sums[whole])
        above = bisect_right(sums, goal)
        if above > AGES:
            return inf
        return above - (sums[above] - goal) / (sums[above] - sums[above - 1])

    def years_left(self, cohort: int, age: float) -> float:
        """The mean time from an age to the event, or to the end of the table."""
        if cohort not in self._years_left:
            sums = np.array(self._sums.get(cohort) or self._add_up(cohort))
            surviving = np.exp(-sums)
            lived = np.append((surviving[:-1] + surviving[1:]) / 2, 0)
            self._years_left[cohort] = (lived[::-1].cumsum()[::-1] / surviving).tolist()
        left, whole = self._years_left[cohort], int(age)
        if whole >= AGES:
            return 0.0
        return left[whole] + (age - whole) * (left[whole + 1] - left[whole])

    def _add_up(self, cohort: int) -> list[float]:
        ages = np.arange(AGES)
        years = np.clip(cohort + ages - FIRST_YEAR, 0, len(self._rates) - 1)
        self._sums[cohort] = [0.0, *self._rates[years, ages].cumsum().tolist()]
        return self._sums[cohort]
