"""SimPy's clock, in calendar years, with an end."""

from collections import deque
from collections.abc import Callable, Generator
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]


class Clock(simpy.Environment):
    def __init__(self, start: float, horizon: float) -> None:
        super().__init__(start)
        self.horizon = horizon
        # An event that never happens and forgets who waits for it, so their memory is freed.
        self._never = self.event()
        self._never.callbacks = deque(maxlen=0)  # type: ignore[assignment]

    def wait(self, years: float) -> simpy.Event:
        """A timeout. One that would end past the horizon is never scheduled."""
        return simpy.Timeout(self, years) if self._now + years < self.horizon else self._never

    def until(self, time: float) -> simpy.Event:
        return self.wait(max(time - self._now, 0.0))

    def call_after(self, years: float, action: Callable[[Any], None], subject: object) -> None:
        """A timeout with one thing to do, at a fraction of the cost of a process."""
        if self._now + years < self.horizon:
            simpy.Timeout(self, years, (action, subject)).callbacks.append(_act)


def _act(timeout: simpy.Event) -> None:
    action, subject = timeout._value
    action(subject)
