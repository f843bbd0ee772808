"""DALYs, discounting and incremental cost-effectiveness, against cases worked out separately."""

from math import exp, pi

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import desim
from desim.calibration.calibrate import calibrate
from desim.engine.community.population import Community
from desim.engine.core.person import Exit, Route
from desim.engine.outputs.burden import Burden
from desim.engine.outputs.census import Census
from desim.engine.outputs.tally import Tally
from desim.study.analyse.cost_effectiveness import Option, standings
from desim.study.analyse.tables import tabulate
from desim.study.analyse.totals import totals
from tests.support import add, replicate


def books_alone(settings, **options):
    """Return an empty community in which nothing happens but what a test makes happen."""
    planned = replicate(settings, **options)
    country, [parameters], until = planned.country, planned.scenarios, planned.last_year
    is_fitted = parameters.model.arrival == "fitted"
    calibration = calibrate(country, parameters, until) if is_fitted else None
    community = Community(country, parameters, calibration, 1, until)
    tally = Tally(community)
    Burden(community)
    Census(community, tally)
    return community


def test_one_death_and_two_years_of_illness():
    """A woman has HIV from the start of 2006 and dies of it, aged 40, half-way through 2008."""
    settings = {"life.expectancy": 60, "burden.untreated_weights": 0.2, "life.years_before_hiv": 1}
    community = books_alone(settings, until=2009)
    [woman] = add(community, 1, age=36.5)
    community.clock.call_after(1 - 1e-9, lambda _: community.infect(woman, None, Route.OUTSIDE), 0)
    community.clock.call_after(3.5, lambda _: community.remove(woman, Exit.HIV_DEATH), 0)
    community.run().scale = 1000

    k = pi / (2 * 60**2)
    years_left = quad(lambda age: exp(-k * (age**2 - 40**2) / 2), 40, 400)[0]
    lost = quad(lambda t: 1.03**-t, 0, years_left)[0]
    expected = 0.2 + 0.2 / 1.03 + (0.1 + lost) / 1.03**2
    sums = totals(tabulate(["a"], {1: [community.outcome]}), first_year=2006, rate=0.03)
    assert sums.dalys.item() == pytest.approx(1000 * expected)


def test_disability_depends_on_cd4_and_is_never_higher_on_art():
    community = books_alone({}, model="realistic", country="Malawi", until=1991)
    community.run(1990)
    cases = [(0, False), (0, True), (4, False), (4, True)]
    for person, (cd4, on_art) in zip(add(community, 4, age=30), cases, strict=True):
        community.infect(person, None, Route.OUTSIDE)
        person.infection.cd4 = cd4
        if on_art:
            community.start_art(person)
        community.update(person)
    whole_year = community.run().years[-1]
    assert whole_year["disabled_years"] == pytest.approx(0.01 + 0.01 + 0.289 + 0.078)


def test_costs_are_scaled_to_the_nation_once_and_then_discounted():
    needles = desim.Scenario("n", {"needles.coverage": {2025: 1}, "needles.efficacy": 0})
    settings = {"injecting.share": 0.05, "needles.price": 10, "burden.discount_rate": 0.05}
    result = desim.compare(
        needles, "Ukraine", people=600, replicates=1, until=2027, settings=settings
    )
    rows = result.details.query("scenario == 'n' and year >= 2025")
    # About 5% of the nation's 18 million adults under 50 inject, and some older people too.
    assert rows.needles_units.between(0.4e6, 2.5e6).all()
    first, second, third = 10 * rows.needles_units
    found = result.summary()["scenarios"][1]
    assert found["extra_cost"]["mean"] == pytest.approx(first + second + third)
    discounted = first + second / 1.05 + third / 1.05**2
    assert found["extra_discounted_cost"]["mean"] == pytest.approx(discounted)
    assert found["cost_effectiveness"]["status"] == "dominated"


def test_the_frontier_of_a_textbook_case():
    options = {"a": (0, 0), "b": (100, -1), "c": (150, -5), "d": (200, -4), "e": (450, -8)}
    found = standings({name: Option(*each) for name, each in (options | {"f": (0, 0)}).items()})
    assert {name: tuple(each.values()) for name, each in found.items()} == {
        "a": ("cheapest", None, None),
        "b": ("extendedly dominated", "c", None),
        "c": ("efficient", "a", 30),
        "d": ("dominated", "c", None),
        "e": ("efficient", "c", 100),
        "f": ("same", "a", None),
    }


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=8))
def test_at_any_value_of_a_daly_the_best_buy_is_on_the_frontier(points):
    options = {str(n): Option(*point) for n, point in enumerate(points)}
    table = pd.DataFrame(standings(options)).T
    frontier = [options[name] for name in table.index[table.status.isin(["cheapest", "efficient"])]]
    for worth in (0.01, 0.3, 1, 2.5, 100):
        assert min(c + worth * d for c, d in frontier) == min(c + worth * d for c, d in points)
    assert table.icer.dropna().is_monotonic_increasing
