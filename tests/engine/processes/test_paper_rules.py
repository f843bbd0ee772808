"""Each rule of the paper's community against its known answer."""

from collections import Counter
from math import exp, pi, sqrt

import numpy as np
import pytest

from desim.engine.community.member import Partnership
from desim.engine.community.mother_to_child import MotherToChild
from desim.engine.community.orphans import Orphans
from desim.engine.community.paper.multiplied_hazard import MultipliedHazard
from desim.engine.core.events import ARRIVED, CAME_OF_AGE, CONCEIVED, LEFT
from desim.engine.core.person import Exit, Route
from desim.engine.lives.life import Life
from tests.support import (
    add,
    assert_count,
    assert_mean,
    assert_share,
    finish,
    total,
    world,
    years_of,
)

NO_DEATHS = {"life.expectancy": 150}


def lifetimes(infected):
    community = world({}, [Life, MultipliedHazard], people=0, until=2400)
    exits = []
    community.on(LEFT, lambda p: exits.append((community.clock.now - p.born, p.exit)))
    for baby in add(community, 5000):
        if infected:
            community.infect(baby, None, Route.OUTSIDE)
    finish(community)
    assert len(exits) == 5000
    return zip(*exits, strict=True)


def test_mean_lifetime_is_the_root_of_pi_over_2k():
    ages, _ = lifetimes(infected=False)
    assert_mean(ages, sqrt(pi / (2 / 2877)))


def test_hiv_multiplies_the_hazard_and_causes_only_the_added_deaths():
    ages, causes = lifetimes(infected=True)
    assert_mean(ages, sqrt(pi / (2 * 1.512 / 2877)))
    assert_share(causes.count(Exit.HIV_DEATH), 5000, 0.512 / 1.512)


def babies_of(community, mothers):
    for mother in mothers:
        community.give_birth(mother, 0)
    return [mother.dependants[0] for mother in mothers]


def test_mothers_infect_at_birth_and_by_two_years_of_breastfeeding():
    community = world({}, [MotherToChild], people=0)
    mothers = add(community, 6000, age=25)
    for mother in mothers:
        community.infect(mother, None, Route.OUTSIDE)
    babies_of(community, mothers)
    routes = Counter(infection.route for infection in finish(community).infections)
    assert_share(routes["birth"], 6000, 0.225)
    escape = (exp(-0.06) - exp(-0.14)) / 0.08
    assert_share(routes["breastfeeding"], 6000 - routes["birth"], 1 - escape)


def orphaned(settings, count, until):
    community = world(settings, [Orphans], people=0, until=until)
    for woman in add(community, 2000, age=30):
        community.announce(CAME_OF_AGE, woman)
    mothers = add(community, count, age=25)
    babies = babies_of(community, mothers)
    for mother in mothers:
        community.remove(mother, Exit.DEATH)
    finish(community)
    return community, babies


def test_a_rate_of_adoption_is_a_rate_and_not_a_yearly_probability():
    settings = {"orphans.adoption_rate": [0.2, 0.8], "orphans.infant_death_rate": 0}
    _, babies = orphaned(settings, 4000, until=1997)
    assert_share(sum(baby.carer is not None for baby in babies), 4000, 1 - exp(-0.5 * 2))


def test_motherless_infants_and_children_bear_their_extra_hazards():
    settings = {"orphans.adoption_rate": 0, "orphans.infant_death_rate": 0.2}
    community, babies = orphaned(settings, 4000, until=2005)
    alive = sum(baby.alive for baby in babies)
    assert_share(alive, 4000, exp(-0.2 * 2 - 0.02 * 8))
    assert community.outcome.years[-1]["orphans"] == alive


def test_birth_follows_conception_by_nine_months_unless_the_mother_dies():
    community = world({"births.conception_per_act": 0.01, **NO_DEATHS}, until=2005)
    conceived, waits = {}, []

    def conceive(woman):
        assert woman not in conceived
        conceived[woman] = community.clock.now

    def born(baby):
        assert baby.carer.alive
        waits.append(community.clock.now - conceived.pop(baby.carer))

    community.on(CONCEIVED, conceive)
    community.on(ARRIVED, born)
    finish(community)
    assert len(waits) > 100 and waits == pytest.approx([0.75] * len(waits))


def test_behaviours_have_their_shares():
    community = world({"behaviour.between_men_share": 0.1, "sex_work.share": 0.05}, people=12000)
    next(years_of(community))
    adults = [person for person in community.people.values() if person.adult]
    men = [person.habits for person in adults if not person.female and person.habits]
    women = [person for person in adults if person.female]
    assert_share(sum(not p.habits and not p.most_clients for p in adults), len(adults), 0.1)
    assert_share(sum(bool(p.habits and not p.habits.casual) for p in adults), len(adults), 0.1)
    assert_share(sum(bool(p.most_clients) for p in women), len(women), 0.05)
    assert_share(sum(h.with_men_as_a_man for h in men), len(men), 0.1)
    assert_share(sum(not h.with_other_sex for h in men), len(men), 0.08)


def test_partnerships_keep_the_rules_of_each_behaviour():
    settings = {"behaviour.between_men_share": 0.2, "injecting.share": 0.2, "steady.seek_rate": 1}
    community, seen = world(settings, people=400, until=2015), Counter()
    for _ in years_of(community):
        for person in community.people.values():
            by_route = {route: [] for route in Route}
            for pair in person.partnerships:
                other = pair.partner_of(person)
                assert other.alive and other.adult and pair in other.partnerships
                by_route[pair.kind.route].append(pair)
                seen[pair.kind.route, person.female == other.female] += 1
                if pair.kind.route is not Route.NEEDLE:
                    habits = person.habits
                    same_sex = person.female == other.female
                    assert habits.with_men_as_a_man if same_sex else habits.with_other_sex
            steady, casual = by_route[Route.STEADY], by_route[Route.CASUAL]
            assert len(steady) <= 1
            if person.habits:
                acts = sum(map(Partnership.acts_a_year, steady + casual))
                assert acts <= person.habits.wanted_acts + 1e-9
                assert person.habits.casual or not casual
    assert len(seen) == 6


def test_casual_partners_of_someone_steady_weigh_one_over_faithfulness():
    settings = {"steady.faithfulness": 10, "behaviour.casual_acts": 120, "steady.seek_rate": 1}
    community = world(settings, until=2005)
    finish(community)
    offers = [
        sorted(pair.kind.acts_offered(person) for pair in person.partnerships)
        for person in community.people.values()
        if Counter(pair.kind.route for pair in person.partnerships) == {"steady": 1, "casual": 2}
    ]
    assert offers and np.allclose(offers, [10, 10, 100])


def test_casual_partnerships_end_at_the_sum_of_both_leaving_rates():
    settings = {"casual.leave_rate": 0.4, "casual.seek_rate": 1, **NO_DEATHS}
    community = world(settings, people=1000, until=2005)
    pairs, ended, at_risk = [], 0, 0
    for _ in years_of(community):
        pairs = [pair for pair in pairs if pair.seeker.alive and pair.other.alive]
        at_risk += len(pairs)
        ended += sum(pair not in pair.seeker.partnerships for pair in pairs)
        pairs = [
            pair
            for person in community.people.values()
            for pair in person.partnerships
            if pair.kind.route is Route.CASUAL and pair.seeker is person
        ]
    assert_share(ended, at_risk, 1 - exp(-0.8))


def test_hiv_arrives_at_the_end_of_2005_with_the_chance_given():
    outcome = finish(
        world({"hiv.initial_share": 0.1, "life.years_before_hiv": 1}, people=4000, until=2005)
    )
    [year] = outcome.years
    assert_count(year["plhiv"], 0.1 * year["population"])
    assert year["plhiv"] == total(outcome, "new_infections")
