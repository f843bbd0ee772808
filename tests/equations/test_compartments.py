from dataclasses import replace
from functools import cache
from math import exp, log

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import desim
from desim.equations.compartments import StagedProgression, sir
from desim.equations.delay import DelayModel
from desim.equations.solvers import Problem, solve_delay
from desim.parameters.schema.models import EQUATIONS
from desim.study.plan.baseline import Baseline

solution = cache(desim.ode)


def test_sir_meets_its_final_size_equation():
    s, _, r = sir(2.5e-4, 0.1, 999, 1, np.array([0.0, 2000]))[:, -1]
    assert log(s / 999) == pytest.approx(-2.5e-3 * r, rel=1e-7)


@pytest.mark.parametrize(("r0", "grows"), [(0.99, False), (1.01, True)])
def test_the_staged_model_has_its_threshold_at_an_r0_of_1(r0, grows):
    model = StagedProgression(0.03, 1, [0.5, 0.05, 0.2], [4, 0.12, 0.5], 1)
    infected = (
        replace(model, partners=r0 / model.r0())
        .solve(1e6, 1, np.array([0.0, 100, 300]))[1:-1]
        .sum(axis=0)
    )
    assert (infected[2] > infected[1]) == grows


def test_without_infection_the_delay_model_grows_as_its_characteristic_equation_says():
    state_at = DelayModel(births=lambda _: 0.08, past=lambda _: 1e6, start=0, mu=0.03).solve(200)
    expected = brentq(lambda z: z + 0.03 - 0.08 * exp(-15 * z), 0, 1)
    assert log(state_at(200)[0] / state_at(190)[0]) / 10 == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "country", ["South Africa", "Ukraine", "India", "Honduras", "Mexico", "Australia"]
)
def test_the_papers_countries_fit_and_no_compartment_goes_negative(country):
    years = solution(country).years
    assert (years.drop(columns="scenario") >= 0).all(axis=None)
    assert solution(country).errors["population"] < 0.05
    by_scenario = years.pivot(index="year", columns="scenario")
    assert by_scenario.susceptible.ART.equals(by_scenario.susceptible.unchecked)
    assert by_scenario.infected.vaccine.loc[:2030].equals(
        by_scenario.infected.resistance.loc[:2030]
    )
    last = by_scenario.infected.loc[2050]
    assert last.unchecked <= last.resistance <= last.ART and last.vaccine < last.resistance


def test_a_tighter_tolerance_changes_nothing_that_is_printed():
    baseline = Baseline.resolve("South Africa", {}, EQUATIONS)
    tighter = solve_delay(Problem(baseline.country, baseline.values, 2050, tolerance=1e-12))
    pd.testing.assert_frame_equal(tighter.years, solution("South Africa").years, check_exact=True)
    assert {k: float(f"{v:.4g}") for k, v in tighter.fitted.items()} == solution(
        "South Africa"
    ).summary()["fitted"]


def test_a_budget_limits_treatment():
    years = desim.ode("South Africa", settings={"equations.limited_by_budget": True}).years.query(
        "scenario == 'ART'"
    )
    assert (years.cost <= years.budget).all() and years.cost.iloc[-1] == years.budget.iloc[-1]


@pytest.mark.parametrize("model", ["delay", "sir", "staged"])
def test_the_command_runs_each_model(cli, model):
    ran = cli("ode", "--model", model, "--plot", "a.png")
    assert (
        "Mean error" in ran.out
        and "Guyana" in ran.err
        and max(map(len, ran.out.splitlines())) <= 80
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--model seir", "sir"),
        ("--set equations.survivl=3", "equations.survival"),
        ("--country Peru", "no HIV"),
    ],
)
def test_bad_options_are_refused(cli, arguments, words):
    assert cli("ode", *arguments.split()).refused(words)
