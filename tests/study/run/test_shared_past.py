"""Forking a sample where its scenarios part gives what simulating each from the start does."""

import pytest

import desim
from desim.study.plan.baseline import Baseline
from desim.study.plan.plan import make_plan
from desim.study.plan.sizing import CAN_SHARE
from desim.study.run.shared_past import simulate_sharing_the_past

pytestmark = [
    pytest.mark.skipif(not CAN_SHARE, reason="only Linux shares the past"),
    pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning"),
]
EARLY_ART = {"art.coverage": {1988: 0.4, 1991: 0.5, 1992: 0.3}}
SCENARIOS = {
    "nothing": {},
    "from the start": {"sex_work.share": 0.05},
    "less ART": {"art.coverage": {1994: 0.1}},
    "budget": {"art.by_budget_from": 1994, "budget.yearly": 4e7},
    "aid": {"aid": {"cut": {1995: 0.6}, "share": 0.8}},
    "pause": {"interruption": {"from": "1994-11", "months": 5}},
    "prevention": {"prep.coverage": {1995: 0.5}, "vaccine.year": 1994},
    "behaviour": {"casual.seek_rate": {1995: "0.5 x baseline"}},
}


def assert_same_outcomes(names, **options):
    scenarios = [desim.Scenario(name, SCENARIOS[name]) for name in names]
    options |= {"people": 150, "until": 1996}
    replicate = make_plan(Baseline.resolve("Botswana", options), scenarios, options).replicate(1)
    progress = []
    forked, plain = simulate_sharing_the_past(replicate, progress.append), replicate.simulate()
    pairs = zip(["baseline", *names], forked, plain, strict=True)
    assert [name for name, one, other in pairs if one != other] == []
    assert progress == sorted(progress) and 0 < progress[-1] <= 1
    return dict(zip(["baseline", *names], plain, strict=True))


def test_every_kind_of_scenario_gives_the_same_outcome():
    outcomes = assert_same_outcomes(list(SCENARIOS), settings=EARLY_ART)
    assert [name for name in SCENARIOS if outcomes[name] == outcomes["baseline"]] == ["nothing"]


def test_so_does_a_baseline_with_a_change_to_its_own_future():
    settings = EARLY_ART | {"condoms.coverage": {1993: 0.8}}
    outcomes = assert_same_outcomes(["nothing", "aid"], settings=settings, fit_until=1990)
    assert outcomes["nothing"] == outcomes["baseline"] != outcomes["aid"]
