"""A rough curve of a country's prevalence.

It sizes the sample, and gives the calibration its first guess and the equation models their data.
"""

from dataclasses import dataclass
from math import exp, floor, isclose, log10

import numpy as np

from desim.countries.country import Country, History
from desim.countries.series import Indicator, Series

EARLY_GROWTH = 0.45
"""A year: an assumption, near the growth that the bundled series show in their first years."""
MATURE_BY = 2000
"""A series that begins later is taken to have been level since this year."""
_SMOOTHING_PASSES = 12
_NATIONAL = [
    Indicator.PREVALENCE, Indicator.PLHIV, Indicator.INFECTIONS, Indicator.INCIDENCE,
    Indicator.DEATHS,
]  # fmt: skip


@dataclass(frozen=True)
class EpidemicCurve:
    indicator: Indicator
    """Prevalence at 15-49 where the country has it; else the count of people living with HIV."""
    first_data_year: int
    shares: dict[int, float]
    """By year, to the end of the data: the share of those aged 15-49, or else of everyone."""
    last_year: int
    """The last with a national figure for the epidemic, in this series or another."""

    @classmethod
    def of(cls, country: Country, from_year: int) -> "EpidemicCurve":
        indicator = _best_indicator(country.history)
        known = _unrounded(country.history[indicator].joined, indicator)
        if indicator is Indicator.PLHIV:
            population = country.demography.population
            known = {year: min(cases / population(year), 1) for year, cases in known.items()}
        first = min(known)
        start, level = min(first, MATURE_BY), known[first]
        # A logistic rise that meets the first value, on its way to the following years' peak.
        peak = max(1.25 * level, *(share for year, share in known.items() if year <= first + 10))
        earlier = {
            year: level
            and peak / (1 + (peak / level - 1) * exp(EARLY_GROWTH * max(start - year, 0)))
            for year in range(from_year, first)
        }
        last = max(country.history[key].last.year for key in _NATIONAL if key in country.history)
        return cls(indicator, first, earlier | known, last)

    def at(self, year: int) -> float:
        """Nothing before the curve begins, and its last value after it ends."""
        return self.shares.get(min(year, max(self.shares)), 0.0)

    def cases(self, country: Country, year: int) -> float:
        """Those whom a year's figure counts."""
        demography, of_adults = country.demography, self.indicator is Indicator.PREVALENCE
        return self.at(year) * (demography.aged_15_to_49 if of_adults else demography.population)(
            year
        )

    def usual_cases(self, country: Country) -> float:
        """As the data end, unless that is far below their peak."""
        peak = max(self.cases(country, year) for year in self.shares)
        return max(self.cases(country, self.last_year), peak / 2)

    def adult_prevalence(self, year: int) -> float:
        """Exact for a prevalence series; for a count, about right."""
        return self.at(year) * (1 if self.indicator is Indicator.PREVALENCE else 1.6)


def _best_indicator(history: History) -> Indicator:
    prevalence = history.get(Indicator.PREVALENCE)
    if prevalence is None or (Indicator.PLHIV in history and is_at_floor(prevalence)):
        return Indicator.PLHIV
    return Indicator.PREVALENCE


def is_at_floor(prevalence: Series) -> bool:
    """Publishers give any low prevalence as 0.1% or "<0.1", year after year."""
    recent = [point.value for point in prevalence.points if point.year > prevalence.last.year - 5]
    return len(recent) > 2 and set(recent) <= {0.0005, 0.001}


def _unrounded(series: Series, indicator: Indicator) -> dict[int, float]:
    """A smooth curve that rounds to the yearly figures, lest 0.2% to 0.3% read as a burst."""
    years, published = list(series.yearly), np.array(list(series.yearly.values()))
    leeway, given = np.zeros(len(years)), {point.year for point in series.points}
    for index, (year, value) in enumerate(series.yearly.items()):
        if value and year in given and given & {year - 1, year + 1}:
            # Counts are published to two digits, and shares to a tenth of a percent.
            unit = 10.0 ** (floor(log10(value)) - 1) if indicator is Indicator.PLHIV else 0.001
            leeway[index] = unit / 2 * isclose(value / unit, round(value / unit))
    smooth = published
    for _ in range(_SMOOTHING_PASSES if len(years) > 2 else 0):
        padded = np.pad(smooth, 1, mode="edge")
        smooth = np.convolve(padded, [0.25, 0.5, 0.25], "valid").clip(
            published - leeway, published + leeway
        )
    return dict(zip(years, smooth.tolist(), strict=True))
