"""How many people to simulate, and how long that will take."""

import sys
from collections.abc import Sequence

from desim.parameters.parameters import Parameters
from desim.parameters.scenarios.divergence import first_difference
from desim.study.plan.baseline import Baseline

CAN_SHARE = sys.platform == "linux"
"""Whether the past that scenarios share is simulated only once."""
PAPER_PEOPLE = 1000
CASES_IN_A_SAMPLE, CASES_IN_A_WHOLE_COMMUNITY = 1000, 150
"""In each replicate as the data end: by default, and the fewest that give a steady fit."""
_FEWEST_BY_DEFAULT, _MOST_WHOLE, _MOST_IN_A_SAMPLE = 1000, 80_000, 5_000_000
_USUAL_START = 1975
_INDIVIDUALS_FOR_EACH_CASE, _FEWEST_INDIVIDUALS = 1.6, 40
_SPEED = {True: 50_000, False: 5_500}
"""In individuals' years a second, by whether the community is whole."""
_WORTH_MENTIONING = 80


def is_whole(baseline: Baseline) -> bool:
    return bool(baseline.values["sample.whole"].value)


def cases_for_each_person(baseline: Baseline) -> float:
    """As the data end, for each person in the community at its start."""
    assert baseline.curve
    country = baseline.country
    return baseline.curve.usual_cases(country) / country.demography.population(_USUAL_START)


def usual_people(baseline: Baseline) -> int:
    """It depends on the country alone, so that other options never change the sample."""
    if baseline.curve is None:
        return PAPER_PEOPLE
    cases, most = CASES_IN_A_SAMPLE, _MOST_IN_A_SAMPLE
    if is_whole(baseline):
        cases, most = CASES_IN_A_WHOLE_COMMUNITY, _MOST_WHOLE
    people = min(cases / max(cases_for_each_person(baseline), 1e-9), most)
    return int(float(f"{max(people, _FEWEST_BY_DEFAULT * is_whole(baseline)):.2g}"))


def individuals(baseline: Baseline, people: int, start_year: int, until: int) -> list[float]:
    """Roughly, those alive in each year of a replicate."""
    population, years = baseline.country.demography.population, range(start_year, until + 1)
    if not is_whole(baseline):
        cases = people * cases_for_each_person(baseline)
        usual = max(_INDIVIDUALS_FOR_EACH_CASE * cases, _FEWEST_INDIVIDUALS)
        return [usual * min((year - start_year) / 30, 1) for year in years]
    if baseline.model.demography == "national":
        return [people * population(year) / population(start_year) for year in years]
    # In the closed community, growth follows the births: about 2% a year at Tonga's.
    yearly = 0.022 * (baseline.values["births.conception_per_act"].value / 0.0027) ** 0.8
    return [people * (1 + yearly) ** (year - start_year) for year in years]


def seconds(baseline: Baseline, scenarios: Sequence[Parameters], people: int, until: int) -> float:
    """Roughly, for one replicate."""
    first, *others = scenarios
    alive = individuals(baseline, people, first.start_year, until)
    shared = [max(first_difference(first, each) - first.start_year, 0) for each in others]
    return (
        sum(sum(alive[years * CAN_SHARE :]) for years in [0, *shared]) / _SPEED[is_whole(baseline)]
    )


def time_notice(seconds_on_each_core: float) -> str:
    if seconds_on_each_core < _WORTH_MENTIONING:
        return ""
    minutes = max(round(seconds_on_each_core / 60), 2)
    length = f"{minutes} minutes" if minutes < 120 else f"{minutes / 60:,.0f} hours"
    return (
        f"This will take about {length}. Fewer --people or --replicates are quicker, and noisier."
    )
