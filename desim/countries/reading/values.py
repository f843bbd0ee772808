"""From gathered cells to numbers in desim's units, each checked alone."""

from collections.abc import Iterator, Sequence
from functools import cache

from desim.countries.demography import Demography
from desim.countries.reading import cells
from desim.countries.reading.gather import Entry
from desim.countries.reading.meaning import Meaning
from desim.countries.series import Indicator
from desim.errors import InputError
from desim.text import excerpt

_HIGHEST_SHARES = {Indicator.PREVALENCE: 0.6, Indicator.INCIDENCE: 0.12}
"""About twice the highest ever estimated; anything above is a mistake of units."""
_HIGHEST_OF_THE_POPULATION = {
    Indicator.PLHIV: 0.5,
    Indicator.ON_ART: 0.5,
    Indicator.INFECTIONS: 0.08,
    Indicator.DEATHS: 0.04,
    Indicator.CHILD_INFECTIONS: 0.02,
    Indicator.GROUP_SIZE: 3.0,
}


@cache
def population(iso3: str, year: int) -> float:
    return Demography.load(iso3).population(year)


def where(file: str, entry: Entry) -> str:
    return f"{file}: {entry.place.name} in {entry.year}"


def numbers_in(
    entries: Sequence[Entry], meaning: Meaning, file: str
) -> Iterator[tuple[Entry, float, bool]]:
    """Each with whether it was published only as under a bound."""
    counts_people = meaning.indicator.counts_people
    # A rate for each 100,000 runs to thousands too. In millions, "1.400" is no count of thousands.
    has_thousands = (meaning.scale or 1) < (1e6 if counts_people else 1e-4)
    mark = cells.decimal_mark(entry.cell for entry in entries) if has_thousands else None
    numbers = []
    for entry in entries:
        try:
            numbers.append(cells.read_number(entry.cell, has_thousands, mark))
        except ValueError as cure:
            raise InputError(f"{where(file, entry)} is '{excerpt(entry.cell)}'. {cure}") from None
    usual = meaning.scale or (
        1 if counts_people else _evident_scale(entries, numbers, meaning, file)
    )
    for entry, number in zip(entries, numbers, strict=True):
        scale = 0.01 if number.percent else 1e6 if number.in_millions else usual
        value = float(f"{number.value * scale:.12g}")
        if fault := _fault(entry, value, scale, meaning.indicator):
            raise InputError(
                f"{where(file, entry)} has {meaning.indicator} of '{excerpt(entry.cell)}'. {fault}"
            )
        yield entry, value, number.below


def _evident_scale(
    entries: Sequence[Entry], numbers: Sequence[cells.Number], meaning: Meaning, file: str
) -> float:
    """No share passes 1, so a column that often does is in percent. Nothing else is certain."""
    bare = [
        (e, n.value) for e, n in zip(entries, numbers, strict=True) if n.value and not n.percent
    ]
    often = 0.1 if meaning.indicator in (Indicator.PREVALENCE, Indicator.GROUP_PREVALENCE) else 0.5
    is_incidence = meaning.indicator is Indicator.INCIDENCE
    if not bare or (sum(value > 1 for _, value in bare) >= len(bare) * often and not is_incidence):
        return 0.01
    entry, _ = bare[0]
    raise InputError(
        f"{where(file, entry)} has {meaning.indicator} of '{excerpt(entry.cell)}', and no unit is "
        f"stated. Add --unit percent{', --unit per-1000' * is_incidence} or --unit share."
    )


def _fault(entry: Entry, value: float, scale: float, indicator: Indicator) -> str:
    if indicator.counts_people:
        if scale < 1:
            return "It must be a count of people."
        most = _HIGHEST_OF_THE_POPULATION[indicator] * population(entry.place.iso3, entry.year)
        return "That is too many for its population. Check its unit." * (value > most)
    if value <= _HIGHEST_SHARES.get(indicator, 1):
        return ""
    if scale != 1:
        return "That is too high. Is it the right series, and the right unit?"
    return f"As a bare share, that is {100 * value:g}%. Write {value:g}% if you mean that."
