"""The clock is SimPy's own environment, with an end."""

import re
from pathlib import Path

import pytest

from desim import engine
from desim.engine.core.clock import Clock


def test_an_overdue_call_happens_at_once_and_one_past_the_horizon_never():
    clock, called = Clock(2000, horizon=2001), []
    for years in (-5, 0.5, 1):
        clock.call_after(years, lambda years: called.append((years, clock.now)), years)
    clock.run()
    assert called == [(-5, 2000), (0.5, 2000.5)]


def test_a_process_that_waits_past_the_horizon_never_wakes():
    def sleeper():
        for years in (0.25, 5):
            yield clock.wait(years)
            woke.append(clock.now)

    clock, woke = Clock(2000, horizon=2001), []
    clock.process(sleeper())
    clock.run()
    assert woke == [2000.25]


def test_a_fault_in_a_process_is_not_swallowed():
    def faulty():
        yield clock.wait(0.5)
        raise KeyError

    clock = Clock(2000, horizon=2001)
    clock.process(faulty())
    with pytest.raises(KeyError):
        clock.run()


def test_the_engine_touches_nothing_private_in_simpy():
    source = "".join(file.read_text() for file in Path(engine.__file__).parent.rglob("*.py"))
    assert not re.search(r"\._(queue|value|ok|eid|now|delay)\b", source)
