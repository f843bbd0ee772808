"""Checking each series against itself, the country's population, and what else is known of it.

The limits are far outside anything that has been estimated, so they catch only a slip of units or
of area.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from desim.countries import names
from desim.countries.country import SUB_SAHARAN, bundled_histories
from desim.countries.demography import Demography
from desim.countries.reading.values import population
from desim.countries.series import BY_SEX_AND_AGE, EVERYONE, Indicator, parts_of

Years = Mapping[int, float]
_IN_THOUSANDS = (
    "If it is in thousands or millions, add --unit thousands or millions; if not, --unit people."
)
_USUAL_FOR_EACH_CASE = {
    Indicator.PLHIV: (0.1, 10),
    Indicator.INFECTIONS: (3e-4, 10),
    Indicator.DEATHS: (2e-4, 3),
    Indicator.ON_ART: (2e-3, 5),
}
_LEAST_PART = {
    EVERYONE: (1, 1),
    "women": (0.05, 0.5),
    "men": (0.05, 0.3),
    "children": (0.001, 0.02),
}
"""A group's lower limits are this part of the nation's: elsewhere, and in sub-Saharan Africa."""
_FEWEST_CASES, _FEWEST_IN_SUB_SAHARAN_AFRICA = 1e-6, 5e-5
"""For each person, since 2000."""


def doubts(key: str, iso3: str, held: Mapping[str, Years], has_unit: bool) -> Iterator[str]:
    """`held` is all that the file has for the country. `has_unit` is whether the user gave one."""
    (indicator, group), years = parts_of(key), held[key]
    if group != EVERYONE and not (group in BY_SEX_AND_AGE and indicator in _USUAL_FOR_EACH_CASE):
        return
    yield from _jumps(indicator, years)
    if indicator is Indicator.CHILD_INFECTIONS:
        yield from _over_the_total(years, held.get(Indicator.INFECTIONS, {}))
    elif group != EVERYONE:
        yield from _over_the_total(years, held.get(indicator, {}))
    last = max(years)
    if (people := held.get(Indicator.GROUP_SIZE)) and key != Indicator.GROUP_SIZE:
        year = max(people)
        # One that is a thousandth of the nation's is only in thousands.
        if 0.002 < (share := people[year] / population(iso3, year)) < 0.5:
            yield f"is for a population {share:.0%} of the nation's. Give national figures."
    if has_unit or indicator not in _USUAL_FOR_EACH_CASE:
        return
    in_africa = names.find(iso3).region in SUB_SAHARAN
    part = _LEAST_PART[group][in_africa]
    if indicator is Indicator.PLHIV and last >= 2000:
        fewest = _FEWEST_IN_SUB_SAHARAN_AFRICA if in_africa else _FEWEST_CASES
        if 0 < max(years.values()) < part * fewest * population(iso3, last):
            yield f"is only {years[last]:,.6g} in {last}. {_IN_THOUSANDS}"
    year = max(years, key=years.__getitem__)
    low, high = _USUAL_FOR_EACH_CASE[indicator]
    cases = _cases(key, iso3, held, year)
    if indicator is Indicator.ON_ART and year < 2010:
        return
    if cases > 5000 and years[year] and not part * low < years[year] / cases < high:
        yield (
            f"is {years[year]:,.6g} in {year}, though some {cases:,.0f} people had HIV. "
            f"Is it national? {_IN_THOUSANDS}"
        )


def _over_the_total(years: Years, totals: Years) -> Iterator[str]:
    for year, count in years.items():
        # Both may be rounded to two digits, and a total under 1,000 may be half of a bound.
        if count > max(1.15 * totals.get(year, count), 1000):
            yield (
                f"is {count:,.10g} in {year}, but the figure for everyone is "
                f"{totals[year]:,.10g}. Check the groups and the units."
            )


def _jumps(indicator: Indicator, years: Years) -> Iterator[str]:
    for (before, earlier), (after, later) in pairwise(sorted(years.items())):
        small, large = sorted((earlier, later))
        if indicator.counts_people:
            jumps = large >= 20_000 and large > 400 * small
        else:
            jumps = large >= (0.005 if indicator in _RARE else 0.2) and large > 50 * small
        # An epidemic, or a programme, can rise that far from almost nothing, given some years.
        may_rise = after - before > 5 or (not indicator.counts_people and indicator not in _RARE)
        may_rise |= after <= (2006 if indicator is Indicator.ON_ART else 1990)
        if small and jumps and not (later > earlier and may_rise):
            yield (
                f"goes from {earlier:,.10g} in {before} to {later:,.10g} in {after}. "
                "Write every year in the same unit."
            )


_RARE = Indicator.PREVALENCE, Indicator.INCIDENCE


def _cases(key: str, iso3: str, held: Mapping[str, Years], year: int) -> float:
    """By the file's other series, or the bundled ones; 0 where neither says."""
    if key != Indicator.PLHIV and year in held.get(Indicator.PLHIV, {}):
        return held[Indicator.PLHIV][year]
    prevalence = held.get(Indicator.PREVALENCE, {}).get(year)
    known = bundled_histories().get(iso3, {}).get(Indicator.PREVALENCE)
    if prevalence is None and known and known.first.year <= year:
        prevalence = known.at(year)
    if prevalence is None or prevalence <= 0.001:  # the publishers' floor
        return 0.0
    return prevalence * Demography.load(iso3).aged_15_to_49(year)
