"""A parameter that moves nothing is a promise not kept."""

from functools import cache

import pytest

import desim
from desim.parameters.parameters import catalogue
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
    },
}
RUNS = {"paper": {"country": "Tonga", "people": 120, "until": 2014}}
OTHER_VALUES = {
    "art.by_budget_from": 2012,
    "vaccine.year": 2012,
    "vaccine.random_years": 2012,
    "vaccine.after_ten_years": 0.5,
    "resistance.from_check": 1,
    "budget.world_aid": 1e6,
    "life.age_weights": [1, 1, 1, 1, 1],
    "orphans.adoption_rate": 2,
}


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
        return {x: y * by for x, y in value.items()}
    if isinstance(value, list) and isinstance(value[0], list):
        return [[share, low * by, high * by] for share, low, high in value]
    if isinstance(value, list):
        return [end * by for end in value]
    return round(value * by) if isinstance(value, int) else value * by


def other_value(model, key):
    if key in OTHER_VALUES:
        return OTHER_VALUES[key]
    value = values(model)[key]
    if isinstance(value, bool):
        return not value
    for by in (0.3, 2):
        try:
            catalogue()[key].read(scaled(value, by))
            return scaled(value, by)
        except ValueError:
            continue
    raise AssertionError(f"add {key} to OTHER_VALUES")


@pytest.mark.parametrize(
    ("model", "key"),
    [(model, key) for key, entry in catalogue().items() for model in entry.about.defaults],
)
def test_it_moves_some_output(model, key):
    change = {key: other_value(model, key)}
    assert any(outcome(model, change, n) != baseline(model, n) for n in range(1, 9))
