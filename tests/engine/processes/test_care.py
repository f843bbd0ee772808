"""The course of infection and the cascade of care, each rule against its known answer."""

from collections import Counter
from itertools import product
from math import exp, inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from desim.engine.people import Infection, Route
from desim.engine.processes.care.adherence import Adherence
from desim.engine.processes.care.cascade import Cascade
from desim.engine.processes.care.patients import ART_STARTED
from desim.engine.processes.care.steered_cascade import SteeredCascade
from desim.engine.processes.virus.cd4 import Cd4Course
from desim.engine.rules.care_steering import multiplier_for, number_at, shares_by_group
from desim.engine.steering import CareSteering
from tests.support import add, assert_share, finish, world, years_of

STAYS_ON = {"care.dropout_rate": 0, "care.hard_to_reach": 0}
ALL_TREATED = STAYS_ON | {"art.coverage": 1, "care.testing_rate": 5, "art.rises_gradually": False}
NO_DEATHS = {"course.death_rates": 0, "art.first_year_deaths": 0, "art.later_deaths": 0}
CARE = [Cd4Course, SteeredCascade, Adherence]


def nation(settings, processes, until):
    return world(settings, processes, model="realistic", country="Botswana", people=0, until=until)


def infected(community, count, age=30, female=True):
    people = add(community, count, age, female)
    for person in people:
        person.adult = age >= 15
        community.infect(person, None, Route.OUTSIDE)
    return people


def unsteered(settings, until):
    """The cascade at its own rates."""
    started = []
    community = nation(settings, [lambda w: started.append(Cascade(w)) or started[0]], until)
    [cascade] = started
    community.care = CareSteering(treating=(0.0,) * 3)
    cascade.read_rates()
    community.events.new_year.append(
        lambda: [cascade.retime(person) for person in community.infected.values()]
    )
    return community, cascade


def test_people_are_diagnosed_and_linked_at_the_rates_given():
    rates = STAYS_ON | {"care.testing_rate": 0.3, "care.linking_rate": 1}
    community, _ = unsteered(rates, until=1977)
    people = infected(community, 3000)
    outcome = community.tally
    finish(community)
    assert_share(sum(p.infection.diagnosed for p in people), 3000, 1 - exp(-0.9))
    both = 1 - (exp(-0.9) - 0.3 * exp(-3)) / 0.7
    assert_share(sum(p.infection.on_art for p in people), 3000, both)
    assert outcome.stocks["on_art"] == sum(p.infection.on_art for p in people)


@pytest.mark.parametrize(("female", "dropout"), [(True, 0.3), (False, 0.36)])
def test_patients_drop_out_and_return_at_the_rates_given(female, dropout):
    rates = {"care.dropout_rate": 0.3, "care.return_rate": 0.5, "care.dropout_at_first": 1}
    community, cascade = unsteered(STAYS_ON | rates, until=1977)
    people = infected(community, 3000, female=female)
    for person in people:
        cascade.learn_status(person)
        cascade.offer_art(person)
    finish(community)
    off = dropout / (dropout + 0.5) * (1 - exp(-3 * (dropout + 0.5)))
    assert_share(sum(not p.infection.on_art for p in people), 3000, off)


def test_the_first_cd4_state_lasts_as_in_spectrum():
    community = nation({"course.first_cd4": [100] + [0.001] * 6} | NO_DEATHS, [Cd4Course], 1978)
    people = infected(community, 3000, age=30)
    finish(community)
    assert_share(sum(person.infection.cd4 == 0 for person in people), 3000, exp(-4 * 0.184))


def test_children_infected_at_birth_have_their_own_course():
    community = nation(
        {"course.slow_median_survival": 100, "art.later_deaths": 0}, [Cd4Course], 1976
    )
    babies = add(community, 4000)
    for baby in babies:
        community.infect(baby, None, Route.BIRTH)
    finish(community)
    assert_share(sum(baby.alive for baby in babies), 4000, 0.57 * exp(-1.52 * 2) + 0.43)


@pytest.mark.parametrize("year", [1998, 2025])
def test_art_never_raises_the_hazard_of_death_and_stopping_never_lowers_it(year):
    community = nation({}, [Cd4Course], until=2030)
    course, community.date = Cd4Course(community), year
    states = product([2, 30, 70], [True, False], range(7), [0, 1], [0.5, 1], [0, 3], [1, 2])
    for age, female, cd4, regained, effect, years, spell in states:
        [person] = add(community, 1, age, female)
        history = {"cd4": cd4, "lowest_cd4": min(cd4 + regained, 6)}

        def hazard(person=person, history=history, **state):
            return course.rate_of_death(person, Infection(Route.OUTSIDE, False, **history, **state))

        on = hazard(on_art=True, art_effect=effect, art_spells=spell, checks_this_spell=years)
        assert on <= hazard(art_spells=spell) > 0
        assert years or on <= hazard(art_spells=spell - 1) > 0


@pytest.mark.parametrize(("until", "states"), [(1981, 1), (1990, 2)])
def test_suppression_halts_the_decline_and_regains_a_state_and_years_later_another(until, states):
    settings = ALL_TREATED | NO_DEATHS | {"art.adherence": 1}
    community = nation(settings, CARE, until=until)
    patients = infected(community, 200)
    next(years_of(community))
    lowest = [patient.infection.lowest_cd4 for patient in patients]
    finish(community)
    assert [patient.infection.cd4 for patient in patients] == [max(n - states, 0) for n in lowest]


def test_after_a_pause_begins_the_virus_is_back_in_three_weeks_and_patients_resume_at_its_end():
    pause = {"interruption.from": "1978-04", "interruption.months": 3, "interruption.share": 0.5}
    community = nation(ALL_TREATED | NO_DEATHS | pause | {"art.adherence": 1}, CARE, until=1978)
    patients, seen = infected(community, 1000), {}

    def look(day):
        seen[day] = [
            sum(patient.infection.on_art for patient in patients),
            sum(patient.infection.art_effect == 1 for patient in patients),
        ]

    for day in (-1, 20, 22, 92):
        community.clock.call_at(1978.25 + day / 365.25, look, day)
    finish(community)
    assert seen[-1] == seen[92] == [1000, 1000] and seen[20][1] == 1000
    assert seen[20][0] == seen[22][0] == seen[22][1]
    assert_share(seen[22][0], 1000, 0.5)


def test_while_art_is_rationed_the_sickest_start_first():
    settings = STAYS_ON | {"art.coverage": {1983: 0.05}, "care.diagnosed_share": 0.9}
    community, states = nation(settings, CARE, until=1983), Counter()
    community.events.on(ART_STARTED, lambda person: states.update([person.infection.cd4 >= 4]))
    infected(community, 2000)
    finish(community)
    assert states[True] > 4 * states[False]


@pytest.mark.parametrize("triage", [False, True])
def test_a_cut_falls_by_chance_unless_triage_is_asked_for(triage):
    cut = {"art.coverage": {1950: 1, 1977: 1, 1978: 0.5}, "care.triage": triage, "art.recovery": 0}
    community = nation(ALL_TREATED | NO_DEATHS | cut, CARE, until=1978)
    sick, kept = [p for p in infected(community, 3000) if p.infection.cd4 >= 2], []
    community.clock.call_at(1978.001, lambda _: kept.extend(p.infection.on_art for p in sick), None)
    finish(community)
    if triage:
        assert all(kept)
    else:
        assert_share(sum(kept), len(sick), 0.5)


@pytest.mark.parametrize(("dolutegravir", "chance"), [(0, 0.4), (1, 0.4 * 0.077)])
def test_resistance_is_rarer_on_dolutegravir(dolutegravir, chance):
    lapsing = {"art.adherence": 0, "resistance.on_dolutegravir": dolutegravir}
    community = nation(ALL_TREATED | NO_DEATHS | lapsing, CARE, until=1976)
    patients = infected(community, 3000)
    finish(community)
    checked = [patient.infection for patient in patients if patient.infection.checks == 1]
    assert_share(sum(each.resistant for each in checked), len(checked), chance)


def test_older_resistance_does_not_count_against_dolutegravir():
    settings = {"art.adherence": 1, "resistance.on_dolutegravir": {1980: 1}}
    settings |= {"resistance.second_line_rate": 0}
    community = nation(ALL_TREATED | NO_DEATHS | settings, CARE, until=1981)
    patients = infected(community, 50)
    for patient in patients:
        patient.infection.resistant = True
    suppressed = {y: sum(p.infection.is_suppressed for p in patients) for y in years_of(community)}
    assert (suppressed[1979], suppressed[1981]) == (0, 50)


turns = st.lists(st.tuples(st.floats(-20, 20) | st.sampled_from([-inf, inf]), st.floats(0.1, 4)))


@given(st.floats(0, 50), st.floats(0, 50), turns)
def test_wanting_more_never_gives_a_lower_multiplier(one, other, turns):
    few, many = (multiplier_for(wanted, turns, 0.5) for wanted in sorted([one, other]))
    assert few[0] <= many[0] and few[1] <= many[1]


def test_the_multiplier_gives_the_number_wanted():
    turns = [(n / 10 - 5, 1.0) for n in range(100)]
    for wanted in (3, 50, 97):
        multiplier, number = multiplier_for(wanted, turns, 0.5)
        assert number == number_at(multiplier, turns) == wanted


shares = st.floats(0.01, 0.99)


@given(st.floats(0, 1), st.tuples(shares, shares, shares), st.tuples(*[st.floats(1, 99)] * 3))
def test_the_groups_shares_come_to_the_national_one(national, pattern, people):
    found = shares_by_group(national, pattern, people)
    assert all(0 <= share <= 1 + 1e-9 for share in found)
    mean = sum(share * n for share, n in zip(found, people, strict=True)) / sum(people)
    assert mean == pytest.approx(national)
