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

from desim.engine.outcome import Outcome
from desim.engine.replicate import Replicate, collector_paused, live_until
from desim.engine.steering import Steering
from desim.engine.world import World
from desim.parameters.divergence import first_difference
from desim.parameters.parameters import Parameters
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

    def live(world: World, parameters: Parameters, until: int) -> tuple[Outcome, Steering]:
        world.scenario, done = parameters, count(years_done + 1)
        return live_until(
            world, until, lambda: on_progress(min(next(done) / years_in_all, 1))
        ), world.steering

    with collector_paused():
        steering = replicate.first_steering()
        past = replicate.begin(baseline)
        past.steering = steering
        live(past, baseline, first_parting)
        years_done += first_parting - start
        # The baseline goes first, since the others replay its fit.
        outcomes: dict[int, Outcome] = {}
        outcomes[0], past.steering = _in_a_copy(partial(live, past, baseline, end))
        years_done += end - first_parting
        for year, index in sorted(zip(parts_at, count(1))):
            scenario = replicate.scenarios[index]
            if year == start:
                world = replicate.begin(scenario)
                world.steering = past.steering
            else:
                world, lived = past, year - past.year
                live(past, baseline, year)
                years_done += lived
            outcomes[index], _ = _in_a_copy(partial(live, world, scenario, end))
            years_done += end - year
            if world is not past:
                world.release_memory()
        past.release_memory()
        del past, world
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
