"""Runs pickled replicates as plain Python, on the engine's clock or on nothing but SimPy's own."""

import pickle
import sys

import simpy

from desim import compiled
from desim.engine import world


class PlainClock(simpy.Environment):
    """Every process is a `simpy.Process`, and every wait a `simpy.Timeout` from the start."""

    def __init__(self, start, horizon, people):
        super().__init__(float(start))
        self.horizon = horizon

    def run_year(self):
        self.run(until=self.now + 1)

    def start(self, process):
        def carry_on(first_wait):
            yield first_wait
            yield from process

        # The engine counts on a process having begun by the time that `start` returns.
        if first_wait := next(process, None):
            self.process(carry_on(first_wait))

    def until(self, time):
        return self.timeout(max(min(time, self.horizon) - self.now, 0))

    def wait(self, years):
        return self.until(self.now + years)

    def call_at(self, time, action, subject):
        self.until(time).callbacks.append(lambda _: action(subject))

    def call_after(self, years, action, subject):
        self.call_at(self.now + years, action, subject)

    def stop(self):
        pass


if __name__ == "__main__":
    assert compiled.why_interpreted() and world.__file__.endswith(".py")
    if sys.argv[1] == "simpy":
        world.Clock = PlainClock
    pickle.dump([each.simulate() for each in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)
