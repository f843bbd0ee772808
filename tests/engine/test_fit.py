"""The fit and the projection, on epidemics whose answer is known."""

import pytest

import desim
from desim.engine.rules.steering import Reading, TransmissionFactor
from tests.support import replicate

PEOPLE, SHARE, LOST_A_YEAR = 4e6, 0.01, 0.05
LEVEL = PEOPLE * SHARE * LOST_A_YEAR


def planned(settings=None, country="Guyana", **options):
    return replicate(settings or {}, model="realistic", country=country, **options)


def steered(needs, projected):
    """For a level epidemic, whose infections need a factor of so much."""
    control = TransmissionFactor(planned().scenarios[0].fit)
    control.last_share = SHARE
    reading = Reading(PEOPLE, SHARE, LEVEL, 0, LEVEL / needs, LEVEL / needs, projected)
    for _ in range(60):
        factor, from_outside = control.steer(reading, SHARE, SHARE, at_first=False)
        caught = factor * reading.hazard
        share = reading.share * (1 - LOST_A_YEAR) + (caught + from_outside) / PEOPLE
        reading = reading._replace(share=share, caught=caught, brought_in=from_outside)
    return control, reading, factor


def test_a_level_epidemic_gets_the_factor_that_it_needs():
    assert steered(2, LEVEL)[2] == pytest.approx(2, rel=0.02)


@pytest.mark.parametrize("exposure", [0.6, 1, 1.5])
def test_corrections_within_a_year_give_its_infections_though_exposure_was_misjudged(exposure):
    control, reading, factor = steered(1, LEVEL)
    in_a_quarter, caught = exposure * reading.hazard / 4, 0.0
    for quarter in range(4):
        if quarter:
            factor = control.for_the_rest_of_the_year(quarter / 4, caught, quarter * in_a_quarter)
        caught += factor * in_a_quarter
    assert caught == pytest.approx(LEVEL, rel=0.06)


def test_a_curve_that_rises_and_falls_steeply_is_not_followed_late():
    fit = desim.run("Zimbabwe", replicates=3, until=2010, jobs=1).summary()["fit"]
    for point in fit["points"]:
        if 1995 <= point["year"] <= 2010:
            assert point["model"] == pytest.approx(point["published"], rel=0.1)


@pytest.mark.parametrize("projected", [LEVEL / 2, LEVEL, 3 * LEVEL])
def test_the_future_takes_its_course_from_the_projection_and_its_level_from_the_past(projected):
    control, reading, factor = steered(2, projected)
    control.hold()
    assert control.follow_projection(reading) == pytest.approx((factor, 0), rel=0.02)
    halved, _ = control.follow_projection(reading._replace(projected=projected / 2))
    assert halved == pytest.approx(factor / 2, rel=0.03)


def test_a_series_that_ends_with_a_steep_fall_is_not_forecast_to_have_no_infections(tmp_path):
    (file := tmp_path / "steep.csv").write_text(
        "country,year,prevalence_15_49\nGhana,1990,0.004\nGhana,2016,0.004\nGhana,2024,0.001\n"
    )
    result = desim.run("Ghana", data=file, replicates=1, until=2035, jobs=1)
    last = result.summary()["key_figures"][-1]
    infections = last["new_infections"]
    assert infections["mean"] > 0.001 * last["plhiv"]["mean"]
    assert 0.1 < infections["forecast_low"] / infections["mean"] < 1
