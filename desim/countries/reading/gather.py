"""Going through a table's rows, and gathering each value with its indicator, country and year."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from desim.countries import names
from desim.countries.names import Place
from desim.countries.reading.cells import is_missing, is_number, year_in
from desim.countries.reading.labels import Meaning, is_about_something_else, meaning_of
from desim.countries.reading.layout import Layout, find_layout
from desim.countries.reading.sheets import Row, Sheet
from desim.countries.series import Indicator
from desim.errors import InputError
from desim.text import excerpt

FIRST_YEAR_OF_DATA = 1980
NOT_A_COUNTRY = "regions, provinces or unknown names"
NO_DEMOGRAPHY = "countries without bundled demography"
OTHER_SERIES = "series that desim does not use"
TOO_EARLY = f"years before {FIRST_YEAR_OF_DATA}"
_SAMPLE_ROWS = 2000


class Entry(NamedTuple):
    place: Place
    year: int
    cell: str


class Gathering:
    """What one file's sheets hold."""

    def __init__(self, file: str, name: str, indicator: Indicator | None) -> None:
        self.file, self.name, self.indicator = file, name, indicator
        self.found_a_table = False
        self.columns: dict[tuple[str, Meaning], list[Entry]] = defaultdict(list)
        """By sheet and meaning: values whose units and decimal marks are judged together."""
        self.skipped: dict[str, dict[str, None]] = defaultdict(dict)
        self.unlabelled = False

    def add(self, sheet: Sheet) -> None:
        rows = filter(any, sheet.rows)
        start = list(islice(rows, _SAMPLE_ROWS))
        layout = find_layout(start)
        if layout is None:
            return
        self.found_a_table = True
        self.skipped[OTHER_SERIES].update(dict.fromkeys(layout.other_headings))
        titles = [" ".join(filter(None, row)) for row in start[: layout.header_row]]
        context = (*titles, sheet.name, self.name)
        header = start[layout.header_row]
        for row in chain(start[layout.header_row + 1 :], rows):
            if row != header:
                self._add_row(row + [""] * (layout.width - len(row)), layout, sheet, context)

    def _add_row(self, row: Row, layout: Layout, sheet: Sheet, context: tuple[str, ...]) -> None:
        place = self._place_of(row, layout)
        if place is None:
            return
        if sheet.is_text and any(row[layout.width :]) and is_number(row[layout.width]):
            raise InputError(
                f"{self.file}: a row for {place.name} has more cells than the header. "
                "Put quotes around any cell that holds a comma."
            )
        for index in layout.qualifiers:
            if is_about_something_else(row[index]):
                self.skipped[OTHER_SERIES][row[index]] = None
                return
        row_labels = tuple(
            sorted((row[index] for index in layout.labels), key=lambda cell: " " in cell)
        )
        for column in layout.values:
            cell = row[column.position]
            if is_missing(cell) or not (
                meaning := self._meaning(column.label, row_labels, context)
            ):
                continue
            year = column.year or self._year_of(row, layout, place)
            if year < FIRST_YEAR_OF_DATA:
                self.skipped[TOO_EARLY][str(year)] = None
            else:
                self.columns[sheet.name, meaning].append(Entry(place, year, cell))

    def _year_of(self, row: Row, layout: Layout, place: Place) -> int:
        cell = "" if layout.year is None else row[layout.year]
        if (year := year_in(cell)) is None:
            raise InputError(
                f"{self.file}: {place.name} has the year '{excerpt(cell)}'. Write it like 2015."
            )
        return year

    def _meaning(
        self, heading: str, row_labels: tuple[str, ...], context: tuple[str, ...]
    ) -> Meaning | None:
        label, meaning = _first_meaning((heading, *row_labels), context, self.indicator)
        if meaning is None:
            self.unlabelled = True
        elif meaning.indicator is None or self.indicator not in (None, meaning.indicator):
            self.skipped[OTHER_SERIES][label] = None
            return None
        return meaning

    def _place_of(self, row: Row, layout: Layout) -> Place | None:
        cells = tuple(row[index] for index in layout.places if row[index])
        places = _places_named(cells)
        is_country = all(row[index].lower() in ("", "country") for index in layout.place_kinds)
        if len(places) > 1:
            both = " and ".join(place.name for place in places)
            raise InputError(f"{self.file}: one row names both {both}. Correct its name or code.")
        if places and is_country and places[0].region:
            return places[0]
        if cells and any(
            is_number(row[column.position]) for column in layout.values
        ):  # else a footer
            reason = NO_DEMOGRAPHY if places and is_country else NOT_A_COUNTRY
            self.skipped[reason][max(cells, key=len)] = None
        return None


@lru_cache(maxsize=4096)
def _first_meaning(
    labels: Sequence[str], context: Sequence[str], chosen: Indicator | None
) -> tuple[str, Meaning | None]:
    """The table's own labels come first, then `--indicator`, then titles and the file's name."""
    stated = "percent" if any("%" in label for label in labels) else None
    for label, meaning in _meanings(labels):
        return max(labels, key=len), Meaning(
            meaning.indicator, "percent" if "%" in label else meaning.unit
        )
    named_something = any(" " in label for label in labels[1:])
    for label, meaning in () if named_something else _meanings(context):
        if chosen in (None, meaning.indicator):
            # Only a column's own heading can say that it holds shares.
            return label, Meaning(
                meaning.indicator, "percent" if "percent" in (stated, meaning.unit) else None
            )
    if named_something and not chosen:
        return max(labels, key=len), Meaning(None)
    return "", Meaning(chosen, "percent" if stated else None) if chosen else None


def _meanings(labels: Iterable[str]) -> Iterator[tuple[str, Meaning]]:
    return ((label, meaning) for label in labels if (meaning := meaning_of(label)))


@lru_cache(maxsize=4096)
def _places_named(cells: Sequence[str]) -> list[Place]:
    """The countries that a row's name and code stand for; none if it is a part of one."""
    found = {place for cell in cells if (place := names.match(cell[:200]))}
    for cell in cells:
        whole, *part = re.split(r",|:| - |\(", cell, maxsplit=1)
        if (
            part
            and not names.match(cell[:200])
            and names.match(whole) in found
            and _is_a_part(part[0])
        ):
            return []
    return sorted(found, key=lambda place: place.name)


def _is_a_part(suffix: str) -> bool:
    """ "Nyanza" in "Kenya, Nyanza" is; "République islamique d'" after "Iran," is not."""
    return not any(
        word.startswith(("rep", "dem", "rb", "fed", "stat", "etat")) for word in names.words(suffix)
    )
