"""What must hold in every run of a whole community, whatever the parameters."""

import gc
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from desim.engine.core.events import LEFT
from desim.engine.core.person import Person
from tests.engine.samples import assert_books_balance
from tests.support import assert_mean, finish, replicate, world, years_of

EXTREMES = [
    "hiv.initial_share", "hiv.transmission_per_act", "behaviour.between_men_share",
    "injecting.share", "sex_work.share", "orphans.adoption_rate", "life.male_share",
    "orphans.infant_death_rate", "casual.seek_rate", "steady.seek_rate", "art.coverage",
    "art.adherence", "resistance.chance",
]  # fmt: skip
REALISTIC_EXTREMES = [
    "hiv.transmission_per_act", "art.coverage", "art.adherence", "care.dropout_rate",
    "care.return_rate", "care.testing_rate", "sex_work.share", "injecting.share",
    "behaviour.seeking_women", "behaviour.acts_by_age", "life.male_share", "sex_work.years",
]  # fmt: skip
shares = st.sampled_from([0, 0.05, 0.5, 1])


@settings(max_examples=25)
@given(
    st.fixed_dictionaries(
        dict.fromkeys(EXTREMES, shares)
        | {
            "life.expectancy": st.sampled_from([10, 67]),
            "vaccine.year": st.sampled_from(["never", 2007]),
        }
    )
)
def test_the_books_balance(values):
    assert_books_balance(finish(world(values, people=40, until=2015)))


@settings(max_examples=5, phases=[Phase.generate])
@given(
    st.sampled_from(["Lesotho", "Guyana", "Ukraine"]),
    st.fixed_dictionaries(dict.fromkeys(REALISTIC_EXTREMES, shares)),
)
def test_the_books_balance_in_the_default_model(country, values):
    run = {"model": "realistic", "country": country, "people": 100, "until": 2005}
    assert_books_balance(replicate({}, values, fit_until=2000, **run).simulate()[1])


def test_the_dead_do_nothing():
    community = world({"hiv.initial_share": 0.2, "life.expectancy": 25}, until=2030)
    died = {}
    community.on(LEFT, lambda person: died.update({person.id: community.clock.now}))
    for _ in years_of(community):
        for person in community.people.values():
            known = [pair.partner_of(person) for pair in person.partnerships]
            known += [*person.dependants, *filter(None, [person.carer])]
            assert all(other.alive for other in known)
    assert len(died) > 200
    for infection in community.outcome.infections:
        for person_id in (infection.source_id, infection.person_id):
            assert infection.time < died.get(person_id, 9999)


def test_the_past_does_not_depend_on_how_far_the_run_goes():
    values = {"hiv.initial_share": 0.05}
    short, long = (finish(world(values, until=until)) for until in (2010, 2020))
    assert short.years == long.years[:6]
    assert short.infections == long.infections[: len(short.infections)]


@pytest.mark.slow
def test_partners_for_each_adult_do_not_drift_in_a_stable_population():
    stable = {"hiv.initial_share": 0, "life.expectancy": 40, "births.conception_per_act": 0.003}
    drifts = []
    for number in range(10):
        years = finish(world(stable, people=250, until=2100, number=number)).years
        partners = [
            2 * (y["casual_partnerships"] + y["steady_partnerships"]) / y["adults"] for y in years
        ]
        drifts.append(np.mean(partners[-30:]) - np.mean(partners[-60:-30]))
    assert_mean(drifts, 0)


def test_the_dead_are_freed_without_the_garbage_collector():
    def dead():
        return sum(isinstance(thing, Person) and not thing.alive for thing in gc.get_objects())

    gc.collect()
    gc.disable()
    before = dead()
    try:
        community = world({"life.expectancy": 15, "births.conception_per_act": 0.02}, until=2060)
        for year in years_of(community):
            if year == 2050:
                break
        held = dead() - before
    finally:
        gc.enable()
    deaths = sum(year.get("deaths", 0) for year in community.outcome.years)
    assert deaths > 100 and held < deaths / 5


def test_memory_is_flat_over_40_replicates():
    used = []
    gc.freeze()  # so that each replicate's collection need not walk over pytest
    tracemalloc.start()
    try:
        for number in range(40):
            replicate({"life.years_before_hiv": 1}, people=30, until=2007, number=number).simulate()
            assert gc.collect() < 100  # it also empties the lists of free tuples
            sys._clear_type_cache()  # Python keeps up to 4,096 attribute names there
            used.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
        gc.unfreeze()
    assert used[-1] - used[9] < 10_000  # one leaked replicate is several times this
