"""SimPy's environment, in calendar years, with an end."""

from collections.abc import Callable, Generator
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]


class Clock(simpy.Environment):
    def __init__(self, start: int, horizon: int) -> None:
        super().__init__(float(start))
        self.horizon = horizon
        self._never = self.event()

    def run_year(self, year: int) -> None:
        self.run(until=year + 1)
        self._never.callbacks.clear()  # so that whoever waits past the horizon can be forgotten

    def until(self, time: float) -> simpy.Event:
        """A timeout. One that is overdue ends at once, and one past the horizon never."""
        if time >= self.horizon:
            return self._never
        years = time - self.now
        return self.timeout(years if years > 0 else 0)

    def wait(self, years: float) -> simpy.Event:
        return self.until(self.now + years)

    def call_at(self, time: float, action: Callable[[Any], None], subject: object) -> None:
        """A timeout with one thing to do, which needs no process."""
        if time < self.horizon:
            self.until(time).callbacks.append(lambda _: action(subject))

    def call_after(self, years: float, action: Callable[[Any], None], subject: object) -> None:
        self.call_at(self.now + years, action, subject)
