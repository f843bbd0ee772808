import numpy as np
import pandas as pd
import pytest
from scipy import stats

import desim
from desim.parameters.parameters import catalogue
from desim.parameters.scenarios import resolve
from desim.study.analyse.sensitivity import sensitivity
from desim.study.plan.baseline import Baseline
from desim.study.plan.plan import make_plan


def plan(replicates, *others, model="realistic", **options):
    options |= {"uncertainty": True, "replicates": replicates, "model": model}
    return make_plan(Baseline.resolve("Malawi", options), others, options)


def test_a_replicate_keeps_its_draw_when_more_are_added_but_not_under_another_seed():
    assert plan(3).replicate(3).scenarios == plan(70).replicate(3).scenarios
    assert plan(3).replicate(3).scenarios != plan(3, seed=2).replicate(3).scenarios


def test_draws_follow_the_stated_range_and_peak_at_the_default():
    drawn = plan(256).draws.numbers["condoms.efficacy"]
    expected = stats.triang((0.8 - 0.6) / (0.96 - 0.6), loc=0.6, scale=0.96 - 0.6)
    assert stats.kstest(drawn, expected.cdf).statistic <= 1.01 / 256  # one in each equal slice


def test_scenarios_share_a_draw_and_what_was_set_or_is_unused_is_not_drawn():
    scenario = desim.Scenario("s", {"prep.coverage": {2030: 0.5}, "condoms.efficacy": 0.8})
    planned = plan(4, scenario, settings={"art.efficacy": 0.95})
    baseline, other = planned.replicate(2).scenarios
    assert baseline.prep.efficacy == other.prep.efficacy != 0.7
    assert baseline.course == other.course and baseline.condoms == other.condoms
    assert not {"art.efficacy", "condoms.efficacy", "needles.price"} & planned.draws.ranges.keys()


@pytest.mark.parametrize("model", ["realistic", "paper"])
def test_every_draw_is_a_valid_value(model):
    planned = plan(32, model=model, settings={"vaccine.year": 2030, "art.coverage": 0.5})
    for number in range(1, 33):
        values = planned.draws.lay_over(planned.baseline.values, number)
        assert all(catalogue()[key].read(value) == value for key, (value, _) in values.items())
        resolve.assemble(planned.baseline.model, values)


def test_the_driver_of_a_known_answer_is_found_and_chance_is_told_apart():
    random = np.random.default_rng(1)
    draws = {key: random.random(400).tolist() for key in "abcdef"}
    answer = pd.Series(draws["c"]) * -1 + random.random(400)  # half of its variance is chance
    found = sensitivity({"draws": draws}, answer)
    assert [each["key"] for each in found["drivers"] if each["clear"]] == ["c"]
    assert found["drivers"][0]["correlation"] == pytest.approx(-0.7, abs=0.08)
    assert found["share_explained"] == pytest.approx(0.5, abs=0.1)


@pytest.mark.slow
def test_a_price_drives_the_cost_and_a_scenario_that_does_nothing_still_averts_nothing(cli):
    nothing = desim.Scenario("nothing", {"vaccine.year": 2007, "vaccine.efficacy": 0})
    small = {"model": "paper", "people": 200, "until": 2009, "jobs": 1, "replicates": 16}
    result = desim.compare(nothing, "Botswana", uncertainty=True, out="run", **small)
    found = desim.load("run").summary()["scenarios"][1]["uncertainty"]
    assert (found["infections_averted"]["low"], found["infections_averted"]["high"]) == (0, 0)
    assert found["extra_cost"]["drivers"][0]["key"] == "vaccine.price"
    assert "vaccine.price" in result.report()
    ran = cli(
        "run", "--uncertainty", "--people", 30, "--replicates", 8, "--until", 1992, "--jobs", 1
    )
    assert "What moves the answer most" in ran.out
