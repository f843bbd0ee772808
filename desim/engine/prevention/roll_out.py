"""Model E of Huffman, Wright and Staats: how a vaccine spreads once it exists."""

from dataclasses import dataclass
from math import exp, log


@dataclass(frozen=True)
class RollOut:
    """Coverage s years after discovery is ceiling / (c exp(-rate s) + 1)."""

    rate: float
    c: float

    @classmethod
    def reaching(cls, after_one_year: float, after_ten_years: float) -> "RollOut":
        """Return the curve that reaches these shares of its ceiling."""
        early, late = 1 / after_one_year - 1, 1 / after_ten_years - 1
        rate = log(early / late) / 9
        return cls(rate, early * exp(rate))

    def years_to_reach(self, share_of_ceiling: float) -> float:
        """Return the years after discovery, which are negative for the few reached at once."""
        return log(self.c * max(share_of_ceiling, 1e-12) / (1 - share_of_ceiling)) / self.rate

    def share_after(self, years: float) -> float:
        """Return the share of the ceiling that is reached after some years."""
        return 1 / (self.c * exp(-self.rate * years) + 1)
