import numpy as np
import pytest

from desim.engine.prevention.roll_out import RollOut
from desim.engine.prevention.vaccine import discovery_dates
from tests.support import assert_mean, assert_share, replicate


def parameters(settings):
    return replicate(settings).scenarios[0]


def test_the_papers_budget_and_places():
    given = parameters({"budget.gdp": 10e9, "budget.gdp_growth": 0.03, "budget.aid_share": 0.85})
    assert round(given.budget.dollars_in(2015)) == 52_871_596
    assert round(given.budget.dollars_in(2015) / given.art.price_in(2015)) == 39_430


def test_the_papers_roll_out():
    curve = RollOut.reaching(0.1, 0.95)
    assert (round(curve.rate, 6), round(curve.c, 3)) == (0.571296, 15.935)
    assert [curve.years_to_reach(share) for share in (0.1, 0.95)] == pytest.approx([1, 10])


def test_discovery_dates_are_uniform_with_the_papers_median():
    vaccine = parameters({"vaccine.year": "random"}).vaccine
    first, second = np.array([discovery_dates(vaccine, key) for key in range(8000)]).T - 2005
    assert first.min() >= 10 and first.max() <= 43.34
    assert_share(sum(first < 26.67), 8000, 0.5)
    assert_share(sum(first < 20), 8000, 0.03 * (20 - 10))
    assert_mean(second - first, 33.33 / 2)
