"""The default model's demography and whole community, each rule against its known answer."""

from math import exp

import numpy as np
import pytest

from desim.countries.demography import FEMALE, FIRST_YEAR, Demography
from desim.engine.community.mother_to_child import MotherToChild
from desim.engine.core.events import CAME_OF_AGE
from desim.engine.core.person import Route
from desim.engine.lives.life import Life
from desim.engine.lives.pregnancy import ByAge, Pregnancy
from desim.engine.prevention.own_programmes import OwnProgrammes
from tests.support import (
    add,
    assert_count,
    assert_mean,
    assert_share,
    finish,
    replicate,
    total,
    world,
)

pytestmark = pytest.mark.xdist_group("grown")


def nation(settings=None, processes=None, **options):
    usual = {"model": "realistic", "country": "Botswana", "people": 1, "until": 2000}
    return world(settings, processes, **usual | options)


def test_people_die_at_the_uns_rates_for_their_age_and_year():
    community = nation(processes=[Life], country="India", until=1994)
    women = add(community, 6000, age=50.5)
    finish(community)
    rates = Demography.load("IND").death_rates
    hazard = sum(rates(1974 + n)[FEMALE, 50 + n] * (0.5 if n in (0, 20) else 1) for n in range(21))
    assert_share(sum(woman.alive for woman in women), 6000, exp(-hazard))


def test_aids_deaths_are_taken_out_of_the_background():
    background = nation().calibration.vital.background_deaths[:, FEMALE, 37]
    assert background[1980 - FIRST_YEAR] == pytest.approx(0.004, abs=0.0005)
    assert background[2000 - FIRST_YEAR] < 0.005  # the UN's rate is 0.016


def test_women_bear_the_uns_number_of_children():
    community = nation(processes=[lambda world: Pregnancy(world, ByAge(world))], until=2015)
    women = add(community, 2000, age=15)
    for woman in women:
        woman.adult = True
        community.announce(CAME_OF_AGE, woman)
    finish(community)
    fertility = community.calibration.vital.fertility
    expected = sum(fertility[1960 + age - FIRST_YEAR, age] for age in range(55))
    assert_mean([len(woman.dependants) for woman in women], expected)


@pytest.mark.slow
@pytest.mark.parametrize("country", ["Guyana", "Australia"])
def test_with_migration_the_population_follows_the_un(country):
    no_sex = {"behaviour.abstinent_share": 1, "behaviour.monogamous_share": 0}
    outcomes = [  # one alone is out by 3% by chance
        finish(nation(no_sex, country=country, people=3000, until=2020, number=number))
        for number in range(1, 5)
    ]
    un = Demography.load(nation(country=country).country.place.iso3).population(2020.5)
    populations = [each.years[-1]["population"] * each.scale for each in outcomes]
    assert np.mean(populations) == pytest.approx(un, rel=0.05)


@pytest.mark.parametrize(
    ("group", "effect", "left"),
    [
        ("pregnant_women", "transmission", 0.5),
        ("everyone", "transmission", 0.5),
        ({"ages": [0, 1]}, "acquisition", 0.5),
        ("sex_workers", "transmission", 1),
    ],
)
def test_users_own_programmes_act_on_transmission_at_birth(group, effect, left):
    settings = {
        "programmes.mine": {"coverage": 1, "group": group, "effects": {effect: 0.5}},
        "mothers.at_birth": 0.8,
        "mothers.at_birth_by_cd4": [1] * 7,
    }
    community = nation(settings, [OwnProgrammes, MotherToChild], until=1975, fit_until=1990)
    community.run(1976)
    mothers = add(community, 1000, age=25)
    for mother in mothers:
        community.infect(mother, None, Route.OUTSIDE)
        community.give_birth(mother, 0)
    expected = 0.8 * left * community.calibration.mother_to_child(1975)
    assert_share(sum(bool(each.dependants[0].infection) for each in mothers), 1000, expected)


@pytest.fixture(scope="module")
def grown():
    settings = {"sex_work.share": 0.03, "sex_work.years": 5, "injecting.share": 0.02}
    community = nation(settings, country="Lesotho", people=4000, until=2005)
    finish(community)
    return community


def test_sex_work_and_injecting_are_spells_that_give_the_shares_asked_for(grown):
    community = grown
    adults = [p for p in community.people.values() if 15 <= 2005 - p.cohort < 50]
    women = [person for person in adults if person.female]
    # The shares are set for an even spread of ages; a young country has somewhat more.
    assert 0.03 < np.mean([bool(woman.most_clients) for woman in women]) < 0.05
    assert 0.014 < np.mean([bool(person.injector) for person in adults]) < 0.03


def test_men_are_older_than_their_partners_and_nobody_starts_before_15(grown):
    community = grown
    gaps = {Route.STEADY: [], Route.CASUAL: [], Route.NEEDLE: []}
    for woman in filter(lambda person: person.female, community.people.values()):
        for pair in woman.partnerships:
            assert community.clock.now - woman.born >= 15
            gaps[pair.kind.route].append(woman.born - pair.partner_of(woman).born)
    assert 2 < np.mean(gaps[Route.CASUAL]) < np.mean(gaps[Route.STEADY]) < 7


def test_a_whole_community_has_the_calibrations_infections(grown):
    calibration = grown.calibration
    expected = calibration.series["new_infections"][
        calibration.row(1990) : calibration.row(2006)
    ].sum()
    assert_count(total(grown.outcome, "new_infections"), expected / grown.outcome.scale)
    assert total(grown.outcome, "imported") < 0.2 * total(grown.outcome, "new_infections")


def test_a_whole_community_follows_the_calibrations_prevalence_and_art(grown):
    series, row, last = (
        grown.calibration.series,
        grown.calibration.row(2005),
        grown.outcome.years[-1],
    )
    assert_share(last["plhiv_15_49"], last["population_15_49"], series["prevalence_15_49"][row])
    coverage = series["on_art"][row] / series["plhiv"][row]
    assert last["on_art"] == pytest.approx(coverage * last["plhiv"], abs=3)  # one in each group


def test_a_scenario_replays_the_fit_and_so_keeps_its_effect():
    options = {"model": "realistic", "country": "Lesotho", "people": 800, "until": 2005}
    idle = {"vaccine.year": 1995, "vaccine.efficacy": 0}
    baseline, safer, same = replicate(
        {}, {"condoms.use_casual": {1995: 1}}, idle, **options
    ).simulate()
    assert [year["factor"] for year in safer.years] == [year["factor"] for year in baseline.years]
    assert baseline.years[:5] == safer.years[:5]
    assert total(safer, "new_infections") < 0.8 * total(baseline, "new_infections")
    assert same.infections == baseline.infections
