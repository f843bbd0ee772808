"""A country's series: the bundled ones, with the user's data laid over them."""

import os
from collections.abc import Sequence

from desim.countries import store
from desim.countries.country import History, bundled_histories
from desim.countries.reading.dataset import Dataset, read_file
from desim.countries.series import Point, Series
from desim.files import PathLike


def layers(
    files: PathLike | Sequence[PathLike] | None,
    indicator: str | None = None,
    unit: str | None = None,
) -> tuple[list[Dataset], list[Dataset]]:
    """The stored data, and the files given for this once."""
    several = [files] if isinstance(files, str | os.PathLike) else files or []
    return store.datasets(), [read_file(file, indicator, unit) for file in several]


def history_of(iso3: str, datasets: Sequence[Dataset]) -> History:
    """A later dataset replaces the whole span of years that it covers, and leaves the rest."""
    history = dict(bundled_histories().get(iso3, {}))
    for dataset in datasets:
        for indicator, countries in dataset.values.items():
            if years := countries.get(iso3):
                newer = Series(
                    tuple(Point(year, value, dataset.name) for year, value in years.items())
                )
                history[indicator] = (
                    newer.over(history[indicator]) if indicator in history else newer
                )
    return history
