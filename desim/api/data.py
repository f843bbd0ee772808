"""Keeping newer data, or one's own."""

from collections.abc import Callable, Sequence

import pandas as pd

from desim.countries import store
from desim.countries.reading.dataset import Dataset, read_file
from desim.files import PathLike

_COLUMNS = ["name", "indicator", "countries", "first_year", "last_year", "values"]


def add_data(
    *files: PathLike, indicator: str | None = None, unit: str | None = None
) -> pd.DataFrame:
    """Read data files and keep them for every later run. If any is refused, none is kept.

    Args:
        indicator: What a file holds, where it does not say; or which of its series to take.
        unit: "percent" or "share", where a file does not say.

    Returns:
        What was understood, as in `list_data`. Its `attrs["skipped"]` says, by file and reason,
        what was left out.
    """
    return _described(store.add([read_file(file, indicator, unit) for file in files]))


def update_data(
    *, server: str | None = None, on_progress: Callable[[float], None] | None = None
) -> pd.DataFrame:
    """Download the World Bank's series and add them, as `add_data` would.

    Args:
        server: A mirror of the World Bank's API, in place of the Bank itself.
    """
    from desim.countries.download import download_world_bank

    store.datasets()  # a damaged store is refused before the download, not after
    return _described(store.add([download_world_bank(server, on_progress or (lambda _: None))]))


def list_data() -> pd.DataFrame:
    """The added data, oldest first: a row for each file and indicator."""
    return _described(store.datasets())


def remove_data(*names: str) -> list[str]:
    """Forget added data, by name or by place in the list. Returns the names removed."""
    return store.remove([str(name) for name in names])


def _described(datasets: Sequence[Dataset]) -> pd.DataFrame:
    rows = []
    for dataset in datasets:
        for indicator, countries in dataset.values.items():
            years = [year for series in countries.values() for year in series]
            rows.append(
                (dataset.name, indicator.value, len(countries), min(years), max(years), len(years))
            )
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table.attrs = {
        "skipped": {dataset.name: dataset.skipped for dataset in datasets},
        "bounds": {dataset.name: dataset.bounds for dataset in datasets},
        "places": {
            d.name: sorted({iso3 for each in d.values.values() for iso3 in each}) for d in datasets
        },
    }
    return table
