import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import desim
from desim.countries import life_expectancy, names
from desim.equations.criticality import REGIONS, criticality, region_of
from desim.equations.logistic import fit_by_least_squares, fit_by_secants

YEARS = np.arange(1985.0, 2006)
METHODS = [fit_by_secants, fit_by_least_squares]


def test_south_africas_row_follows_the_formula_and_not_the_papers_table():
    g0 = 47.8859661
    assert round(life_expectancy.without_hiv(g0, 0.09208447, 0) - g0, 4) == 2.2048


def test_criticality_of_a_case_worked_by_hand():
    # G_HIV = 39, GA = 73.1, alpha = 38.1, beta = 30.1
    terms = criticality(g0=70, population=1000, cases=100, new_cases=20, treated=0.5)
    assert terms.relative == pytest.approx(38.1 * (0.05 + 0.01) + 30.1 * 0.01)
    assert terms.absolute == pytest.approx(2587)


@pytest.mark.parametrize(("fit", "within"), [(fit_by_secants, 0.02), (fit_by_least_squares, 1e-5)])
def test_r_and_k_are_recovered_from_an_exact_curve(fit, within):
    curve = fit(YEARS, 5e6 / (1 + np.exp(-0.3 * (YEARS - 1997))))
    assert (curve.r, curve.k) == pytest.approx((0.3, 5e6), rel=within)


@pytest.mark.parametrize("fit", METHODS)
@pytest.mark.parametrize("cases", [1e5 * 0.95 ** (YEARS - 1985), 1e5 - 150 * (YEARS - 1985) ** 2])
def test_a_falling_series_goes_on_falling(fit, cases):
    assert -1 < fit(YEARS, cases).growth(2005, 5) < 0


@given(st.lists(st.integers(1, 10**7), min_size=4, max_size=12))
def test_any_series_gives_a_finite_future(cases):
    curve = fit_by_secants(YEARS[: len(cases)], np.array(cases, dtype=float))
    assert not np.isinf(curve.growth(curve.year, 5))


def test_every_country_is_in_one_of_twelve_regions():
    assert sorted({region_of(place) for place in names.places()}) == REGIONS and len(REGIONS) == 12


@pytest.mark.parametrize("method", ["secant", "least-squares"])
def test_the_latest_ranking_flags_thin_regions_and_adds_no_negative_cases(method):
    ranking = desim.criticality(method=method)
    assert (ranking.year, ranking.ranked, ranking.left_out) == (2024, 29, 158)
    assert ranking.table.relative.is_monotonic_decreasing and (ranking.table.new_cases >= 0).all()
    flags = ranking.regions.set_index("region").flag
    assert flags["Brazil"] == "no series" and flags["Central America"] == "few countries, falling"


def test_the_command_in_each_form(cli):
    ran = cli("criticality", "--year", 2005, "--plot", "a.svg")
    assert "158 left out" in " ".join(ran.out.split()) and max(map(len, ran.out.splitlines())) <= 80
    table = pd.read_csv(
        io.StringIO(
            cli("criticality", "--by", "absolute", "--per-continent", "--format", "csv").out
        )
    )
    assert list(table.columns[:5]) == ["country", "iso3", "continent", "relative", "absolute"]
    assert table.absolute.is_monotonic_decreasing and table.continent.nunique() == len(table) == 6
    assert "epsilon" in cli("criticality", "--country", "swaziland").out
    assert json.loads(cli("criticality", "--year", 1990, "--format", "json").out)["ranked"] == 28


@pytest.mark.parametrize(
    "arguments", ["--by size", "--year 1985", "--year 2090", "--method eye", "--country Peru"]
)
def test_bad_options_are_refused(cli, arguments):
    assert cli("criticality", *arguments.split()).refused(arguments.split()[1])
