"""A data file, read and checked: its series, and what was left out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import cast, get_args

from desim.countries.demography import Demography
from desim.countries.reading import cells
from desim.countries.reading.gather import NOT_A_COUNTRY, OTHER_SERIES, Entry, Gathering
from desim.countries.reading.labels import Meaning, Unit
from desim.countries.reading.sheets import MOST_MEGABYTES, sheets_of
from desim.countries.series import Indicator
from desim.errors import InputError, did_you_mean
from desim.files import PathLike
from desim.text import excerpt, printable, read_bytes

HIGHEST_PREVALENCE = 0.6
"""Twice the highest ever estimated; anything above is a mistake of units."""
Values = dict[Indicator, dict[str, dict[int, float]]]
"""By indicator, ISO code and year. Shares run from 0 to 1."""
_SHORT_NAMES = {"prevalence": "prevalence_15_49", "art": "art_coverage", "dtp3": "vaccine_coverage"}


@dataclass(frozen=True)
class Dataset:
    name: str
    values: Values
    skipped: dict[str, list[str]] = field(default_factory=dict)
    """What was left out, by reason."""
    bounds: int = 0
    """How many values were published only as under a bound, and so were taken as half of it."""

    def misspellings_of(self, country: str) -> list[str]:
        """The skipped names that come close to a country's."""
        unknown = {name.casefold(): name for name in self.skipped.get(NOT_A_COUNTRY, [])}
        return [
            unknown[near] for near in get_close_matches(country.casefold(), unknown, cutoff=0.8)
        ]


def read_file(file: PathLike, indicator: str | None = None, unit: str | None = None) -> Dataset:
    path = Path(file).expanduser()
    return read_content(read_bytes(path, MOST_MEGABYTES), str(file), path.name, indicator, unit)


def read_content(
    content: bytes, file: str, name: str, indicator: str | None = None, unit: str | None = None
) -> Dataset:
    if unit not in (None, *get_args(Unit)):
        raise InputError(f"--unit is {excerpt(unit)}, but it must be percent or share.")
    gathering = Gathering(file, name, _indicator_called(indicator))
    for sheet in sheets_of(content, file):
        gathering.add(sheet)
    if not gathering.columns:
        raise InputError(_why_nothing(gathering))

    values: Values = defaultdict(lambda: defaultdict(dict))
    bounds = 0
    for (_, meaning), entries in gathering.columns.items():
        assert meaning.indicator
        stated = Meaning(meaning.indicator, cast(Unit | None, unit) or meaning.unit)
        for entry, value, below in _checked(entries, stated, file):
            earlier = values[meaning.indicator][entry.place.iso3].setdefault(entry.year, value)
            if earlier != value:
                raise InputError(
                    f"{_where(file, entry)} has two values of {meaning.indicator}, "
                    f"{earlier:.10g} and {value:.10g}. Keep one of them."
                )
            bounds += below
    ordered = {
        each: {iso3: dict(sorted(years.items())) for iso3, years in sorted(values[each].items())}
        for each in Indicator
        if each in values
    }
    skipped = {reason: sorted(labels) for reason, labels in gathering.skipped.items() if labels}
    return Dataset(printable(name), ordered, skipped, bounds)


def _indicator_called(name: str | None) -> Indicator | None:
    if name is None:
        return None
    typed = name.strip().lower().replace("-", "_")
    try:
        return Indicator(_SHORT_NAMES.get(typed, typed))
    except ValueError:
        raise InputError(
            f"There is no indicator '{excerpt(name)}'.{did_you_mean(name, Indicator)} "
            f"Use one of {', '.join(Indicator)}."
        ) from None


def _where(file: str, entry: Entry) -> str:
    return f"{file}: {entry.place.name} in {entry.year}"


def _checked(
    entries: Sequence[Entry], meaning: Meaning, file: str
) -> Iterator[tuple[Entry, float, bool]]:
    counts_people = meaning.indicator is Indicator.PLHIV
    mark = cells.decimal_mark(entry.cell for entry in entries) if counts_people else None
    numbers = []
    for entry in entries:
        try:
            numbers.append(cells.read_number(entry.cell, counts_people, mark))
        except ValueError as cure:
            raise InputError(f"{_where(file, entry)} is '{excerpt(entry.cell)}'. {cure}") from None
    unit = (
        meaning.unit
        if counts_people
        else meaning.unit or _evident_unit(entries, numbers, meaning, file)
    )
    for entry, number in zip(entries, numbers, strict=True):
        in_percent = not counts_people and (number.percent or unit == "percent")
        value = float(f"{number.value / (100 if in_percent else 1):.12g}")
        if fault := _fault(entry, value, number.percent or in_percent, meaning):
            raise InputError(
                f"{_where(file, entry)} has {meaning.indicator} of '{excerpt(entry.cell)}'. {fault}"
            )
        yield entry, value, number.below


def _evident_unit(
    entries: Sequence[Entry], numbers: Sequence[cells.Number], meaning: Meaning, file: str
) -> Unit:
    """No share passes 1, so a column that often does is in percent. Nothing else is certain."""
    bare = [
        (entry, n.value)
        for entry, n in zip(entries, numbers, strict=True)
        if n.value and not n.percent
    ]
    above_1 = sum(value > 1 for _, value in bare)
    if not bare or above_1 >= len(bare) * (
        0.1 if meaning.indicator is Indicator.PREVALENCE else 0.5
    ):
        return "percent"
    entry, _ = bare[0]
    raise InputError(
        f"{_where(file, entry)} has {meaning.indicator} of '{excerpt(entry.cell)}', and no unit is "
        "stated. Add --unit percent or --unit share."
    )


def _fault(entry: Entry, value: float, in_percent: bool, meaning: Meaning) -> str:
    if meaning.indicator is Indicator.PLHIV:
        if in_percent or 0 < value < 1:
            return "It must be a count of people."
        population = Demography.load(entry.place.iso3).population(entry.year)
        return "That is over half of the population. Check its unit." * (value > population / 2)
    if value > (HIGHEST_PREVALENCE if meaning.indicator is Indicator.PREVALENCE else 1):
        if in_percent:
            return "That is too high a percentage. Is it the right series?"
        return f"As a bare share, that is {100 * value:g}%. Write {value:g}% if you mean that."
    return ""


def _why_nothing(gathering: Gathering) -> str:
    file, skipped = gathering.file, gathering.skipped
    if not gathering.found_a_table:
        return (
            f"{file} holds no table that desim can find. It needs a column of countries, and "
            "years in a column or as headings, like: country,year,prevalence_15_49"
        )
    if gathering.unlabelled:
        choices = ", ".join(Indicator)
        return f"{file} does not say what it holds. Add --indicator with one of {choices}."
    if others := list(skipped[OTHER_SERIES]):
        return (
            f"{file} holds '{excerpt(others[0], 70)}', which desim cannot use. It reads prevalence "
            "at 15-49, people of all ages living with HIV, and ART and vaccine coverage."
        )
    if unknown := list(skipped[NOT_A_COUNTRY]):
        return (
            f"{file} names no country that desim knows, only the likes of "
            f"'{excerpt(unknown[0])}'. `desim countries --all` lists the names."
        )
    return f"{file} holds no values since 1980 for a country that desim can run. Is it empty?"
