"""Compiling the engine, and its clock's short cuts, change nothing but the speed."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from desim import compiled
from desim.engine import world
from desim.parameters.parameters import PROGRAMMES
from tests.support import replicate

EVERY_PROGRAMME = {f"{name}.coverage": {2005: 0.4} for name in PROGRAMMES} | {"vaccine.year": 2010}
BY_BUDGET = {"art.by_budget_from": 2008, "vaccine.year": "random"}


@pytest.mark.parametrize("clock", ["own", "simpy"])
def test_plain_python_and_plain_simpy_give_the_very_same_outcomes(clock):
    replicates = [
        replicate({}, EVERY_PROGRAMME, model="realistic", country="Lesotho", until=2030),
        replicate({"hiv.initial_share": 0.05}, BY_BUDGET, people=200, until=2040),
    ]
    ran = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("plain_simpy.py"), clock],
        input=pickle.dumps(replicates),
        env=os.environ | {compiled.SWITCH: "1"},
        capture_output=True,
    )
    assert not ran.returncode, ran.stderr.decode()
    expected = [each.simulate() for each in replicates]
    assert all(len(outcome.infections) > 50 for each in expected for outcome in each)
    assert pickle.loads(ran.stdout) == expected


def test_the_build_is_in_use_exactly_when_it_is_said_to_be():
    assert world.__file__.endswith(".py") == bool(compiled.why_interpreted())


def test_a_build_is_passed_over_once_the_source_has_changed(tmp_path, monkeypatch):
    why = compiled.why_interpreted.__wrapped__
    monkeypatch.setattr(compiled, "PACKAGE", tmp_path)
    monkeypatch.delenv(compiled.SWITCH, raising=False)
    for folder in ("engine", compiled.BUILT):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "engine/rule.py").write_text("RATE = 1")
    assert "C compiler" in why()
    (tmp_path / compiled.BUILT / compiled.STAMP).write_text(compiled.digest())
    assert why() == ""
    (tmp_path / "engine/rule.py").write_text("RATE = 2")
    assert "has changed" in why()
