"""Simulating the scenarios' shared past only once, where the system can copy a process.

A running SimPy environment cannot be copied, but a whole process can. The results are the same
bytes as without it. Only a worker may call this: a process with busy threads cannot safely fork.
"""

import os
import pickle
import signal
import sys
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import TypeVar

from desim.engine.core.events import YEAR_ENDED
from desim.engine.core.outcome import Outcome
from desim.engine.core.trace import Trace
from desim.engine.core.world import World
from desim.engine.replicate import Replicate, collector_paused, release
from desim.parameters.parameters import Parameters
from desim.parameters.scenarios.divergence import first_difference
from desim.study.plan.sizing import CAN_SHARE

T = TypeVar("T")


class CopyDiedError(Exception):
    """The copy of a worker was killed."""


def simulate_sharing_the_past(
    replicate: Replicate, on_progress: Callable[[float], None]
) -> list[Outcome]:
    baseline, *others = replicate.scenarios
    start, end = baseline.start_year, replicate.last_year + 1
    parts_at = [min(max(first_difference(baseline, other), start), end) for other in others]
    if not CAN_SHARE or all(year == start for year in parts_at):
        return replicate.simulate(on_progress)

    first_parting = min(year for year in parts_at if year > start)
    years_in_all = max(parts_at) - start + sum(end - year for year in [first_parting, *parts_at])
    years_done = 0

    def count_a_year(_: int) -> None:
        nonlocal years_done
        years_done += 1
        on_progress(min(years_done / years_in_all, 1))

    def begin(parameters: Parameters, followed: Trace | None) -> World:
        world = replicate.begin(parameters, followed)
        world.on(YEAR_ENDED, count_a_year)
        return world

    def finish_baseline() -> tuple[Outcome, Trace]:
        outcome, past.trace.followed = past.run(), None
        return outcome, past.trace

    def finish(world: World, scenario: Parameters) -> Outcome:
        world.scenario, world.trace.followed = scenario, trace
        return world.run()

    with collector_paused():
        past = begin(baseline, replicate.trace_of_reference())
        past.run(first_parting)
        # The baseline goes first, since the others replay it.
        outcomes: dict[int, Outcome] = {}
        outcomes[0], trace = _in_a_copy(finish_baseline)
        years_done += end - first_parting
        for year, index in sorted(zip(parts_at, count(1))):
            scenario = replicate.scenarios[index]
            world = begin(scenario, trace) if year == start else past
            world.run(year)
            outcomes[index] = _in_a_copy(partial(finish, world, scenario))
            years_done += end - year
        release(past)
    return [outcomes[index] for index in sorted(outcomes)]


def _in_a_copy(work: Callable[[], T]) -> T:
    """Do some work in a copy of this process, and leave this one as it was."""
    assert sys.platform != "win32"
    reading, writing = os.pipe()
    if (copy := os.fork()) == 0:
        try:
            os.close(reading)
            with os.fdopen(writing, "wb") as pipe:
                try:
                    pickle.dump(work(), pipe)
                except Exception as error:
                    pickle.dump(error, pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        content = pipe.read()
    if (code := os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1])) or not content:
        raise CopyDiedError(f"{signal.Signals(-code).name if code < 0 else 'EXIT'}({code})")
    answer: T | Exception = pickle.loads(content)
    if isinstance(answer, Exception):
        raise answer
    return answer
