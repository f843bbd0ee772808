"""One indicator's published values over the years."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import groupby
from typing import NamedTuple


class Indicator(StrEnum):
    PREVALENCE = "prevalence_15_49"
    PLHIV = "plhiv"
    ART = "art_coverage"
    MOTHERS_ON_ART = "mothers_on_art"
    VACCINE = "vaccine_coverage"


class Point(NamedTuple):
    year: int
    value: float
    source: str


@dataclass(frozen=True)
class Series:
    points: tuple[Point, ...]
    """At least one, in order of year."""

    @property
    def first(self) -> Point:
        return self.points[0]

    @property
    def last(self) -> Point:
        return self.points[-1]

    @cached_property
    def yearly(self) -> dict[int, float]:
        """Every year from the first to the last, on a curve that never overshoots the points."""
        if len(self.points) == self.last.year - self.first.year + 1:
            return {point.year: point.value for point in self.points}
        from scipy.interpolate import PchipInterpolator  # slow to import

        years, values, _ = zip(*self.points, strict=True)
        curve = PchipInterpolator(years, values)
        return {year: round(float(curve(year)), 9) for year in range(years[0], years[-1] + 1)}

    def at(self, year: int) -> float:
        """The value in any year; the ends hold."""
        return self.yearly[min(max(year, self.first.year), self.last.year)]

    def sources(self) -> str:
        """Where the values came from, span by span."""
        spans = []
        for source, points in groupby(self.points, key=lambda point: point.source):
            years = [point.year for point in points]
            span = f"{years[0]}-{years[-1]}" if len(years) > 1 else years[0]
            spans.append(f"{source} ({span})")
        return "; ".join(spans)
