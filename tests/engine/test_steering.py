"""The factor that is held after the data, from readings whose answer is known."""

import pytest

from desim.engine.rules.steering import Reading, TransmissionFactor
from tests.support import replicate

SHARE, LOST_A_YEAR, SETTLED = 0.01, 0.05, 100


def held_after(factors, people, years_free=SETTLED):
    """Steer a level epidemic that needs each of these factors for a year."""
    control = TransmissionFactor(replicate(model="realistic", country="Guyana").scenarios[0].fit)
    share, caught = SHARE, people * SHARE * LOST_A_YEAR
    control.last_share = share
    for needs in factors:
        hazard = people * share * LOST_A_YEAR / needs
        reading = Reading(people, share, round(caught), 0, hazard, hazard)
        factor, from_outside = control.steer(reading, SHARE, SHARE, at_first=False)
        caught = factor * hazard
        share += (caught + from_outside) / people - share * LOST_A_YEAR
    control.hold(reading)
    return control.held_factor(years_free)


@pytest.mark.parametrize("people", [4_000, 4_000_000])
def test_a_factor_that_never_changed_is_held_whatever_the_sample(people):
    assert held_after([2] * 60, people) == pytest.approx(2, rel=0.02)


def test_a_recent_factor_is_believed_in_a_large_sample_and_little_in_a_small_one():
    rising = [1] * 40 + [3] * 20
    assert held_after(rising, 4_000_000) == pytest.approx(3, rel=0.02)
    # 19 weighted infections at 3, and 60 at the whole epidemic's 60 / (40 + 20 / 3).
    assert held_after(rising, 4_000) == pytest.approx(79 / (19 / 3 + 60 / (9 / 7)), rel=0.03)


def test_infections_carry_on_from_the_last_years_however_far_below_them_the_held_factor_is():
    late_rise = [0.7] * 50 + [1, 1.5, 2, 3, 4, 4, 4, 4]
    assert held_after(late_rise, 4_000) < 1.2
    assert held_after(late_rise, 4_000, years_free=0) == pytest.approx(4, rel=0.25)
