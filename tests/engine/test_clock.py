"""The clock takes short cuts through SimPy, and must come out at the same place."""

import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

from desim.engine.clock import Clock

WAITS = st.lists(st.sampled_from([0, 1 / 64, 0.5, 1]) | st.floats(0, 2), max_size=6)


@given(st.lists(WAITS, max_size=8))
def test_processes_wake_at_the_same_times_and_in_the_same_order_as_in_plain_simpy(plans):
    def sleeper(name, waits, env, wait, log):
        for years in waits:
            yield wait(years)
            log.append((env.now, name))

    plain, clock, expected, seen = (
        simpy.Environment(2000),
        Clock(2000, horizon=2004, people=10_000),
        [],
        [],
    )
    for name, waits in enumerate(plans):
        plain.process(sleeper(name, waits, plain, plain.timeout, expected))
        clock.start(sleeper(name, waits, clock, clock.wait, seen))
    plain.run(until=2004)
    for _ in range(4):
        clock.run_year()
    assert seen == expected


def test_an_overdue_call_happens_at_once_and_one_past_the_horizon_never():
    clock, called = Clock(2000, horizon=2001, people=1), []
    for years in (-5, 0.5, 1):
        clock.call_after(years, lambda years: called.append((years, clock.now)), years)
    clock.run_year()
    assert clock.events == 2
    assert called == [(-5, 2000), (0.5, 2000.5)]


def test_a_fault_in_a_process_is_not_swallowed():
    def faulty():
        yield clock.wait(0.5)
        raise KeyError

    clock = Clock(2000, horizon=2001, people=1)
    clock.start(faulty())
    with pytest.raises(KeyError):
        clock.run_year()
