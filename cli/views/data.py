from collections.abc import Iterator, Sequence

import pandas as pd
from rich.console import RenderableType
from rich.padding import Padding

from desim.countries import names, store
from desim.report import words
from desim.text import excerpt

from .. import terminal


def added(table: pd.DataFrame) -> Iterator[RenderableType]:
    for name, rows in table.groupby("name", sort=False):
        yield terminal.title(f"Added {name}")
        yield from _series(rows)
        countries = [names.find(iso3).name for iso3 in table.attrs["places"][name]]
        notes = [f"Countries: {_some(countries)}"]
        if bounds := table.attrs["bounds"][name]:
            notes.append(f"{words.plural(bounds, 'value')} like <0.1 taken as half of the bound")
        for reason, labels in table.attrs["skipped"][name].items():
            notes.append(f"Skipped {reason}: {_some(labels)}")
        yield from (Padding(terminal.note(note), (0, 0, 0, 2)) for note in notes)


def listed(table: pd.DataFrame) -> Iterator[RenderableType]:
    for number, (name, rows) in enumerate(table.groupby("name", sort=False), 1):
        yield terminal.title(f"{number}. {name}")
        yield from _series(rows)
    if table.empty:
        yield "No data have been added. Use `desim data add FILE` or `desim data update`."
    else:
        yield terminal.note(f"Where years overlap, a later one wins. Kept in {store.path()}")


def _series(rows: pd.DataFrame) -> Iterator[str]:
    for _, row in rows.iterrows():
        countries = "1 country" if row.countries == 1 else f"{row.countries} countries"
        years = (
            f"{row.first_year}-{row.last_year}"
            if row.last_year > row.first_year
            else row.first_year
        )
        yield f"  {words.LABELS[row.indicator]} ({row.indicator}): {countries}, {years}"


def _some(labels: Sequence[str]) -> str:
    shown = "; ".join(excerpt(label, 50) for label in labels[:4])
    return shown if len(labels) <= 4 else f"{shown}; and {len(labels) - 4} more"
