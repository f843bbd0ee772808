"""The sample's parts, each against a known answer or the whole community."""

from collections import Counter
from math import exp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from desim.engine.people import Person, Route
from desim.engine.processes.community.counted_people import CountedPeople
from desim.engine.processes.community.even_chances import EvenChances
from desim.engine.randomness import Stream
from desim.engine.sample.mixing import numbers_of_partners
from desim.engine.thresholds import Thresholds
from desim.study.run.shared_past import CAN_SHARE, simulate_sharing_the_past
from tests.support import add, assert_mean, assert_share, finish, replicate, sample, total, world

NO_HIV = {"hiv.transmission_per_act": 0, "fit.steer": False}
SMALL = {"model": "realistic", "whole": False, "country": "Zambia", "people": 300, "until": 2012}


def test_with_no_limit_on_partners_their_numbers_are_poisson():
    shares = numbers_of_partners(np.full(30, 3.0), losing=2.0)
    assert shares[:3] == pytest.approx([exp(-1.5), 1.5 * exp(-1.5), 1.125 * exp(-1.5)])


@pytest.fixture(scope="module")
def both():
    options = {"country": "India", "until": 1995}
    whole = world(NO_HIV, model="realistic", people=6000, **options)
    sampled = sample(NO_HIV, people=100, **options)
    return whole, finish(whole), sampled, finish(sampled)


@pytest.mark.xdist_group("both")
@pytest.mark.parametrize(
    "column", ["population", "births", "deaths", "steady_partnerships", "casual_partnerships"]
)
def test_the_counts_follow_the_whole_community(both, column):
    _, whole, _, sampled = both
    assert total(sampled, column) == pytest.approx(total(whole, column) * whole.scale, rel=0.1)


@pytest.mark.xdist_group("both")
@pytest.mark.parametrize("route", [Route.STEADY, Route.CASUAL])
def test_drawn_partners_are_as_old_and_as_active_as_those_in_the_whole_community(both, route):
    whole, _, sampled, _ = both
    sampled.year = whole.year = 1995
    real, drawn = [], []
    for woman in whole.people.values():
        for pair in woman.partnerships:
            if woman.female and pair.kind.route is route and 20 <= 1995 - woman.cohort < 30:
                kind = 1 + 2 * woman.habits.core  # near enough, for whom she meets
                twin = sampled.strangers.adult(
                    kind, 1995 - woman.cohort, False, Stream(woman.key, 1)
                )
                other = sampled.strangers.present_partner(route, twin, Stream(pair.other.key, 2))
                for found, man in ((real, pair.partner_of(woman)), (drawn, other)):
                    found.append((woman.cohort - man.cohort, man.habits.core))
    for differences in (np.array(drawn, float) - real).T:
        assert_mean(differences, 0)


def test_even_draws_make_the_expected_weight_of_people_to_within_one_of_them():
    community = sample(processes=[CountedPeople], country="Zambia", people=2000)
    woman = Person(1, community.year - 20.0, female=True)
    woman.adult = True
    community.draws.begin_year(from_outside=1e5)
    made = [each for key in range(1000) for each in community.draws.individuals(key, woman, 60)]
    weights = [weight for _, weight in made]
    assert len(weights) > 5 and abs(sum(weights) - 60_000) <= max(weights)


def test_a_year_without_infections_does_not_set_off_a_flood_of_individuals():
    community = sample(processes=[CountedPeople], country="Zambia", people=2000)
    woman = Person(1, community.year - 20.0, female=True)
    community.draws.begin_year(from_outside=0)
    made = [each for key in range(1000) for each in community.draws.individuals(key, woman, 60)]
    assert len(made) < 100 * community.draws.planned


def test_even_chances_keep_each_persons_own_and_give_the_expected_number():
    hazards, times = [0.1, 0.5, 2.0] * 20, Counter()
    for number in range(150):
        community = sample(processes=[EvenChances], country="Zambia", until=1975, number=number)
        happened = []
        thresholds = Thresholds(community, "test", happened.append).draw_evenly()
        people = dict(zip(add(community, len(hazards), age=30), hazards, strict=True))
        for person, hazard in people.items():
            thresholds.set_hazard(person, hazard)
        finish(community)
        assert abs(len(happened) - sum(1 - exp(-hazard) for hazard in hazards)) < 1
        times.update(people[person] for person in happened)
    for hazard in set(hazards):
        assert_share(times[hazard], 150 * 20, 1 - exp(-hazard))


EXTREMES = [
    "hiv.transmission_per_act", "art.coverage", "art.adherence", "care.dropout_rate",
    "care.testing_rate", "sex_work.share", "sex_work.years", "injecting.share", "injecting.years",
    "behaviour.between_men_share", "behaviour.seeking_women", "behaviour.acts_by_age",
    "life.male_share", "casual.leave_rate", "casual.seek_rate", "steady.seek_rate",
]  # fmt: skip


@settings(max_examples=6)
@given(
    st.sampled_from(["Lesotho", "Guyana", "Ukraine"]),
    st.fixed_dictionaries({}, optional=dict.fromkeys(EXTREMES, st.sampled_from([0, 0.05, 1]))),
)
def test_the_books_balance_exactly(country, values):
    outcome = finish(sample(values, country=country, people=100, until=1996))
    for before, row in zip(outcome.years, outcome.years[1:], strict=False):
        row = Counter(row)
        change = row["births"] - row["deaths"] + row["net_migration"]
        assert row["population"] - before["population"] == change
        assert row["plhiv"] - before["plhiv"] == row["new_infections"] - row["plhiv_lost"]
        assert 0 <= row["suppressed"] <= row["on_art"] <= row["diagnosed"] <= row["plhiv"]
        logged = [each.weight for each in outcome.infections if int(each.time) == row["year"]]
        assert sum(logged) == row["new_infections"]
    assert all(0 <= each.plhiv <= each.population for each in [*outcome.ages, *outcome.groups])


def test_a_scenario_that_does_nothing_changes_nothing_and_a_small_one_changes_little():
    idle = {"prep.coverage": {1995: 0.5}, "prep.efficacy": 0}
    slight = [{"condoms.use_steady": {2005: use}} for use in (0.11, 0.12)]
    baseline, same, *changed = replicate(
        {"condoms.use_steady": 0.1}, idle, *slight, **SMALL
    ).simulate()
    assert (same.infections, same.ages) == (baseline.infections, baseline.ages)
    once, twice = (total(baseline, "new_infections") - total(o, "new_infections") for o in changed)
    assert once > 0 and twice / once == pytest.approx(2, rel=0.1)


@pytest.mark.skipif(not CAN_SHARE, reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_sharing_the_past_gives_the_same_outcome():
    changes = [
        {"art.coverage": {2008: 0.05}},
        {"interruption.from": "2009-04"},
        {"vaccine.year": 2003},
        {"art.by_budget_from": 2010, "budget.yearly": 1e8},
        {"casual.seek_rate": 1},
        {"casual.seek_rate": {2008: 3}, "art.efficacy": {"2009-04": 0.5}},
        {"programmes.mine": {"coverage": {2009: 0.5}, "effects": {"hiv_mortality": 0.5}}},
    ]
    planned = replicate({}, *changes, **SMALL | {"people": 100})
    assert simulate_sharing_the_past(planned, lambda _: None) == planned.simulate()
