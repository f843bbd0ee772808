"""What a baseline set in each step, for its scenarios to replay.

A scenario that was calibrated again would lose its effect. So it takes its baseline's transmission
factors, sampled people and pace of care, and differs only by what it changes.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from desim.engine.core.clock import Step

Value = TypeVar("Value")


class Setting(Generic[Value]):
    """A kind of thing that a baseline sets in each step."""

    def __init__(self, name: str) -> None:
        self.name = name


class Trace:
    """One run's settings, and those of the run that it follows."""

    def __init__(self) -> None:
        self.followed: Trace | None = None
        self._values: dict[tuple[str, Step], Any] = {}

    def baseline(self, setting: Setting[Value], step: Step) -> Value | None:
        """Return what the followed run set, if there is one."""
        return self.followed._values.get((setting.name, step)) if self.followed else None

    def keep(self, setting: Setting[Value], step: Step, value: Value) -> Value:
        """Record what this run set, and return it."""
        self._values[setting.name, step] = value
        return value

    def replay(self, setting: Setting[Value], step: Step, decide: Callable[[], Value]) -> Value:
        """Return what the followed run set, or else decide it here."""
        value = self.baseline(setting, step)
        return self.keep(setting, step, decide() if value is None else value)
