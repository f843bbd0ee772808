"""The calibration, on epidemics whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

import desim
from desim.calibration.calibrate import calibrate
from desim.calibration.care_targets import CoveragePattern
from desim.calibration.fitting import Setting, stacked
from desim.calibration.observations import modelled, observations
from desim.calibration.unknowns import Unknowns
from desim.calibration.vital_rates import VitalRates
from desim.countries.demography import FIRST_YEAR
from desim.countries.series import Point, Series
from desim.parameters.scenarios import resolve
from desim.study.plan.baseline import Baseline

MAIN = ["prevalence_15_49", "plhiv", "new_infections", "hiv_deaths"]
YEARS = range(1980, 2025)


def inputs(country, **options):
    baseline = Baseline.resolve(country, options)
    return baseline.country, resolve.assemble(baseline.model, baseline.values)


def calibrated(country, until=2055, **options):
    return calibrate(*inputs(country, **options), until)


def value(found, key, year):
    return found.series[key][found.row(year)]


def table(folder, *rows):
    (file := folder / "mine.csv").write_text("\n".join(rows))
    return file


@pytest.fixture(scope="module")
def invented():
    """Two waves of infection and raised mortality, in Malawi's population and with its care."""
    country, parameters = inputs("Malawi")
    unknowns = Unknowns(parameters, YEARS, MAIN)
    vital = VitalRates.of(country.demography, parameters.life.male_share)
    truth = np.zeros((unknowns.size, 1))
    course = {1980: 4e-4, 1990: 0.012, 1996: 0.016, 2006: 0.007, 2014: 0.009, 2024: 0.003}
    logs = np.interp(unknowns.knots["incidence"], list(course), np.log(list(course.values())))
    truth[unknowns.places["incidence"], 0] = logs
    truth[unknowns.places["mortality"]] = np.log(1.3)
    setting = Setting(parameters, unknowns, vital, CoveragePattern(country, {}), YEARS[-1])
    years = stacked(setting.run(truth)[1])
    return country, parameters, {key: modelled(key, years)[:, 0] for key in MAIN}


@pytest.mark.parametrize(
    ("given", "within"), [(MAIN, 0.04), (["prevalence_15_49", "plhiv", "hiv_deaths"], 0.1)]
)
def test_it_recovers_a_known_course_of_infections(invented, given, within):
    country, parameters, truth = invented
    series = {
        key: Series(tuple(Point(y, float(f"{truth[key][y - 1980]:.3g}"), "") for y in YEARS[10::2]))
        for key in given
    }
    found = calibrate(
        replace(country, history={**country.following([]).history, **series}), parameters, 2024
    )
    errors = (found.series["new_infections"] / truth["new_infections"] - 1)[15:]
    assert abs(errors).mean() < within and not found.warnings
    assert found.multipliers["mortality"][25] == pytest.approx(1.3, rel=0.15)


@pytest.mark.parametrize("country", ["Zambia", "Thailand", "South Africa", "Guyana"])
def test_it_meets_the_last_figures_and_goes_on_without_a_step(country):
    history, found = inputs(country)[0].history, calibrated(country)
    for key in [*MAIN, "art_coverage", "diagnosed_share", "plhiv:women"]:
        if (last := history[key].last).below:
            assert value(found, key, last.year) < 2.1 * last.value
        else:
            assert value(found, key, last.year) == pytest.approx(last.value, rel=0.07), key
    infections = found.series["new_infections"][found.row(2020) :]
    assert abs(np.diff(np.log(infections))).max() < 0.16 and not found.warnings


def test_its_books_balance_and_its_population_is_the_uns():
    (country, _), found = inputs("Zambia"), calibrated("Zambia")
    series, vital = found.series, found.vital
    for year in (1990, 2020, 2050):
        people = vital.population[year - FIRST_YEAR].sum()
        assert people == pytest.approx(country.demography.population(year + 0.5), rel=0.01)
    other_exits = (series["new_infections"] - series["hiv_deaths"])[1:] - np.diff(series["plhiv"])
    assert ((other_exits > 0) & (other_exits < 0.04 * series["plhiv"][1:])).all()
    parts = sum(series[f"plhiv:{group}"] for group in ("women", "men", "children"))
    assert parts == pytest.approx(series["plhiv"])
    assert (found.key_infections.sum(axis=1) <= found.infections + 1e-9).all()


def test_south_africas_infections_ahead_are_nearer_thembisas():
    found = calibrated("South Africa")
    assert 1.5e6 < found.series["new_infections"][found.row(2025) : found.row(2045)].sum() < 3.5e6


def test_the_forecasts_range_widens():
    ranges = calibrated("Zambia").ranges["plhiv"]
    widths = [high / low for low, high in ranges.values()]
    assert min(ranges) == "2025" and widths == sorted(widths) and 1 < widths[0] < 1.2


def observed(key, *points):
    series = Series(tuple(Point(2010 + n, *point) for n, point in enumerate(points)))
    return observations({key: series}, YEARS)[0]


def test_rounding_widens_an_error_and_a_bound_is_an_upper_limit():
    rounded, exact = (observed("plhiv", (each, "a"), (12_000, "a")) for each in (11_000, 11_013))
    assert rounded.rounding[0] == pytest.approx(500 / 11_000) and exact.rounding[0] == 0
    assert rounded.errors[0] > exact.errors[0]
    bounded = observed("hiv_deaths", (100, "a", 1.0, True), (620, "a"))
    assert (bounded.values.tolist(), bounded.is_bound.tolist()) == ([200, 620], [1, 0])
    at_the_floor = observed("prevalence_15_49", *[(0.001, "a")] * 3, (0.002, "a"))
    assert at_the_floor.is_bound.tolist() == [1, 1, 1, 0]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["year,prevalence_15_49", "2020,0.04"], ["prevalence_15_49 only in 2020", "assumed"]),
        (["year,plhiv", "1981,1000"], ["plhiv only in 1981", "assumed"]),
        (
            [
                "year,plhiv,hiv_deaths,new_infections",
                *(f"{y},1e6,90000,9000" for y in YEARS[20::6]),
            ],
            ["misses", "cannot all be true", "fit.to"],
        ),
        (
            ["year,prevalence_15_49", "2000,0.05", "2010,0.05", "2020,0.05", "2022,0.004"],
            ["misses prevalence_15_49", "No epidemic"],
        ),
    ],
    ids=["one year", "at the start", "contradiction", "impossible fall"],
)
def test_series_that_cannot_simply_be_followed_are_named(tmp_path, rows, said):
    found = calibrated("Kenya", 2030, data=table(tmp_path, *rows))
    assert all(words in " ".join(found.warnings) for words in said), found.warnings
    assert all(np.isfinite(each).all() and (each >= 0).all() for each in found.series.values())


def test_a_users_series_wins_over_bundled_ones_that_contradict_it(tmp_path):
    rows = "year,prevalence_15_49", "1990,0.004", "2016,0.004", "2024,0.003"
    found = calibrated("Ghana", 2035, data=table(tmp_path, *rows))
    assert value(found, "prevalence_15_49", 2016) == pytest.approx(0.004, rel=0.1)
    assert "left out the older" in found.warnings[0] and "plhiv" in found.warnings[0]
    assert "plhiv" not in found.fitted


def test_an_epidemic_of_nobody_is_refused(tmp_path):
    with pytest.raises(desim.InputError, match="no figure above 0"):
        desim.run("Kenya", data=table(tmp_path, "year,prevalence_15_49", "2010,0", "2020,0"))


def test_a_multiplier_far_from_1_is_warned_of():
    found = calibrated("Lesotho", 2024, settings={"art.deaths_in_region": 0.02})
    assert any("far from 1" in each for each in found.warnings)


def test_fit_to_and_fit_until_hide_series_from_it():
    found = calibrated("Botswana", 2024, fit_until=2012, settings={"fit.to": "prevalence_15_49"})
    assert found.last_with_data == found.fitted["prevalence_15_49"] == 2010
    assert not {"plhiv", "hiv_deaths", "plhiv:women"} & set(found.fitted)
    assert "only prevalence_15_49" in found.warnings[0]


def test_each_key_population_comes_near_the_median_of_its_surveys(tmp_path):
    history, found = inputs("Thailand")[0].history, calibrated("Thailand")
    for group in ("sex_workers", "men_who_have_sex_with_men", "people_who_inject"):
        survey = history[key := f"prevalence:{group}"].last
        assert value(found, key, survey.year) == pytest.approx(survey.value, rel=0.3)
    rows = [f"{2014 + n},people_who_inject,{each}" for n, each in enumerate([0.1, 0.5, 0.8])]
    found = calibrated("Malawi", data=table(tmp_path, "year,group,prevalence", *rows))
    assert value(found, "prevalence:people_who_inject", 2015) == pytest.approx(0.5, rel=0.1)


def test_where_the_surveys_cannot_all_be_right_the_nation_comes_first():
    found = calibrated("Australia")
    men = found.key_infections[35, :, 1].sum() / found.infections[35, 1].sum()
    assert 0.75 < men <= 0.9


def test_a_series_that_ends_with_a_steep_fall_is_not_forecast_to_have_no_infections(tmp_path):
    (file := tmp_path / "steep.csv").write_text(
        "country,year,prevalence_15_49\nGhana,1990,0.004\nGhana,2016,0.004\nGhana,2024,0.001\n"
    )
    result = desim.run("Ghana", data=file, replicates=1, until=2035, jobs=1)
    last = result.summary()["key_figures"][-1]
    infections = last["new_infections"]
    assert infections["mean"] > 0.001 * last["plhiv"]["mean"]
    assert 0.1 < infections["forecast_low"] / infections["mean"] < 1
