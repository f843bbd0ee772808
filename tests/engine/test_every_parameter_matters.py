"""A parameter that moves nothing is a promise not kept."""

from functools import cache

import pytest

import desim
from desim.parameters.parameters import PROGRAMMES, catalogue
from desim.parameters.schema.values import Schedule
from desim.study.run.shared_past import CAN_SHARE, simulate_sharing_the_past
from tests.support import replicate

# A baseline for each model in which every mechanism is at work.
BUSY = {
    "paper": {
        "hiv.initial_share": 0.2,
        "hiv.transmission_per_act": 0.01,
        "life.expectancy": 35,
        "life.years_before_hiv": 3,
        "births.conception_per_act": 0.01,
        "behaviour.between_men_share": 0.3,
        "injecting.share": 0.3,
        "sex_work.share": 0.05,
        "sex_work.client_acts": 20,
        "steady.seek_rate": 1,
        "orphans.infant_death_rate": 0.5,
        "orphans.child_death_ratio": 0.9,
        "art.coverage": 0.5,
        "art.by_budget_from": 2011,
        "art.adherence": 0.7,
        "resistance.chance": 0.5,
        "budget.gdp": 5e9,
        "budget.world_aid": 2e7,
        "budget.vaccine_share": 0.001,
        "vaccine.year": "random",
        "vaccine.random_years": [2008, 2009],
        "vaccine.second_after": 2,
        "vaccine.efficacy": 0.6,
    },
}
BUSY["realistic"] = {
    "hiv.transmission_per_act": 0.004,
    "behaviour.between_men_share": 0.3,
    "injecting.share": 0.2,
    "sex_work.share": 0.05,
    "sex_work.client_share": 0.4,
    "sex_work.client_acts": 200,
    "art.coverage": {1983: 0.1, 1987: 0.6},
    "art.by_budget_from": 1990,
    "art.adherence": 0.6,
    "art.first_year_deaths": [0.2, 0.2, 0.2],
    "art.later_deaths": [0.1, 0.1, 0.1],
    "art.later_recovery": 1,
    "care.out_of_reach": 0.2,
    "care.testing_rate": 0.3,
    "course.median_survival": 4,
    "mothers.at_birth": 0.9,
    "mothers.breastfeeding_rate": 2,
    "mothers.first_in_line": 0.9,
    "mothers.lifelong_art": 0.5,
    "mothers.infants_tested": 0.9,
    "mothers.dropout_rate": 5,
    "mothers.fertility_by_cd4": [1, 1, 0.9],
    "resistance.on_dolutegravir": 0.5,
    "resistance.chance_on_dolutegravir": 0.5,
    "art.deaths_by_year": 0.5,
    "interruption.from": "1988-04",
    "interruption.share": 0.5,
    "sample.whole": True,
    "resistance.reversion_rate": 20,
    "resistance.chance": 0.9,
    "condoms.use_steady": 0.5,
    "condoms.use_casual": 0.5,
    "condoms.use_paid": 0.5,
    "budget.gdp": 5e10,
    "budget.world_aid": 2e8,
    "budget.vaccine_share": 0.02,
    "vaccine.year": "random",
    "vaccine.random_years": [1984, 1985],
    "vaccine.half_life": 3,
    **{f"{name}.coverage": {1985: 0.4} for name in PROGRAMMES},
    **{f"{name}.budget": {1988: 0, 1989: 1e9} for name in PROGRAMMES},
    "circumcision.custom": 0.2,
    "budget.most_coverage": 0.8,
    "circumcision.surveyed": {1982: 0.2, 1984: 0.3},
    "condoms.use_between_men": 0.9,
    "prep.in_use": {1982: 0.5},
    "aid.cut": {1986: 0, 1987: 0.3, 1988: 0},
    "aid.protect": "needles",
}
RUNS = {
    "realistic": {"country": "Zimbabwe", "people": 120, "until": 1992, "fit_until": 1990},
    "paper": {"country": "Tonga", "people": 120, "until": 2014},
}
OTHER_VALUES = {
    "care.cd4_below": 200,
    "circumcision.custom": 0.9,
    "aid.protect": "art",
    "aid.spending": [1, 9, 1, 1, 1, 1, 9],
    "art.budget": {1986: 1e8},
    "fit.to": "prevalence_15_49",
    "course.cd4_200_after": 0.5,
    "life.years_before_hiv": 2,
    "vaccine.after_ten_years": 0.5,
    "resistance.from_check": 1,
    "budget.world_aid": 1e6,
    "life.age_weights": [1, 1, 1, 1, 1],
    "orphans.adoption_rate": 2,
    "budget.yearly": 1e5,
    "vaccine.coverage": 0.2,
    "mothers.first_in_line": 0,
    "course.first_cd4": [1, 1, 1],
    "art.first_year_deaths": 0,
    "care.diagnosed_on_art": 1,
    "interruption.from": 1989,
    "interruption.services": "condoms",
    "fit.highest_factor": 0.1,
    "resistance.second_line_rate": 20,
    "resistance.reversion_rate": 0,
    "burden.discount_rate": 0.1,
    **{f"{name}.group": "young_women" for name in [*PROGRAMMES, "vaccine"]},
    **{f"{name}.budget": 0 for name in PROGRAMMES},
}
TRIED_APART = [("paper", "sample.whole"), ("realistic", "testing.adds_places")]
TRIED_APART += [("realistic", "fit.to"), *((model, "burden.threshold") for model in BUSY)]


def outcome(model, change, number):
    [result] = replicate(BUSY[model] | change, model=model, number=number, **RUNS[model]).simulate()
    return result


baseline = cache(lambda model, number: outcome(model, {}, number))


@cache
def values(model):
    table = desim.list_parameters(RUNS[model]["country"], model=model, settings=BUSY[model])
    return dict(zip(table.key, table.value, strict=True))


def scaled(value, by):
    if isinstance(value, dict):
        return max(value.values()) * by
    if isinstance(value, list) and isinstance(value[0], list):
        return [[share, low * by, high * by] for share, low, high in value]
    if isinstance(value, list):
        return [end * by for end in value]
    return round(value * by) if isinstance(value, int) else value * by


def other_value(model, key):
    if key in OTHER_VALUES:
        return OTHER_VALUES[key]
    if key in ("art.by_budget_from", "vaccine.year", "vaccine.random_years"):
        return RUNS[model]["until"] - 1
    value = values(model)[key]
    if value == "never":
        return 1
    if isinstance(value, bool):
        return not value
    for by in (0.3, 2):
        try:
            catalogue()[key].read(scaled(value, by))
            return scaled(value, by)
        except ValueError:
            continue
    raise AssertionError(f"add {key} to OTHER_VALUES")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "key"),
    [
        (model, key)
        for key, entry in catalogue().items()
        for model in entry.about.defaults
        if model in BUSY and (model, key) not in TRIED_APART
    ],
)
def test_it_moves_some_output(model, key):
    change = {key: other_value(model, key)}
    assert any(outcome(model, change, n) != baseline(model, n) for n in range(1, 41))


def test_those_found_by_extra_tests_add_to_the_people_on_art_unless_coverage_is_fixed():
    tests = [
        {"testing.coverage": {2010: 0.9}, "testing.adds_places": adds} for adds in (True, False)
    ]
    unrationed = {"care.sickest_first": 0}
    planned = replicate(
        unrationed, *tests, model="realistic", country="Lesotho", people=400, until=2014
    )
    usual, added, fixed = (o.years[-1]["on_art"] / o.years[-1]["plhiv"] for o in planned.simulate())
    assert added > usual + 0.1 and fixed == pytest.approx(usual, abs=0.05)


@pytest.mark.slow
@pytest.mark.skipif(not CAN_SHARE, reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("model", BUSY)
def test_sharing_the_past_gives_the_same_outcome_whatever_differs(model):
    usual = replicate(BUSY[model], model=model, **RUNS[model]).scenarios[0]
    changes = [{}]
    for key in values(model):
        over_time = isinstance(usual.value(key), Schedule)
        value = {RUNS[model]["until"] - 3: 0.123} if over_time else other_value(model, key)
        if over_time or usual.first_year_of(key) > usual.start_year:
            changes.append({key: value})
    planned = replicate(
        BUSY[model],
        *changes,
        {"steady.acceptance": 0.5},
        model=model,
        **RUNS[model] | {"people": 40},
    )
    shares = []
    assert simulate_sharing_the_past(planned, shares.append) == planned.simulate()
    assert shares == sorted(shares)
