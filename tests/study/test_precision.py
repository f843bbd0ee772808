import pytest

import desim
from desim.study.analyse import precision
from tests.support import files_in

SMALL = {"model": "paper", "people": 60, "until": 2008, "jobs": 1, "replicates": 2}


def test_replicates_are_added_until_the_headline_is_precise_enough(tmp_path):
    result = desim.run("Botswana", precision="10%", out=tmp_path / "one", **SMALL)
    replicates = result.record["replicates"]
    assert replicates > 6 and result.summary()["precision"]["reached"] <= 0.1
    assert result.to_csv() == desim.run("Botswana", **SMALL | {"replicates": replicates}).to_csv()
    for _ in range(2):  # the second finds it finished
        desim.run("Botswana", precision="10%", out=tmp_path / "two", **SMALL | {"jobs": 2})
        assert files_in(tmp_path / "two") == files_in(tmp_path / "one")


def test_it_stops_at_its_limit_and_says_so(monkeypatch):
    monkeypatch.setattr(precision, "MOST_FOR_PRECISION", 8)
    summary = desim.run("Botswana", precision=0.001, **SMALL).summary()
    assert summary["replicates"] == 8 and "limit of 8" in summary["warnings"][-1]


def test_a_scenario_that_does_nothing_is_precise_at_once():
    result = desim.compare(desim.Scenario("same"), "Botswana", precision=0.01, **SMALL)
    assert result.record["replicates"] == 6


@pytest.mark.parametrize("given", ["0", "5", "much", "-1%"])
def test_a_precision_that_is_no_share_is_refused(cli, given):
    assert cli("run", f"--precision={given}").refused("--precision", "5%")
