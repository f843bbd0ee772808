"""SimPy's clock, in calendar years, with an end.

Every event is a SimPy timeout, and SimPy's environment runs them. But a large community has
millions of waits, most of them years off, and would spend its time on SimPy's heap. So a wait is
only noted in a calendar until its stretch of time begins, and becomes a timeout then.
"""

from collections.abc import Callable, Generator
from heapq import heappush
from typing import Any, Final

import simpy
from mypy_extensions import mypyc_attr
from simpy.events import NORMAL

from desim.engine.timeout import Timeout

_PEOPLE_FOR_EACH_STRETCH: Final = 50


@mypyc_attr(acyclic=True)
class Wait:
    """A moment to come, and what goes on then: a process, or an action on a subject."""

    __slots__ = ("action", "subject", "time")

    def __init__(self, time: float) -> None:
        self.time = time
        self.action: Callable[[Any], None] | None = None
        self.subject: Any = None


Process = Generator[Wait, Any, None]


class Clock:
    def __init__(self, start: int, horizon: int, people: int) -> None:
        self.environment = simpy.Environment(float(start))
        self.now = self._start = float(start)
        self.horizon = float(horizon)
        self.events = 0
        # A power of two, so that the stretches' edges are exact.
        self._stretches_a_year = 1 << (people // _PEOPLE_FOR_EACH_STRETCH).bit_length()
        self._year, self._stretch = -1, -1
        self._by_year: list[list[Wait]] = [[] for _ in range(start, horizon)]
        self._by_stretch: list[list[Wait]] = [[] for _ in range(self._stretches_a_year)]
        self._callbacks = [self._happen]
        self._queue: list[Any] = self.environment._queue

    def run_year(self) -> None:
        self._year, self._stretch = self._year + 1, -1
        for wait in _take(self._by_year[self._year]):
            self._note(wait)
        for stretch in range(self._stretches_a_year):
            self._stretch = stretch
            waits = _take(self._by_stretch[stretch])
            _fetch_subjects(waits)
            for wait in waits:
                self._schedule(wait)
            end = self._start + self._year + (stretch + 1) / self._stretches_a_year
            self.environment.run(until=end)
            self.now = end

    def start(self, process: Process) -> None:
        """Run a process up to its next wait, and from there as its events come."""
        if (wait := next(process, None)) is not None:
            wait.subject = process

    def until(self, time: float) -> Wait:
        """One that is overdue ends at once, and one past the horizon never."""
        wait = Wait(time if time > self.now else self.now)
        if wait.time < self.horizon:
            self._note(wait)
        return wait

    def wait(self, years: float) -> Wait:
        return self.until(self.now + years)

    def call_at(self, time: float, action: Callable[[Any], None], subject: object) -> None:
        """A timeout with one thing to do, at a fraction of the cost of a process."""
        wait = self.until(time)
        wait.action, wait.subject = action, subject

    def call_after(self, years: float, action: Callable[[Any], None], subject: object) -> None:
        self.call_at(self.now + years, action, subject)

    def stop(self) -> None:
        """Forget all that is still to come."""
        self._by_year.clear()
        self._by_stretch.clear()
        self._queue.clear()

    def _note(self, wait: Wait) -> None:
        years = wait.time - self._start
        if (year := int(years)) > self._year:
            self._by_year[year].append(wait)
        elif (stretch := int((years - year) * self._stretches_a_year)) > self._stretch:
            self._by_stretch[stretch].append(wait)
        else:
            self._schedule(wait)

    def _schedule(self, wait: Wait) -> None:
        timeout = Timeout()
        timeout.callbacks, timeout._value = self._callbacks, wait
        self.events += 1
        heappush(self._queue, (wait.time, NORMAL, self.events, timeout))

    def _happen(self, timeout: simpy.Event) -> None:
        wait: Wait = timeout._value
        self.now = wait.time
        if wait.action is None:
            self.start(wait.subject)
        else:
            wait.action(wait.subject)


def _take(waits: list[Wait]) -> list[Wait]:
    taken = waits.copy()
    waits.clear()
    return taken


def _fetch_subjects(waits: list[Wait]) -> list[object]:
    """In a loop this short, the processor brings many into its cache in the time of one."""
    return [wait.subject for wait in waits]
