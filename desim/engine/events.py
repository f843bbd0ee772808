"""How one process sets off another without knowing of it.

Each kind of event is declared beside the code that announces it, and `wiring.py` lists what it
sets off.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Subject = TypeVar("Subject")


class Event(Generic[Subject]):
    """A kind of thing that can happen to a subject, who is mostly a person."""

    def __init__(self, name: str) -> None:
        self.name = name


class Events:
    """The reactions of one community's processes, in the order in which they act."""

    def __init__(self) -> None:
        self.new_year: list[Callable[[], None]] = []
        self.change: list[Callable[[], None]] = []
        self.year_end: list[Callable[[], None]] = []
        self._reactions: dict[object, list[Callable[[Any], None]]] = {}

    def on(self, event: Event[Subject], reaction: Callable[[Subject], None]) -> None:
        self._reactions.setdefault(event, []).append(reaction)

    def announce(self, event: Event[Subject], subject: Subject) -> None:
        if reactions := self._reactions.get(event):
            for reaction in reactions:
                reaction(subject)
