"""How many people to simulate, and how long that will take."""

import sys
from collections.abc import Sequence

from desim.compiled import why_interpreted
from desim.countries.series import Indicator
from desim.parameters.divergence import first_difference
from desim.parameters.parameters import Parameters
from desim.study.plan.baseline import Baseline

CAN_SHARE = sys.platform == "linux"
"""Whether the past that scenarios share is simulated only once."""
PAPER_PEOPLE = 1000
CASES_WANTED = 70
"""In each replicate in the last year of data: enough for a steady fit."""
_EARLY_CASES, _EARLY_YEAR = 20, 1995
"""Among fewer, one burst of infections overshoots the curve for years."""
_QUICK_PERSON_YEARS = 550_000
"""A replicate of this size takes a few seconds, so none is smaller by default."""
_MOST_BY_DEFAULT = 80_000
_USUAL_START, _USUAL_END = 1975, 2055
_COMPILED_SPEED, _INTERPRETED_SPEED = 300_000, 100_000
"""In person-years a second."""
_WORTH_MENTIONING = 80


def cases_for_each_founder(baseline: Baseline, start_year: int, year: int) -> float:
    """Those whom a year's published figure counts, for each person simulated at the start."""
    curve, demography = baseline.curve, baseline.country.demography
    assert curve
    counted = (
        demography.aged_15_to_49
        if curve.indicator is Indicator.PREVALENCE
        else demography.population
    )
    return curve.at(year) * counted(year) / demography.population(start_year)


def usual_people(baseline: Baseline) -> int:
    """It depends on the country alone, so that other options never change the sample."""
    if baseline.curve is None:
        return PAPER_PEOPLE
    quick = _QUICK_PERSON_YEARS / sum(growth(baseline, _USUAL_START, _USUAL_END))
    late, early = (
        cases / max(cases_for_each_founder(baseline, _USUAL_START, year), 1e-9)
        for cases, year in ((CASES_WANTED, baseline.curve.last_year), (_EARLY_CASES, _EARLY_YEAR))
    )
    needed = max(late, min(early, 2 * late))
    return int(float(f"{min(max(quick, needed), _MOST_BY_DEFAULT):.2g}"))


def growth(baseline: Baseline, start_year: int, until: int) -> list[float]:
    """People alive in each year, for each one at the start."""
    population, years = baseline.country.demography.population, range(start_year, until + 1)
    if baseline.model.demography == "national":
        return [population(year) / population(start_year) for year in years]
    # In the closed community, growth follows the births: about 2% a year at Tonga's.
    yearly = 0.022 * (baseline.values["births.conception_per_act"].value / 0.0027) ** 0.8
    return [(1 + yearly) ** (year - start_year) for year in years]


def person_years(baseline: Baseline, scenarios: Sequence[Parameters], until: int) -> float:
    """Those simulated in one replicate, for each person at the start."""
    first, *others = scenarios
    alive = growth(baseline, first.start_year, until)
    shared = [max(first_difference(first, each) - first.start_year, 0) for each in others]
    return sum(sum(alive[years * CAN_SHARE :]) for years in [0, *shared])


def time_notice(person_years_on_each_core: float) -> str:
    slowed = why_interpreted()
    seconds = person_years_on_each_core / (_INTERPRETED_SPEED if slowed else _COMPILED_SPEED)
    if seconds < _WORTH_MENTIONING:
        return ""
    minutes = max(round(seconds / 60), 2)
    length = f"{minutes} minutes" if minutes < 120 else f"{minutes / 60:,.0f} hours"
    notice = (
        f"This will take about {length}. Fewer --people or --replicates are quicker, and noisier."
    )
    return f"{notice} The engine is at a third of its speed: {slowed}." if slowed else notice
