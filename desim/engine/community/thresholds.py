"""Waiting under a hazard that changes (Sellke 1983).

Each person draws a threshold, which their hazard uses up. The moment it runs out is the event.
A person keeps their threshold through every change, so a scenario that lowers the hazard can only
put the event off.
"""

from collections.abc import Callable
from math import inf

import simpy

from desim.engine.community.member import Countdown, Member
from desim.engine.community.population import Community
from desim.engine.core.randomness import exponential, purpose


class Thresholds:
    """Everyone's thresholds for one kind of event.

    Only a timer that falls within the year is set, so the owner must set the hazard of everyone in
    `running` again at each new year.
    """

    def __init__(self, world: Community, name: str, happen: Callable[[Member], None]) -> None:
        self._world, self._clock, self._happen = world, world.clock, happen
        self._threshold, self.event = purpose(f"{name} threshold"), purpose(name)
        self._listed: list[Countdown] = []
        """Those that are running, and some that have stopped since the last look."""

    def running(self) -> list[Countdown]:
        """Return the countdowns of the living that are not paused."""
        for countdown in self._listed:
            countdown.listed = countdown.running and countdown.person.alive
        self._listed = [countdown for countdown in self._listed if countdown.listed]
        return self._listed.copy()

    def is_running(self, person: Member) -> bool:
        """Return whether someone's threshold is being used up."""
        countdown = person.countdowns.get(self.event)
        return countdown is not None and countdown.running

    def set_hazard(self, person: Member, hazard: float) -> None:
        """Change someone's hazard from now on, and time their event again."""
        countdown, now = person.countdowns.get(self.event), self._clock.now
        if countdown is None:
            countdown = person.countdowns[self.event] = Countdown(person, self._draw(person, 0))
        if not countdown.listed:
            self._listed.append(countdown)
        left = countdown.left = countdown.left - countdown.hazard * (now - countdown.since)
        countdown.running = countdown.listed = True
        countdown.hazard, countdown.since = hazard, now
        due = (now + left / hazard if left > 0 else now) if hazard else inf
        if due < self._world.year + 1:
            countdown.timer = self._clock.timeout(due - now, countdown)
            countdown.timer.callbacks.append(self._reach)
        else:
            countdown.timer = None

    def occasion(self, person: Member) -> int:
        """Return the purpose for draws about the event that has just come."""
        return self.event + person.countdowns[self.event].reached

    def pause(self, person: Member) -> None:
        """Stop using up someone's threshold."""
        if countdown := person.countdowns.get(self.event):
            countdown.pause(self._clock.now)

    def _draw(self, person: Member, times_reached: int) -> float:
        return exponential(person.key, self._threshold + times_reached)

    def _reach(self, timer: simpy.Event) -> None:
        countdown = timer.value
        assert isinstance(countdown, Countdown)
        if countdown.timer is timer and countdown.person.alive:  # or the hazard has since changed
            countdown.pause(self._clock.now)
            countdown.reached += 1
            countdown.left = self._draw(countdown.person, countdown.reached)
            self._happen(countdown.person)
