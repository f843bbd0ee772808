"""A country's series: the bundled ones, with the user's data laid over them."""

import os
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from desim.countries import store
from desim.countries.country import History, bundled_histories
from desim.countries.demography import Demography
from desim.countries.reading.dataset import Dataset, read_file
from desim.countries.reading.hints import Hints
from desim.countries.series import Indicator, Point, Series, in_order
from desim.files import PathLike

FROM_A_COUNT, FROM_A_ROUGH_COUNT = "on_art over plhiv", "on_art over a rough count of cases"
_CASES_FOR_EACH_AT_15_49 = [2000, 2010, 2024], [1.15, 1.25, 1.45]
"""Years and ratios: an assumption, near the bundled countries' runs."""


def layers(
    files: PathLike | Sequence[PathLike] | None,
    hints: Hints = Hints(),  # noqa: B008
) -> tuple[list[Dataset], list[Dataset]]:
    """The stored data, and the files given for this once."""
    several = [files] if isinstance(files, str | os.PathLike) else files or []
    return store.datasets(), [read_file(file, hints) for file in several]


def history_of(iso3: str, datasets: Sequence[Dataset]) -> History:
    """A later dataset replaces the whole span of years that it covers, and leaves the rest."""
    history = dict(bundled_histories().get(iso3, {}))
    for layer, dataset in enumerate(datasets, 1):
        for key, countries in dataset.values.items():
            if years := countries.get(iso3):
                points = [Point(*each, dataset.name, layer=layer) for each in years.items()]
                _lay_over(history, key, points)
    # A number on ART stands for coverage, unless coverage came with it or after it.
    counted: dict[int, Point] = {}
    published: set[int] = set()
    for layer, dataset in enumerate(datasets, 1):
        on_art, shares = (
            dataset.values.get(key, {}).get(iso3, {}) for key in (Indicator.ON_ART, Indicator.ART)
        )
        counted |= {y: Point(y, value, dataset.name, layer=layer) for y, value in on_art.items()}
        published = published - set(on_art) | set(shares)
        if shares:
            counted = {y: p for y, p in counted.items() if not min(shares) <= y <= max(shares)}
    derived = (_coverage(iso3, counted[year], history) for year in sorted(counted))
    for _, alike in groupby(filter(None, derived), key=lambda point: point.source):
        # Years that have a published coverage part one run of counts from the next.
        for _, run in groupby(alike, key=lambda point: sum(y < point.year for y in published)):
            _lay_over(history, Indicator.ART, list(run))
    return {key: history[key] for key in in_order(history)}


def _lay_over(history: dict[str, Series], key: str, points: Sequence[Point]) -> None:
    newer = Series(tuple(points))
    history[key] = newer.over(history[key]) if key in history else newer


def _coverage(iso3: str, on_art: Point, history: History) -> Point | None:
    year, plhiv = on_art.year, history.get(Indicator.PLHIV)
    if plhiv and plhiv.first.year - 2 <= year <= plhiv.last.year + 2:
        cases, how = plhiv.at(year), FROM_A_COUNT
    elif prevalence := history.get(Indicator.PREVALENCE):
        ratio = np.interp(year, *_CASES_FOR_EACH_AT_15_49)
        cases = float(ratio) * prevalence.at(year) * Demography.load(iso3).aged_15_to_49(year)
        how = FROM_A_ROUGH_COUNT
    else:
        return None
    share = round(min(on_art.value / (cases or 1), 0.98), 4)
    return on_art._replace(value=share, source=f"{on_art.source}, {how}")
