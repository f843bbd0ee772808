"""Everything that desim knows about one country."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache

from desim import bundled
from desim.countries.demography import Demography
from desim.countries.names import Place
from desim.countries.series import Indicator, Point, Series, parts_of

SUB_SAHARAN = ["Eastern Africa", "Middle Africa", "Southern Africa", "Western Africa"]
_WIDER_REGIONS = {
    "Sub-Saharan Africa": SUB_SAHARAN,
    "Latin America and the Caribbean": ["Caribbean", "Central America", "South America"],
}
History = Mapping[str, Series]
"""By the key of each series, which for the whole nation is its indicator."""
_OF_THE_EPIDEMIC = {
    Indicator.PREVALENCE, Indicator.PLHIV, Indicator.INFECTIONS, Indicator.CHILD_INFECTIONS,
    Indicator.DEATHS, Indicator.INCIDENCE, Indicator.GROUP_PREVALENCE,
}  # fmt: skip


@dataclass(frozen=True)
class Figure:
    text: str
    year: int | None
    source: str

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def values(self) -> float | list[float] | dict[int, float]:
        """One number, or several, or a table from pairs like `1989:0.14`."""
        parts = self.text.split()
        if ":" in self.text:
            return {int(at): float(value) for at, value in (part.split(":") for part in parts)}
        return [float(part) for part in parts] if len(parts) > 1 else self.value


@dataclass(frozen=True, eq=False)
class Country:
    place: Place
    demography: Demography
    history: History
    figures: Mapping[str, Figure]
    """Single facts: the country's own where it has them, else its region's or the world's."""

    @classmethod
    def load(cls, place: Place, history: History) -> "Country":
        return cls(place, Demography.load(place.iso3), history, _figures(place))

    @property
    def name(self) -> str:
        return self.place.name

    @property
    def has_hiv_figures(self) -> bool:
        return has_hiv_figures(self.history)

    def known_until(self, year: int) -> "Country":
        """The country with no figures for the epidemic itself after a year."""
        history = dict(self.history)
        for key in [key for key in history if parts_of(key)[0] in _OF_THE_EPIDEMIC]:
            if points := tuple(each for each in history.pop(key).points if each.year <= year):
                history[key] = Series(points)
        return replace(self, history=history)

    def following(self, indicators: Collection[str]) -> "Country":
        """The country with no figures for the epidemic itself, but for those indicators."""
        unseen = _OF_THE_EPIDEMIC.difference(indicators)
        if Indicator.PLHIV in unseen:  # with coverage, a number on ART would give it away
            unseen.add(Indicator.ON_ART)
        history = {
            key: each for key, each in self.history.items() if parts_of(key)[0] not in unseen
        }
        return replace(self, history=history)

    def cases(self, year: int) -> float:
        """People living with HIV. Without a count, only those aged 15 to 49 are counted."""
        count = self.history.get(Indicator.PLHIV)
        if count and (count.first.year <= year or Indicator.PREVALENCE not in self.history):
            return count.at(year)
        return self.history[Indicator.PREVALENCE].at(year) * self.demography.aged_15_to_49(year)


def has_hiv_figures(history: History) -> bool:
    return Indicator.PREVALENCE in history or Indicator.PLHIV in history


@cache
def bundled_histories() -> Mapping[str, History]:
    """The series that ship with desim, by ISO code."""
    points: dict[str, dict[str, list[Point]]] = defaultdict(lambda: defaultdict(list))
    for row in bundled.table("series.csv"):
        below = row["value"].startswith("<")
        value = float(row["value"].removeprefix("<")) / (2 if below else 1)
        point = Point(int(row["year"]), value, row["source"], below=below)
        points[row["iso3"]][row["indicator"]].append(point)
    return {
        iso3: {indicator: Series(tuple(series)) for indicator, series in history.items()}
        for iso3, history in points.items()
    }


def _figures(place: Place) -> dict[str, Figure]:
    wider = [name for name, regions in _WIDER_REGIONS.items() if place.region in regions]
    figures = {}
    for area in ["World", place.continent, *wider, place.region, place.iso3]:
        for row in bundled.table("figures.csv"):
            if row["place"] == area:
                source = row["source"] if area == place.iso3 else f"{area}: {row['source']}"
                year = int(row["year"]) if row["year"] else None
                figures[row["figure"]] = Figure(row["value"], year, source)
    return figures
