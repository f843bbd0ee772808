"""SimPy's clock, in calendar years, with an end.

This is the one file that leans on SimPy's insides. It keeps the heap small, since that is where a
large community would spend its time: an event that is due in a later year waits in that year's
list, and joins the heap when the year begins. Events happen in the same order as in plain SimPy.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Generator
from heapq import heapify, heappush
from typing import Any

import simpy
from simpy.core import SimTime
from simpy.events import NORMAL, EventPriority

Process = Generator[simpy.Event, Any, None]
_Entry = tuple[SimTime, EventPriority, int, simpy.Event]


class _Timeout(simpy.Timeout):
    """A timeout that the clock fills in and schedules itself, in half the time."""

    __init__ = object.__init__
    _ok, _value, _delay = True, None, 0


def _act(timeout: simpy.Event) -> None:
    action, subject = timeout._value
    action(subject)


_JUST_ACT: list[Callable[[Any], None]] = [_act]


class Clock(simpy.Environment):
    def __init__(self, start: int, horizon: int) -> None:
        super().__init__(start)
        self.horizon = horizon
        self._year_end = start + 1
        self._later: dict[int, list[_Entry]] = defaultdict(list)
        # An event that never happens and forgets who waits for it, so their memory is freed.
        self._never = self.event()
        self._never.callbacks = deque(maxlen=0)  # type: ignore[assignment]

    def run_year(self) -> None:
        self.run(until=self._year_end)
        self._queue += self._later.pop(self._year_end, [])
        heapify(self._queue)
        self._year_end += 1

    def until(self, time: float) -> simpy.Event:
        """A timeout. One that would end past the horizon is never scheduled."""
        if time >= self.horizon:
            return self._never
        timeout: _Timeout = _Timeout()
        timeout.callbacks = []
        if time >= self._year_end:
            self._later[int(time)].append((time, NORMAL, next(self._eid), timeout))
        else:
            now = self._now
            heappush(self._queue, (time if time > now else now, NORMAL, next(self._eid), timeout))
        return timeout

    def wait(self, years: float) -> simpy.Event:
        return self.until(self._now + years)

    def call_after(self, years: float, action: Callable[[Any], None], subject: object) -> None:
        """A timeout with one thing to do, at a fraction of the cost of a process."""
        timeout = self.until(self._now + years)
        if timeout is not self._never:
            timeout.callbacks, timeout._value = _JUST_ACT, (action, subject)

    def schedule(
        self, event: simpy.Event, priority: EventPriority = NORMAL, delay: SimTime = 0
    ) -> None:
        """Nobody waits for a process to end, so only one that failed needs an event."""
        if event.callbacks or not (type(event) is simpy.Process and event._ok):
            heappush(self._queue, (self._now + delay, priority, next(self._eid), event))

    @property
    def events(self) -> int:
        """How many have been scheduled. Asking uses up a number, which changes no order."""
        return next(self._eid)
