"""A data file, read and checked: its series, and what was left out."""

import io
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from desim.countries import names
from desim.countries.reading.gather import NOT_A_COUNTRY, OTHER_SERIES, UNCLEAR, Gathering
from desim.countries.reading.hints import Hints
from desim.countries.reading.limits import MOST_MEGABYTES, Limits
from desim.countries.reading.plausibility import doubts
from desim.countries.reading.sheets import sheets_of
from desim.countries.reading.spectrum import is_spectrum, read_spectrum
from desim.countries.reading.values import numbers_in, where
from desim.countries.series import Indicator, in_order
from desim.errors import InputError
from desim.files import PathLike
from desim.text import excerpt, printable, read_bytes

Values = dict[str, dict[str, dict[int, float]]]
"""By series, ISO code and year. Shares run from 0 to 1."""
Cells = frozenset[tuple[str, str, int]]
"""Each cell is a series, an ISO code and a year."""
IMPLAUSIBLE = "series that cannot be right"
_FEW_OF_MANY = 0.1
"""Where no more than this share of a series' countries are in doubt, only they are left out."""


@dataclass(frozen=True)
class Dataset:
    name: str
    values: Values
    skipped: dict[str, list[str]] = field(default_factory=dict)
    """What was left out, by reason."""
    below: Cells = frozenset()
    """These values were published only as under a bound, and are half of it."""
    notes: tuple[str, ...] = ()
    own_country: str | None = None
    """For a file that can only be about one."""
    is_spectrum: bool = False

    def misspellings_of(self, country: str) -> list[str]:
        """The skipped names that come close to a country's."""
        unknown = {name.casefold(): name for name in self.skipped.get(NOT_A_COUNTRY, [])}
        return [
            unknown[near] for near in get_close_matches(country.casefold(), unknown, cutoff=0.8)
        ]


def read_file(file: PathLike, hints: Hints = Hints()) -> Dataset:  # noqa: B008
    path = Path(file).expanduser()
    with suppress(OSError):  # which reading it then explains
        if path.is_file() and path.stat().st_size <= MOST_MEGABYTES * 1_000_000:
            with path.open("rb") as stream:
                Limits(str(file)).check_text(stream)
    return read_content(read_bytes(path, MOST_MEGABYTES), str(file), path.name, hints)


def read_content(content: bytes, file: str, name: str, hints: Hints) -> Dataset:
    if is_spectrum(content, name):
        place, held, notes = read_spectrum(content, file, hints.last_year)
        wanted = [key for key in in_order(held) if hints.indicator in (None, key)]
        if not wanted:
            raise InputError(f"{file} has no {hints.indicator}. Leave out --indicator.")
        values = {key: {place.iso3: held[key]} for key in wanted}
        return Dataset(
            printable(name), values, notes=tuple(notes), own_country=place.iso3, is_spectrum=True
        )
    Limits(file).check_text(io.BytesIO(content))
    gathering = Gathering(file, name, hints)
    for sheet in sheets_of(content, file):
        gathering.add(sheet)
    values, bounds = _values_of(gathering)
    _drop_or_refuse_doubts(values, gathering)
    # The nation's population comes from the UN; a file's only shows whether it is national.
    if values.pop(Indicator.GROUP_SIZE, None):
        gathering.skipped[OTHER_SERIES]["population"] = None
    if not values:
        raise InputError(_why_nothing(gathering))
    ordered = {
        key: {iso3: dict(sorted(years.items())) for iso3, years in sorted(values[key].items())}
        for key in in_order(values)
    }
    skipped = {reason: sorted(labels) for reason, labels in gathering.skipped.items() if labels}
    below = frozenset(cell for cell in bounds if cell[1] in ordered.get(cell[0], ()))
    return Dataset(printable(name), ordered, skipped, below)


def _values_of(gathering: Gathering) -> tuple[Values, Cells]:
    values: Values = defaultdict(lambda: defaultdict(dict))
    ranks: dict[str, int] = {}
    bounds, exact = set[tuple[str, str, int]](), set[tuple[str, str, int]]()
    for meaning, entries in sorted(gathering.columns, key=lambda column: column[0].rank):
        key = meaning.indicator.of(meaning.group)
        if ranks.setdefault(key, meaning.rank) < meaning.rank:
            continue
        stated = meaning._replace(
            scale=gathering.hints.scale_for(meaning.indicator) or meaning.scale
        )
        try:
            numbers = list(numbers_in(entries, stated, gathering.file))
        except InputError:
            if key != Indicator.GROUP_SIZE:
                raise
            continue
        for entry, value, below in numbers:
            earlier = values[key][entry.place.iso3].setdefault(entry.year, value)
            if earlier != value and key != Indicator.GROUP_SIZE:
                raise InputError(
                    f"{where(gathering.file, entry)} has two values of {key}, "
                    f"{earlier:.10g} and {value:.10g}. Keep one of them."
                )
            (bounds if below else exact).add((key, entry.place.iso3, entry.year))
    return values, frozenset(bounds - exact)


def _drop_or_refuse_doubts(values: Values, gathering: Gathering) -> None:
    has_unit = gathering.hints.scale_for(Indicator.PLHIV) is not None
    for key, countries in values.items():
        found = {}
        for iso3 in countries if key != Indicator.GROUP_SIZE else ():
            held = {each: values[each][iso3] for each in values if iso3 in values[each]}
            if doubt := next(doubts(key, iso3, held, has_unit), None):
                found[iso3] = f"{key} for {names.find(iso3).name} {doubt}"
        if len(found) > _FEW_OF_MANY * len(countries):
            raise InputError(f"{gathering.file}: {next(iter(found.values()))}")
        for iso3, doubt in found.items():
            gathering.skipped[IMPLAUSIBLE][doubt.partition(". ")[0]] = None
            del countries[iso3]


def _why_nothing(gathering: Gathering) -> str:
    file, skipped = gathering.file, gathering.skipped
    if not gathering.found_a_table:
        return (
            f"{file} holds no table that desim can find. It needs years in a column or as "
            "headings, like: country,year,prevalence_15_49"
        )
    if unclear := list(skipped[UNCLEAR]):
        return (
            f"{file} does not say clearly that '{excerpt(unclear[0], 60)}' is a national HIV "
            "series that desim reads. If it is, add --indicator with its name from "
            "`desim data add --help`."
        )
    if others := list(skipped[OTHER_SERIES]):
        return (
            f"{file} holds '{excerpt(others[0], 90)}', which desim cannot use: it is of another "
            "measure, disease, age, sex or area. `desim data add --help` lists what it reads."
        )
    if unknown := list(skipped[NOT_A_COUNTRY]):
        return (
            f"{file} names no country that desim knows, only the likes of "
            f"'{excerpt(unknown[0])}'. `desim countries --all` lists the names."
        )
    return f"{file} holds no values since 1980 for a country that desim can run. Is it empty?"
