"""Finding the table in a sheet: its header, of one row or several, and what each column is for."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from desim.countries import names
from desim.countries.names import Place
from desim.countries.reading import publishers
from desim.countries.reading.cells import is_missing, is_number, year_in
from desim.countries.reading.hints import Hints
from desim.countries.reading.meaning import MEASURES, OWN_NAMES
from desim.countries.reading.publishers import Publisher, Role, key_of
from desim.countries.reading.sheets import Row
from desim.countries.reading.vocabulary import facts_in, in_english

_HEADER_WITHIN, _MOST_HEADER_ROWS = 50, 3
_A_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?![\d.])")
_REMARKS = re.compile(
    r"\b(sources?|notes?|footnotes?|comments?|remarks?|references?|citation|url|link|flags?"
    r"|updated|version|release|method|id|annotations?|unnamed 0)\b"
)
_WITHOUT_A_NAME = ("", "name", "label")


class ValueColumn(NamedTuple):
    position: int
    label: str
    """What its heading says it holds, if anything."""
    year: int | None = None
    place: Place | None = None
    """Where years, or countries, run across."""


@dataclass(frozen=True)
class Layout:
    header: range
    """Its rows. Those above are titles."""
    headings: Row
    columns: Mapping[Role, Sequence[int]]
    values: Sequence[ValueColumn]
    unknown: Sequence[int]
    """Columns of text under a heading that is not understood. Their cells must be."""
    publishers: Sequence[Publisher]

    @property
    def places(self) -> list[int]:
        return [*self.columns[Role.PLACE], *self.columns[Role.NUMERIC_PLACE]]


def find_layout(rows: Sequence[Row], hints: Hints) -> Layout | None:
    """From the first rows of a sheet. The header grows upward until it tells its columns apart."""
    for last, row in enumerate(rows[:_HEADER_WITHIN]):
        if not _could_be_header(row) or _goes_on(row, rows[last + 1 : last + 2]):
            continue
        found = []
        for first in range(last, max(last - _MOST_HEADER_ROWS, -1), -1):
            if first < last and not (_could_be_header(rows[first]) and any(rows[first][1:])):
                break
            if layout := _layout_under(range(first, last + 1), rows, hints):
                if len({column[1:] for column in layout.values}) == len(layout.values):
                    return layout
                found.append(layout)
        if found:
            return found[0]
    return None


def _could_be_header(row: Row) -> bool:
    return not any(is_number(cell) and not year_in(cell) for cell in row if cell)


def _goes_on(header: Row, below: Sequence[Row]) -> bool:
    """Whether the next row is more of the header, such as "Estimate, Lower, Upper"."""
    if not below or not _could_be_header(below[0]):
        return False
    if below[0][0] not in ("", header[0]):
        return not header[0] and _role_of(below[0][0]) is not None
    cells = [cell for cell in below[0][1:] if cell]
    years_across = sum(bool(year_in(cell)) for cell in cells) > 1
    return bool(cells) and (years_across or not any(year_in(c) or names.match(c) for c in cells))


def _merged(rows: Sequence[Row]) -> Row:
    """An upper heading spans the empty cells to its right."""
    width = max(index for row in rows for index, cell in enumerate(row) if cell) + 1
    *upper, lowest = [(row + [""] * width)[:width] for row in rows]
    is_key = [_role_of(cell) not in (None, Role.VALUE) for cell in lowest]
    for row in upper:
        for index in range(2, width):
            if lowest[index] and not row[index] and _role_of(row[index - 1]) in (None, Role.VALUE):
                row[index] = row[index - 1]
    return [
        cells[-1] if key else " ".join(dict.fromkeys(filter(None, cells)))
        for key, *cells in zip(is_key, *upper, lowest, strict=True)
    ]


def _role_of(heading: str) -> Role | None:
    roles = publishers.roles()
    heading = heading.partition(":")[0] if re.match(r"[A-Z_]+:", heading) else heading  # SDMX
    return roles.get(key_of(heading)) or roles.get(key_of(in_english(heading)))


def _layout_under(header: range, rows: Sequence[Row], hints: Hints) -> Layout | None:
    headings, body = _merged(rows[header.start : header.stop]), rows[header.stop :]
    ignored = set(map(key_of, hints.ignored_columns))
    columns: dict[Role, list[int]] = defaultdict(list)
    others, unknown = [], []
    for index, heading in enumerate(headings):
        cells = [row[index] for row in body if index < len(row) and row[index]]
        role = Role.IGNORED if key_of(heading) in ignored else _role_of(heading)
        if role := role or _role_from_cells(heading, cells, headings):
            columns[role].append(index)
        elif _is_text(heading, cells):
            unknown.append(index)
        elif heading:
            others.append(index)
    columns[Role.YEAR].sort(key=lambda index: "year" not in in_english(headings[index]))
    values = _value_columns(headings, columns, others)
    keys = Role.PLACE, Role.NUMERIC_PLACE, Role.YEAR, Role.LABEL
    if not (values and any(columns[role] for role in keys)):
        return None
    recognised = publishers.recognised({key_of(heading) for heading in headings})
    return Layout(header, headings, columns, values, unknown, recognised)


def _role_from_cells(heading: str, cells: Sequence[str], headings: Row) -> Role | None:
    plain = in_english(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    if key_of(heading) in OWN_NAMES and not (
        key_of(heading) == "population" and _is_text("", cells)
    ):
        return None
    if (stem := re.sub(r" (id|code)$", "", plain)) != plain and _role_of(stem) is Role.DESCRIBES:
        # A number for a sex or an age says nothing that its name, if there is one, does not.
        is_named = any(key_of(each) in (key_of(stem), key_of(f"{stem} name")) for each in headings)
        return Role.IGNORED if is_named or not cells else Role.DESCRIBES
    if _REMARKS.search(plain) and not facts_in(heading).has(*MEASURES):
        return Role.IGNORED
    if plain in _WITHOUT_A_NAME and cells:
        if _mostly([year_in(cell) for cell in cells], 0.8):
            return Role.YEAR
        if _mostly([names.match(cell[:200]) for cell in cells], 0.2):
            return Role.PLACE
        if any(facts_in(cell).has(*MEASURES) for cell in set(cells[:200])):
            return Role.LABEL
    return None


def _is_text(heading: str, cells: Sequence[str]) -> bool:
    """Whether a column holds words, and so says something about its rows."""
    facts = facts_in(heading)
    if _A_YEAR.search(heading) or facts.has("bound") or names.match(heading):
        return False
    if key_of(heading) != "population" and (facts.has(*MEASURES) or key_of(heading) in OWN_NAMES):
        return False
    given = [cell for cell in cells[:200] if not is_missing(cell)]
    return _mostly([not is_number(cell) for cell in given], 0.5) or not (
        given or heading in ("", "population")
    )


def _mostly(found: Sequence[object], share: float) -> bool:
    return sum(map(bool, found)) > share * len(found)


def _value_columns(
    headings: Row, columns: Mapping[Role, Sequence[int]], others: Sequence[int]
) -> list[ValueColumn]:
    if not columns[Role.YEAR] or any(year_in(headings[index]) for index in others):
        return [column for index in others if (column := _of_a_year(index, headings[index]))]
    if not (columns[Role.PLACE] or columns[Role.NUMERIC_PLACE]):
        places = [(index, names.match(headings[index])) for index in others]
        if across := [ValueColumn(i, "", None, p) for i, p in places if p and len(headings[i]) > 2]:
            return across
    named = [ValueColumn(index, headings[index]) for index in others]
    if plain := columns[Role.VALUE]:
        # WHO's displayed value shows where its numeric one is only a bound.
        lowered = {index: headings[index].lower() for index in plain}
        best = min(plain, key=lambda i: ("display" not in lowered[i], "numeric" in lowered[i]))
        # Beside a column of values, only one that names its own measure is another series.
        named = [
            c for c in named if facts_in(c.label).has(*MEASURES) or key_of(c.label) in OWN_NAMES
        ]
        says_more = key_of(in_english(headings[best])) in ("count", "number", "coverage")
        label = headings[best] if says_more else "%" * ("%" in headings[best])
        return [ValueColumn(best, label), *named]
    return named


def _of_a_year(index: int, heading: str) -> ValueColumn | None:
    """A column headed by a year, alone or with more, like "HIV cases, 1999" or "2015_lower"."""
    if year := year_in(heading):
        return ValueColumn(index, "", year)
    years = set(_A_YEAR.findall(heading))
    if len(years) != 1:
        return None
    return ValueColumn(index, _A_YEAR.sub("", heading).strip(" ,_-"), int(years.pop()))
