"""Each programme does nothing without coverage or efficacy, and more with more coverage."""

from functools import cache

import pytest

from desim.engine.people import Group, Route
from desim.engine.processes.prevention.prep import Prep
from desim.engine.reach import Reach, belongs
from desim.engine.wiring import processes_of
from desim.parameters.parameters import PROGRAMMES
from desim.parameters.sections.programme import Audience, Target
from tests.support import assert_share, finish, replicate, total, world, years_of

FROM = 1990
RUN = {"model": "realistic", "country": "Zimbabwe", "people": 250, "until": 1997, "fit_until": 1990}
# An epidemic that every programme has a hold on, and that has not run out of people.
BUSY = {
    "fit.steer": False,
    "hiv.transmission_per_act": 0.0015,
    "injecting.share": 0.1,
    "art.coverage": {1989: 0.4},
    "art.adherence": 0.2,
    "art.effect_in_lapse": 0,
    "resistance.chance": 0,
    "circumcision.coverage": 0,
    "circumcision.custom": 0,
    "circumcision.surveyed": 0,
    "vaccine.year": FROM,
    "vaccine.coverage": 0,
}
EFFICACY = {name: f"{name}.efficacy" for name in [*PROGRAMMES, "vaccine"] if name != "testing"}
EFFICACY["condoms"] = "condoms.gap_closed"
HEALTH = ["new_infections", "hiv_deaths", "population", "on_art", "resistant"]


@cache
def outcome(number=1, baseline=(), **change):
    settings = {
        key: {FROM: value} if key.endswith(("coverage", "budget")) else value
        for key, value in change.items()
    }
    [result] = replicate(BUSY | dict(baseline) | settings, number=number, **RUN).simulate()
    return result


def health(result):
    return result.infections, [[year.get(column, 0) for column in HEALTH] for year in result.years]


@pytest.mark.parametrize("name", [*PROGRAMMES, "vaccine"])
def test_a_programme_that_adds_no_coverage_changes_nothing(name):
    already = {f"{name}.coverage": {1985: 0.3}}
    planned = replicate(BUSY | already, {f"{name}.coverage": {FROM: 0.3}}, **RUN)
    baseline, again = planned.simulate()
    assert again == baseline
    assert outcome(**{f"{name}.coverage": 0, f"{name}.group": "young_women"}) == outcome()


@pytest.mark.parametrize("name", EFFICACY)
def test_a_programme_without_efficacy_only_costs_money(name):
    useless = ((EFFICACY[name], 0),)
    without, with_it = outcome(1, useless), outcome(1, useless, **{f"{name}.coverage": 0.8})
    assert health(with_it) == health(without)
    assert total(with_it, "cost") > total(without, "cost")


@pytest.mark.slow
@pytest.mark.parametrize("name", [*PROGRAMMES, "vaccine"])
def test_its_effect_grows_with_coverage(name):
    perfect = ((EFFICACY[name], 1),) if name in EFFICACY else (("art.adherence", 1),)

    def effect(coverage):
        runs = [outcome(n, perfect, **{f"{name}.coverage": coverage}) for n in range(1, 9)]
        if name == "testing":  # the infections that it averts are too few to see here
            return sum(total(run, "on_art") for run in runs)
        return -sum(total(run, "new_infections") for run in runs)

    assert effect(0) < effect(0.3) < effect(1)


@pytest.mark.parametrize("name", PROGRAMMES)
def test_spending_is_units_by_price_and_never_passes_the_budget(name):
    result = outcome(**{f"{name}.budget": 1e7, f"{name}.price": 100, "budget.cost_of_the_last": 1})
    assert total(result, f"{name}_cost") == pytest.approx(100 * total(result, f"{name}_units"))
    assert (
        0 < max(year.get(f"{name}_cost", 0) for year in result.years) * result.scale <= 1e7 + 0.01
    )


OF_HIV = (Target.WITH_HIV, Target.ON_ART, Target.PARTNERS)


@pytest.mark.parametrize(
    "group", [*(each for each in Target if each not in OF_HIV), {"sex": "male", "ages": [10, 14]}]
)
def test_a_programme_reaches_its_share_of_its_group_and_nobody_else(group):
    settings = {"prep.coverage": 0.6, "prep.group": group, "injecting.share": 0.1}
    settings["behaviour.between_men_share"] = 0.1
    community = world(settings | {"sex_work.share": 0.05}, **RUN | {"people": 1500, "until": 1977})
    finish(community)
    reach = Reach(community, "prep", serves=lambda person: True)
    reach.plan()
    whom = Audience.read(group)
    members = [p for p in community.people.values() if belongs(p, whom, community.clock.now)]
    covered = [person for person in community.people.values() if reach.covers(person)]
    assert covered and set(covered) <= set(members)
    assert_share(len(covered), len(members), 0.6)


def test_perfect_prep_for_sex_workers_protects_them_and_them_alone():
    change = {"prep.coverage": 1, "prep.efficacy": 1, "prep.group": "sex_workers"}
    result = outcome(1, (("sex_work.share", 0.05),), **change)
    later = [each for each in result.infections if each.time > FROM and each.route != Route.OUTSIDE]
    assert later and not [
        each for each in later if each.person_group == Group.SEX_WORKER and each.person_age < 50
    ]


def test_nobody_has_both_kinds_of_prep_while_others_have_neither():
    started = []
    processes = [
        *processes_of(replicate(**RUN).scenarios[0]),
        lambda world: started.append(Prep(world)) or started[0],
    ]
    settings = {"prep.coverage": 0.5, "long_acting_prep.coverage": 0.5}
    community = world(settings, processes, **RUN)
    next(years_of(community))
    [prep] = started
    assert {prep.oral.covers(p) + prep.injected.covers(p) for p in prep.oral.eligible()} == {1}


def test_prep_goes_first_to_those_at_higher_risk():
    community = world({"prep.coverage": 0.2}, **RUN | {"people": 2500, "until": 1977})
    finish(community)
    prep = Prep(community)
    prep.plan()
    people, now = prep.oral.eligible(), community.clock.now
    higher = {each for each in people if belongs(each, Audience.read("higher_risk"), now)}
    assert_share(sum(map(prep.oral.covers, people)), len(people), 0.2)
    expected = 3 * 0.2 / (1 + 2 * len(higher) / len(people))
    assert_share(sum(map(prep.oral.covers, higher)), len(higher), expected)
