"""Finding the table in a sheet: its header, and which columns hold countries, years and values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from desim.countries import names
from desim.countries.reading.cells import is_number, year_in
from desim.countries.reading.labels import meaning_of
from desim.countries.reading.sheets import Row

_HEADER_WITHIN = 50
_PLACES = re.compile(
    r"(country|countries|entity|location|area|pays|nation|economy|geo|spatialdim|ref area)"
    r"( ?(name|code|id|iso ?3|or area|area|short|label|display))*|(iso ?[23]?|alpha ?3)( code)?|"
    r"code|spatialdimvaluecode"
)
_YEARS = re.compile(r"(year|years|yr|period|time|time period|timedim|dim time|date|annee)( code)?")
_LABELS = re.compile(r"(indicator|series|gho|variable|measure)( ?(name|code|display))?")
_QUALIFIERS = re.compile(r"sex|gender|age|age ?group|subgroup|dim ?(\d|sex|age)|population group")
_PLACE_KINDS = re.compile(r"location type|spatialdimtype|dim geo code type|area level")
# In order of preference: the displayed value shows where a number is only a bound.
_VALUES = [
    "display value",
    "value",
    "obs value",
    "data value",
    "estimate",
    "numeric",
    "numericvalue",
    "val",
]


class ValueColumn(NamedTuple):
    position: int
    label: str
    """What its heading says it holds, if anything."""
    year: int | None
    """In a wide table, the year of its heading."""


@dataclass(frozen=True)
class Layout:
    header_row: int
    width: int
    places: list[int]
    year: int | None
    values: list[ValueColumn]
    labels: list[int]
    """Columns that name each row's indicator."""
    qualifiers: list[int]
    place_kinds: list[int]
    other_headings: list[str]


def find_layout(rows: Sequence[Row]) -> Layout | None:
    """From the first rows of a sheet."""
    headers = (number for number, row in enumerate(rows[:_HEADER_WITHIN]) if _could_be_header(row))
    return next(filter(None, (_layout_under(number, rows) for number in headers)), None)


def _layout_under(number: int, rows: Sequence[Row]) -> Layout | None:
    header, body = rows[number], rows[number + 1 :]
    headings = [" ".join(names.words(cell)) for cell in header]

    def headed(pattern: re.Pattern[str]) -> list[int]:
        return [index for index, heading in enumerate(headings) if pattern.fullmatch(heading)]

    def cells_of(index: int) -> list[str]:
        return [row[index] for row in body if index < len(row) and row[index]]

    unnamed = [index for index, heading in enumerate(headings) if heading in ("", "name", "label")]
    years = headed(_YEARS) or [i for i in unnamed if _mostly(list(map(year_in, cells_of(i))), 0.8)]
    values = [column for index, cell in enumerate(header) if (column := _year_column(index, cell))]
    if years and not any(year_in(cell) for cell in header):
        values = _long_columns(header, headings)
    places = headed(_PLACES) or [
        i for i in unnamed if _mostly(list(map(names.match, cells_of(i))), 0.2)
    ]
    if not places or not values or (values[0].year is None and not years):
        return None
    used = {column.position for column in values}
    return Layout(
        header_row=number,
        width=max(index for index, cell in enumerate(header) if cell) + 1,
        places=places,
        year=years[0] if values[0].year is None else None,
        values=values,
        labels=headed(_LABELS),
        qualifiers=headed(_QUALIFIERS),
        place_kinds=headed(_PLACE_KINDS),
        other_headings=[
            cell for i, cell in enumerate(header) if i not in used and years and meaning_of(cell)
        ],
    )


def _mostly(found: Sequence[object], share: float) -> bool:
    return sum(map(bool, found)) > share * len(found)


def _could_be_header(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    if any(is_number(cell) and not year_in(cell) for cell in cells):
        return False
    headings = [" ".join(names.words(cell)) for cell in cells]
    named = sum(bool(_PLACES.fullmatch(h) or _YEARS.fullmatch(h)) or h in _VALUES for h in headings)
    holding_values = sum(bool(year_in(cell) or meaning_of(cell)) for cell in cells)
    return 2 * named + holding_values >= 3 or (
        len(cells) == 1 and not row[0] and holding_values > 0
    )


def _year_column(index: int, heading: str) -> ValueColumn | None:
    """A column headed by a year, alone or with an indicator, like "HIV cases, 1999"."""
    if year := year_in(heading):
        return ValueColumn(index, "", year)
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", heading)
    label = heading.replace(years[0], "").strip(" ,_-") if len(years) == 1 else ""
    meaning = meaning_of(label)
    return ValueColumn(index, label, int(years[0])) if meaning and meaning.indicator else None


def _long_columns(header: Row, headings: Sequence[str]) -> list[ValueColumn]:
    named = [
        ValueColumn(index, cell, None)
        for index, cell in enumerate(header)
        if (meaning := meaning_of(cell)) and meaning.indicator
    ]
    for plain in _VALUES:
        for index, heading in enumerate(headings):
            if not named and heading in (plain, f"{plain} percent"):
                return [ValueColumn(index, "%" * ("%" in header[index]), None)]
    known = (_PLACES, _YEARS, _LABELS, _QUALIFIERS, _PLACE_KINDS)
    rest = [
        i
        for i, heading in enumerate(headings)
        if heading and not any(p.fullmatch(heading) for p in known)
    ]
    # A lone column under a heading of its own is the values; whose, is settled later.
    telling = [i for i in rest if meaning_of(header[i])]
    return named or [ValueColumn(i, header[i], None) for i in (rest if len(rest) == 1 else telling)]
