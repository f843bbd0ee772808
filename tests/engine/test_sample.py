"""What the default population promises, whatever the parameters."""

import os
import random
import subprocess
import sys
from functools import cache
from hashlib import sha256

import numpy as np
import pytest

from desim.engine.core.person import Route
from tests.engine.samples import SAMPLE, assert_books_balance, outcomes
from tests.support import replicate, sample, total, world

SIZES = {"Zambia": 4000, "Guyana": 50_000, "Mexico": 200_000}
"""About the default `--people`."""
EXTREMES = [
    "hiv.transmission_per_act", "art.coverage", "art.adherence", "care.dropout_rate",
    "care.testing_rate", "sex_work.share", "sex_work.years", "injecting.share", "injecting.years",
    "behaviour.between_men_share", "behaviour.seeking_women", "behaviour.acts_by_age",
    "life.male_share", "casual.leave_rate", "casual.seek_rate", "steady.seek_rate",
]  # fmt: skip


@cache
def national(country, times=1, number=1):
    run = sample(country=country, people=int(SIZES[country] * times), until=2030, number=number)
    return run.calibration, run.run()


def between(outcome, column, first, last):
    return sum(year.get(column, 0) for year in outcome.years if first <= year["year"] <= last)


@pytest.mark.xdist_group("national")
@pytest.mark.parametrize(
    ("country", "replicates"),
    [("Zambia", 2), *(pytest.param(each, 8, marks=pytest.mark.slow) for each in SIZES)],
)
@pytest.mark.parametrize(
    ("column", "within"),
    [("new_infections", 0.03), ("plhiv", 0.05), ("on_art", 0.05), ("hiv_deaths", 0.15)],
)
def test_the_sample_agrees_with_the_calibration_in_each_decade(country, replicates, column, within):
    calibration = national(country)[0]
    runs = [national(country), *(national(country, 1, n + 1) for n in range(1, replicates))]
    for first in (2001, 2011, 2021):
        row = calibration.row(first)
        expected = calibration.series[column][row : row + 10].sum()
        found = np.mean([between(outcome, column, first, first + 9) for _, outcome in runs])
        assert found == pytest.approx(expected, rel=within)


@pytest.mark.xdist_group("national")
def test_the_books_balance_at_the_default_size():
    assert_books_balance(national("Zambia")[1])


@pytest.mark.xdist_group("national")
@pytest.mark.parametrize("times", [0.25, pytest.param(4, marks=pytest.mark.slow)])
def test_national_figures_do_not_depend_on_the_size_of_the_sample(times):
    usual, other = national("Zambia")[1], national("Zambia", times)[1]
    assert len(other.infections) / len(usual.infections) == pytest.approx(times, rel=0.25)
    for column in ("population", "plhiv", "new_infections", "hiv_deaths", "on_art", "cost"):
        assert total(other, column) == pytest.approx(total(usual, column), rel=0.05), column


@pytest.mark.xdist_group("national")
def test_each_infection_has_a_source_who_could_have_passed_it_on():
    records = national("Zambia")[1].infections
    by_id = {each.person_id: each for each in records}
    assert {each.route for each in records} == set(Route)
    for each in records:
        assert (each.person_age < 15) == (each.route in ("birth", "breastfeeding"))
        if each.source_id is None:
            assert each.route in ("outside", "breastfeeding")
            continue
        source = by_id[each.source_id]
        assert source.time < each.time
        if each.route in ("birth", "breastfeeding"):
            assert source.person_sex == "female"
        elif each.route == "between_men":
            assert source.person_sex == each.person_sex == "male"
        elif each.route != "needle":
            assert source.person_sex != each.person_sex


@pytest.mark.parametrize("people", [1, 20])
def test_a_tiny_sample_runs_and_keeps_its_books(people):
    cut = {"cut": {"aid.cut": {2026: 1}, "prep.coverage": {2026: 0.5}}}
    for outcome in outcomes({}, cut, country="Zambia", people=people, until=2030).values():
        assert_books_balance(outcome)
        assert outcome.years[-1]["plhiv"] > 0


@pytest.mark.parametrize("is_a_scenario", [False, True])
@pytest.mark.parametrize(
    "case", [*range(3), *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 30))]
)
def test_the_books_balance_under_extreme_values(case, is_a_scenario):
    chance, country = random.Random(case), ["Lesotho", "Guyana", "Ukraine"][case % 3]
    values = {key: chance.choice([0, 0.05, 1]) for key in chance.sample(EXTREMES, 8)}
    layers = [{}, values] if is_a_scenario else [values]
    planned = replicate(*layers, country=country, until=1998, fit_until=1996, **SAMPLE)
    assert_books_balance(planned.simulate()[-1])


def digest():
    planned = replicate({}, {"art.coverage": {1992: 0.5}}, country="Zambia", until=1995, **SAMPLE)
    return sha256(repr(planned.simulate()).encode()).hexdigest()


def test_one_seed_gives_the_same_bytes_in_another_process():
    script = "from tests.engine.test_sample import digest; print(digest())"
    other = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"PYTHONHASHSEED": "77", "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert other.stdout.strip() == digest()


def test_the_past_does_not_depend_on_how_far_the_run_goes():
    short, long = (sample(country="Zambia", until=until).run() for until in (1995, 2000))
    assert short.years == long.years[: len(short.years)]
    assert short.infections == long.infections[: len(short.infections)]


def test_sharing_the_past_gives_the_same_outcome():
    changes = [
        {"art.coverage": {1995: 0.3}},
        {"interruption.from": "1994-04"},
        {"vaccine.year": 1993},
        {"art.by_budget_from": 1994, "budget.yearly": 1e8},
        {"casual.seek_rate": 1},
        {"casual.seek_rate": {1993: 3}, "art.efficacy": {"1994-04": 0.5}},
        {"aid.cut": {1994: 0.5}, "circumcision.coverage": {1993: 0.8}},
        {"programmes.mine": {"coverage": {1994: 0.5}, "effects": {"hiv_mortality": 0.5}}},
    ]
    baseline = {"art.coverage": {1990: 0.1}}
    options = SAMPLE | {"country": "Zimbabwe", "until": 1996, "fit_until": 1990}
    shared = outcomes(baseline, dict(enumerate(changes)), **options)
    assert list(shared.values()) == replicate(baseline, *changes, **options).simulate()


@cache
def both_populations():
    options = {"model": "realistic", "country": "India", "until": 1995}
    return world(people=6000, **options).run(), sample(people=100, **options).run()


@pytest.mark.xdist_group("both populations")
@pytest.mark.parametrize(
    "column", ["population", "births", "deaths", "steady_partnerships", "casual_partnerships"]
)
def test_the_counts_follow_the_whole_community(column):
    whole, sampled = both_populations()
    assert total(sampled, column) == pytest.approx(total(whole, column) * whole.scale, rel=0.1)


@pytest.mark.slow
def test_the_sample_and_the_whole_community_have_the_same_epidemic():
    options = {"model": "realistic", "country": "Zambia", "until": 2030}
    wholes = [world(people=3000, number=number, **options).run() for number in range(1, 7)]
    for column in ("plhiv", "new_infections", "hiv_deaths", "on_art", "diagnosed", "orphans"):
        expected = np.mean([total(whole, column) * whole.scale for whole in wholes])
        assert total(national("Zambia")[1], column) == pytest.approx(expected, rel=0.1), column
