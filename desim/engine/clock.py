"""SimPy's clock, in calendar years, with an end.

This is the one file that leans on SimPy's insides. It keeps the heap small, since that is where a
large community would spend its time: an event that is not due soon waits in a list with others of
the same stretch of time, and joins the heap when that begins. They happen in SimPy's own order.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Generator
from heapq import heapify, heappush
from math import floor
from typing import Any

import simpy
from simpy.core import SimTime
from simpy.events import NORMAL, EventPriority

Process = Generator[simpy.Event, Any, None]
_Entry = tuple[SimTime, EventPriority, int, simpy.Event]
_PEOPLE_FOR_EACH_STRETCH = 200


class _Timeout(simpy.Timeout):
    """A timeout that the clock fills in and schedules itself, in half the time."""

    __init__ = object.__init__
    _ok, _value, _delay = True, None, 0


class _Process(simpy.Process):
    """A process that only ever waits for timeouts, and for which nobody waits.

    So it needs no event to begin or to end, and whatever it raises goes straight up.
    """

    def __init__(self, clock: "Clock", generator: Process) -> None:
        self.env, self._generator = clock, generator
        self._resume(clock._never)

    def _resume(self, event: simpy.Event) -> None:
        if (timeout := next(self._generator, None)) is not None:
            timeout.callbacks.append(self._resume)


def _act(timeout: simpy.Event) -> None:
    action, subject = timeout._value
    action(subject)


_JUST_ACT: list[Callable[[Any], None]] = [_act]


class Clock(simpy.Environment):
    __slots__ = ("_now",)

    def __init__(self, start: int, horizon: int, people: int) -> None:
        super().__init__(start)
        self.horizon = float(horizon)
        # A power of two, so that the stretches' edges are exact.
        self._stretches_a_year = 1 << (people // _PEOPLE_FOR_EACH_STRETCH).bit_length()
        self._stretch = start * self._stretches_a_year
        self._later: dict[int, list[_Entry]] = defaultdict(list)
        # An event that never happens and forgets who waits for it, so their memory is freed.
        self._never = self.event()
        self._never.callbacks = deque(maxlen=0)  # type: ignore[assignment]

    def run_year(self) -> None:
        for _ in range(self._stretches_a_year):
            self.run(until=(self._stretch + 1) / self._stretches_a_year)
            self._stretch += 1
            self._queue += self._later.pop(self._stretch, [])
            heapify(self._queue)

    def start(self, process: Process) -> None:
        """Run a process up to its first wait, and from there as its events come."""
        _Process(self, process)

    def until(self, time: float) -> simpy.Event:
        """A timeout. One that would end past the horizon is never scheduled."""
        if time >= self.horizon:
            return self._never
        timeout: _Timeout = _Timeout()
        timeout.callbacks = []
        if (stretch := floor(time * self._stretches_a_year)) > self._stretch:
            self._later[stretch].append((time, NORMAL, next(self._eid), timeout))
        else:
            now = self._now
            heappush(self._queue, (time if time > now else now, NORMAL, next(self._eid), timeout))
        return timeout

    def wait(self, years: float) -> simpy.Event:
        return self.until(self._now + years)

    def call_after(self, years: float, action: Callable[[Any], None], subject: object) -> None:
        """A timeout with one thing to do, at a fraction of the cost of a process.

        One that is overdue happens at once.
        """
        if (time := self._now + years) < self.horizon:
            timeout = self.until(time)
            timeout.callbacks, timeout._value = _JUST_ACT, (action, subject)

    @property
    def events(self) -> int:
        """How many have been scheduled. Asking uses up a number, which changes no order."""
        return next(self._eid)


# The slot itself under its public name, which spares a call at every look at the time.
Clock.now = Clock._now  # type: ignore[method-assign,assignment,misc]
