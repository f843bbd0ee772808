"""Waiting under a hazard that changes (Sellke 1983).

Each person draws a threshold, which their hazard uses up. The moment it runs out is the event.
A person keeps their threshold through every change, so a scenario that lowers the hazard can only
put the event off.
"""

from collections.abc import Callable

from desim.engine.people import Countdown, Person
from desim.engine.randomness import Stream, exponential, purpose
from desim.engine.world import World


class Thresholds:
    """Everyone's thresholds for one kind of event.

    Only a timer that falls within the year is set, so the owner must set the hazard of everyone in
    `running` again at each new year, unless the hazards are `lasting`.
    """

    def __init__(
        self,
        world: World,
        name: str,
        happen: Callable[[Person, Stream], None],
        lasting: bool = False,
    ) -> None:
        self._lasting = lasting
        self._world = world
        self._threshold, self._event = purpose(f"{name} threshold"), purpose(name)
        self._happen = happen
        self._on_reaching = self._reach  # one object for all the waits to point to
        self._listed: list[Countdown] = []
        """Those that are running, and some that have stopped since the last look."""

    def running(self) -> list[Countdown]:
        for countdown in self._listed:
            countdown.listed = countdown.running and countdown.person.alive
        self._listed = [countdown for countdown in self._listed if countdown.listed]
        return self._listed.copy()

    def is_running(self, person: Person) -> bool:
        countdown = self._countdown_of(person)
        return countdown is not None and countdown.running

    def set_hazard(self, person: Person, hazard: float) -> Countdown:
        world, now = self._world, self._world.clock.now
        countdown = self._countdown_of(person)
        if countdown is None:
            threshold = exponential(person.key, self._threshold)
            if person.countdowns is None:
                person.countdowns = {}
            countdown = person.countdowns[self._event] = Countdown(person, threshold)
        if not (countdown.listed or self._lasting):
            self._listed.append(countdown)
        countdown.pause(now)
        countdown.running = countdown.listed = True
        countdown.hazard, countdown.since = hazard, now
        if hazard:
            countdown.due = now + max(countdown.left / hazard, 0.0)
        if self._lasting or countdown.due < world.year + 1:
            world.clock.call_at(countdown.due, self._on_reaching, countdown)
        return countdown

    def change_hazard(self, person: Person, hazard: float) -> None:
        """For lasting hazards, whose timers need no setting again while they stay the same."""
        countdown = self._countdown_of(person)
        if hazard != (countdown.hazard if countdown else 0.0):
            self.set_hazard(person, hazard)

    def left_for(self, person: Person) -> float:
        """What is left of a person's threshold."""
        if countdown := self._countdown_of(person):
            return countdown.left - countdown.hazard * (self._world.clock.now - countdown.since)
        return self.drawn_for(person)

    def drawn_for(self, person: Person) -> float:
        """The whole of their present threshold."""
        countdown = self._countdown_of(person)
        return exponential(person.key, self._threshold + (countdown.reached if countdown else 0))

    def pause(self, person: Person) -> None:
        if countdown := self._countdown_of(person):
            countdown.pause(self._world.clock.now)

    def _countdown_of(self, person: Person) -> Countdown | None:
        return person.countdowns.get(self._event) if person.countdowns else None

    def _reach(self, countdown: Countdown) -> None:
        person, now = countdown.person, self._world.clock.now
        if countdown.due != now or not person.alive:
            return  # the hazard has changed since this timer was set
        countdown.pause(now)
        countdown.reached += 1
        countdown.left = exponential(person.key, self._threshold + countdown.reached)
        self._happen(person, Stream(person.key, self._event + countdown.reached))
