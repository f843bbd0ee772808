from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from desim.parameters.scenarios import resolve
from desim.study.allocate.surface import Response, best_split, gain_of
from desim.study.plan.baseline import Baseline


def response(dollars, gains):
    return Response([0, *dollars], np.array([[0.0], *([gain] for gain in gains)]))


def test_it_comes_to_the_best_split_of_a_known_problem():
    """Condoms are the best buy up to $10, then ART up to $70, then PrEP. Needles do nothing."""
    responses = {
        "art": response([70], [140]),
        "condoms": response([10], [50]),
        "prep": response([100], [100]),
        "needles": response([100], [0]),
    }
    assert best_split(responses, 100) == {"art": 70, "condoms": 10, "prep": 20, "needles": 0}
    assert sum(best_split(responses, 1000).values()) == 180
    limited = best_split(responses, 100, [(["needles"], 5, 100), (["art"], 0, 50)])
    assert limited == {"art": 50, "condoms": 10, "prep": 35, "needles": 5}


@given(st.lists(st.lists(st.integers(-20, 100), min_size=3, max_size=3), min_size=3, max_size=3))
def test_no_split_of_a_full_search_does_better_and_no_curve_steepens(gains):
    responses = dict(enumerate(response([1, 3.5, 8], each) for each in gains))
    splits = (dict(enumerate(each)) for each in product(range(11), repeat=3) if sum(each) <= 10)
    most = max(gain_of(responses, split) for split in splits)
    assert gain_of(responses, best_split(responses, 10, parts=10)) == pytest.approx(most, abs=1e-3)
    assert all((np.diff([*each.slopes, 0]) <= 1e-9).all() for each in responses.values())


def test_the_last_cost_most_and_money_buys_what_it_costs():
    budget = resolve.section("budget", Baseline.resolve("Ghana", {}).values)
    for coverage in np.linspace(0, 0.95, 20):
        assert budget.coverage_for(budget.cost_of(coverage)) == pytest.approx(coverage, abs=1e-9)
    assert budget.cost_of(0.5) == 0.5 and budget.price_of_one_more(0.95) == pytest.approx(4)


def test_a_bend_that_noise_explains_is_straightened():
    def first_slope(gains_of_a_tenth):
        return Response([0, 1, 10], np.array([[0, 0], gains_of_a_tenth, [10, 10]])).slopes[0]

    assert first_slope([5, 5]) == pytest.approx(5) and first_slope([-1, 11]) == pytest.approx(1)
