"""Waiting under a hazard that changes (Sellke 1983).

Each person draws a threshold, which their hazard uses up. The moment it runs out is the event.
A person keeps their threshold through every change, so a scenario that lowers the hazard can only
put the event off.
"""

from collections.abc import Callable
from math import inf

import simpy

from desim.engine.people import Countdown, Person
from desim.engine.randomness import exponential, purpose, uniform
from desim.engine.world import World


class Thresholds:
    """Everyone's thresholds for one kind of event.

    Only a timer that falls within the year is set, so the owner must set the hazard of everyone in
    `running` again at each new year, unless the hazards are `lasting`.
    """

    def __init__(
        self, world: World, name: str, happen: Callable[[Person], None], lasting: bool = False
    ) -> None:
        self._world, self._clock, self._happen, self._lasting = world, world.clock, happen, lasting
        self._threshold, self.event = purpose(f"{name} threshold"), purpose(name)
        self._listed: list[Countdown] = []
        """Those that are running, and some that have stopped since the last look."""
        self.last_hazard = 0.0
        """That under which the last event came."""

    def draw_evenly(self) -> "Thresholds":
        """In a sample, have everyone's threshold drawn anew each year, and evenly."""
        if not self._world.parameters.sample.whole:
            self._lasting = False
            self._world.evenly_drawn.append(self)
        return self

    def running(self) -> list[Countdown]:
        for countdown in self._listed:
            countdown.listed = countdown.running and countdown.person.alive
        self._listed = [countdown for countdown in self._listed if countdown.listed]
        return self._listed.copy()

    def is_running(self, person: Person) -> bool:
        countdown = person.countdowns.get(self.event)
        return countdown is not None and countdown.running

    def set_hazard(self, person: Person, hazard: float) -> None:
        countdown, now = person.countdowns.get(self.event), self._clock.now
        if countdown is None:
            countdown = person.countdowns[self.event] = Countdown(person, self._draw(person, 0))
        if not (countdown.listed or self._lasting):
            self._listed.append(countdown)
        left = countdown.left = countdown.left - countdown.hazard * (now - countdown.since)
        countdown.running = countdown.listed = True
        countdown.hazard, countdown.since = hazard, now
        due = countdown.due = (now + left / hazard if left > 0 else now) if hazard else inf
        if due < (self._clock.horizon if self._lasting else self._world.year + 1):
            countdown.timer = self._clock.timeout(due - now, countdown)
            countdown.timer.callbacks.append(self._reach)
        else:
            countdown.timer = None

    def change_hazard(self, person: Person, hazard: float) -> None:
        """For lasting hazards, whose timers need no setting again while they stay the same."""
        countdown = person.countdowns.get(self.event)
        if hazard != (countdown.hazard if countdown else 0.0):
            self.set_hazard(person, hazard)

    def redraw(self, countdown: Countdown, threshold: float) -> None:
        """What is left of an exponential threshold is as good as a new one."""
        countdown.left, countdown.since = threshold, self._clock.now
        self.set_hazard(countdown.person, countdown.hazard)

    def left_for(self, person: Person) -> float:
        """What is left of a person's threshold."""
        if countdown := person.countdowns.get(self.event):
            return countdown.left - countdown.hazard * (self._clock.now - countdown.since)
        return self._draw(person, 0)

    def drawn_for(self, person: Person) -> float:
        """The whole of their present threshold."""
        return self._draw(person, self.times_reached(person))

    def times_reached(self, person: Person) -> int:
        countdown = person.countdowns.get(self.event)
        return countdown.reached if countdown else 0

    def occasion(self, person: Person) -> int:
        """The purpose for draws about the event that has just come."""
        return self.event + self.times_reached(person)

    def pause(self, person: Person) -> None:
        if countdown := person.countdowns.get(self.event):
            countdown.pause(self._clock.now)

    def _draw(self, person: Person, times_reached: int) -> float:
        return exponential(person.key, self._threshold + times_reached)

    def _reach(self, timer: simpy.Event) -> None:
        countdown = timer.value
        assert isinstance(countdown, Countdown)
        if countdown.timer is timer and countdown.person.alive:  # or the hazard has since changed
            self.last_hazard = countdown.hazard
            countdown.pause(self._clock.now)
            countdown.reached += 1
            countdown.left = self._draw(countdown.person, countdown.reached)
            self._happen(countdown.person)


class EvenSteps(Thresholds):
    """Events that come at even steps of the summed hazard, after a first at random."""

    def _draw(self, person: Person, times_reached: int) -> float:
        return 1.0 if times_reached else uniform(person.key, self._threshold)
