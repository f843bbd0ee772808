"""What steering did in a baseline, for its scenarios to replay."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

_MEMORY, _PRIOR_PEOPLE = 0.7, 10.0
Made = Sequence[tuple[int, float]]
"""Serials and weights."""


class Factors(NamedTuple):
    """What the fit multiplies by in a year. Those of routes come on top of `transmission`."""

    transmission: float = 1.0
    sex_workers: float = 1.0
    """Their risk in paid sex."""
    between_men: float = 1.0
    needles: float = 1.0
    deaths: float = 1.0
    mothers: float = 1.0


class CareTargets(NamedTuple):
    diagnosed: float = 0.0
    on_art: float = 0.0
    diagnosed_on_art: float = 0.0
    fixed: bool = False
    """Whether the number on ART is fixed, whatever else changes."""


class Tracking(NamedTuple):
    """How a group's share strays from what steering expects, through infections and deaths."""

    expected: float = 0.0
    since: float = 0.0
    until: float = 0.0
    strayed: float = 0.0
    person_years: float = 0.0

    def seeing(self, number: float, people: float, now: float, unit: float) -> "Tracking":
        if now != self.until:
            return self._replace(since=now)
        return self._replace(
            since=now,
            strayed=_MEMORY * self.strayed + (number - self.expected * people) / unit,
            person_years=_MEMORY * self.person_years + people * (now - self.since) / unit,
        )

    def drift_until(self, time: float) -> float:
        return self.strayed / (self.person_years + _PRIOR_PEOPLE) * (time - self.since)

    def expecting(self, number: float, people: float, until: float) -> "Tracking":
        return self._replace(expected=number / (people or 1), until=until if people else 0.0)


@dataclass(frozen=True)
class CareSteering:
    """From one moment to the next. Tuples are for women, men and children."""

    time: float = 0.0
    targets: CareTargets = field(default_factory=CareTargets)
    testing: tuple[float, ...] = (0.0,) * 3
    """The logarithm of what diagnosis is multiplied by."""
    treating: tuple[float, ...] = (-inf,) * 3
    """The same for starting ART, returning to it and staying on it."""
    usual_testing: tuple[float, ...] = (0.0,) * 3
    """What `testing` would be but for a higher coverage or a budget."""
    testing_so_far: tuple[tuple[float, float], ...] = ((0.0, 0.0),) * 3
    """Fading sums, whose ratio is held after the data."""
    diagnosed: tuple[Tracking, ...] = (Tracking(),) * 3
    on_art: tuple[Tracking, ...] = (Tracking(),) * 3
    failing: float = 0.0
    """The share of patients whose virus resists their drugs."""
    mothers: float = 0.0
    """The share on ART among women with HIV under 40."""
    highest_coverage: float = 0.0
    access: float = 1.0
    """What a cut in ART has left of services for mothers and infants."""


@dataclass
class Steering:
    """What the fit did in a baseline, by year, for its scenarios to replay."""

    factors: dict[int, Factors] = field(default_factory=dict)
    corrections: dict[float, float] = field(default_factory=dict)
    """In a sample, by date: the factor of transmission from then to the year's end."""
    imports: dict[int, list[tuple[float, int]]] = field(default_factory=dict)
    """When in the year, and whose key."""
    from_outside: dict[int, tuple[list[float], bool]] = field(default_factory=dict)
    """In a sample: how many are brought into each group, and whether they are the first cases."""
    steps: dict[int, tuple[float, float]] = field(default_factory=dict)
    """In a sample: the individuals to be made in a year, and their usual weight."""
    looks: dict[int, float] = field(default_factory=dict)
    """In a sample: how often in a year an untreated person's acts are looked at."""
    draws: dict[int, tuple[float, Made]] = field(default_factory=dict)
    """By chance of infection: the number expected, and the individuals made."""
    chances: dict[tuple[int, int], dict[int, tuple[float, float]]] = field(default_factory=dict)
    """By year and kind of event, and then by person: their hazard, and their draw."""
    years: set[int] = field(default_factory=set)
    """Those that the baseline has begun."""
    care: dict[int, list[CareSteering]] = field(default_factory=dict)
    reference: "Steering | None" = None
    """What the baseline itself replays, where the user has changed its future."""

    def for_another_baseline(self) -> "Steering":
        fit = self.factors, self.corrections, self.imports, self.from_outside
        return Steering(*fit, self.steps, self.looks, reference=self)
