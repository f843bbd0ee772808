"""Waiting under a hazard that changes (Sellke 1983).

Each person draws a threshold, which their hazard uses up. The moment it runs out is the event.
A person keeps their threshold through every change, so a scenario that lowers the hazard can only
put the event off.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from desim.engine.people import Person
from desim.engine.randomness import Stream, exponential, purpose
from desim.engine.world import Exit, World


@dataclass(slots=True)
class _Countdown:
    left: float
    reached: int = 0
    hazard: float = 0.0
    since: float = 0.0
    due: float = inf


class Thresholds:
    """Everyone's thresholds for one kind of event.

    Only a timer that falls within the year is set, so the owner must set the hazard of everyone in
    `running` again at each new year.
    """

    def __init__(self, world: World, name: str, happen: Callable[[Person, Stream], None]) -> None:
        self._world = world
        self._threshold, self._event = purpose(f"{name} threshold"), purpose(name)
        self._happen = happen
        self._countdowns: dict[Person, _Countdown] = {}
        self.running: dict[Person, None] = {}
        world.on_exit.append(self._forget)

    def set_hazard(self, person: Person, hazard: float) -> float:
        """Returns when the event would come, were the hazard to stay."""
        world, now = self._world, self._world.clock.now
        countdown = self._countdowns.get(person)
        if countdown is None:
            countdown = self._countdowns[person] = _Countdown(self._draw(person, 0))
        self.running[person] = None
        left = countdown.left - countdown.hazard * (now - countdown.since)
        countdown.left, countdown.hazard, countdown.since = left, hazard, now
        countdown.due = due = now + left / hazard if hazard else inf
        if due < world.year + 1:
            world.clock.call_after(due - now, self._reach, (person, due))
        return due

    def pause(self, person: Person) -> None:
        if person in self.running:
            del self.running[person]
            countdown = self._countdowns[person]
            countdown.left -= countdown.hazard * (self._world.clock.now - countdown.since)
            countdown.hazard, countdown.due = 0.0, inf

    def _reach(self, timer: tuple[Person, float]) -> None:
        person, due = timer
        countdown = self._countdowns.get(person)
        if countdown is None or countdown.due != due:
            return  # the hazard has changed since this timer was set
        reached = countdown.reached + 1
        self._countdowns[person] = _Countdown(self._draw(person, reached), reached)
        del self.running[person]
        self._happen(person, Stream(person.key, self._event + reached))

    def _draw(self, person: Person, reached: int) -> float:
        return exponential(person.key, self._threshold + reached)

    def _forget(self, person: Person, _: Exit) -> None:
        self._countdowns.pop(person, None)
        self.running.pop(person, None)
