"""The curve that a country's epidemic followed, from before its data begin to where they end."""

from dataclasses import dataclass
from math import exp

from desim.countries.country import Country
from desim.countries.series import Indicator

EARLY_GROWTH = 0.45
"""A year: an assumption, near the growth that the bundled series show in their first years."""
MATURE_BY = 2000
"""A series that begins later is taken to have been level since this year."""


@dataclass(frozen=True)
class EpidemicCurve:
    indicator: Indicator
    """Prevalence at 15-49 where the country has it; else the count of people living with HIV."""
    first_data_year: int
    shares: dict[int, float]
    """By year, to the end of the data: the share of those aged 15-49, or else of everyone."""

    @classmethod
    def of(cls, country: Country, from_year: int) -> "EpidemicCurve":
        indicator = (
            Indicator.PREVALENCE if Indicator.PREVALENCE in country.history else Indicator.PLHIV
        )
        known = country.history[indicator].yearly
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
        return cls(indicator, first, earlier | known)

    @property
    def last_year(self) -> int:
        return max(self.shares)

    def at(self, year: int) -> float:
        """Nothing before the curve begins, and its last value after it ends."""
        return self.shares.get(min(year, self.last_year), 0.0)

    def adult_prevalence(self, year: int) -> float:
        """Exact for a prevalence series; for a count, about right."""
        return self.at(year) * (1 if self.indicator is Indicator.PREVALENCE else 1.6)
