"""Conception, pregnancy and birth."""

from abc import ABC, abstractmethod
from itertools import count
from typing import Any

from desim.engine.core.clock import Process
from desim.engine.core.events import ARRIVED, CAME_OF_AGE, CONCEIVED, Event
from desim.engine.core.person import Person, Trait
from desim.engine.core.randomness import Stream, purpose
from desim.engine.core.world import World
from desim.engine.lives.cohorts import CohortRate

_CONCEPTION = purpose("conception")


class Fertility(ABC):
    """A law of when women conceive."""

    begins_at: tuple[Event[Any], ...]
    """The events that make an adult woman fertile."""
    head_start = 0.0
    """How long before then she may have conceived."""

    @abstractmethod
    def next_chance(self, woman: Person, after: float, stream: Stream) -> float:
        """Return when a woman would next conceive, were nothing to lower her fertility."""

    @abstractmethod
    def conceives(self, woman: Person, stream: Stream) -> bool:
        """Return whether she then does."""


class ByAge(Fertility):
    """Births follow the UN's fertility by age and year, whoever a woman's partners are."""

    begins_at = ARRIVED, CAME_OF_AGE

    def __init__(self, world: World) -> None:
        self.world, self.head_start = world, world.parameters.births.pregnancy_years
        # Only those who are not pregnant can conceive, so they must do it a little faster.
        births = world.calibration.vital.fertility
        self.births = CohortRate(births / (1 - self.head_start * births).clip(0.05))

    def next_chance(self, woman: Person, after: float, stream: Stream) -> float:
        """Return the time of conception for her next birth at the UN's rates."""
        due = self.births.time_reached(woman.cohort, after + self.head_start, stream.exponential())
        return due - self.head_start

    def conceives(self, woman: Person, stream: Stream) -> bool:
        """Return whether she does, which untreated HIV makes less likely."""
        infection, draw = woman.infection, stream.uniform()
        if infection is None or infection.on_art:
            return True
        return draw < self.world.parameters.mothers.fertility_by_cd4[infection.cd4]


class Pregnancy:
    """Each woman's pregnancies."""

    def __init__(self, world: World, fertility: Fertility) -> None:
        self.world, self.fertility = world, fertility
        for event in fertility.begins_at:
            world.on(event, self.begin)

    def begin(self, person: Person) -> None:
        """Start an adult woman's childbearing."""
        if person.female and person.adult:
            self.world.clock.process(self.bear_children(person))

    def bear_children(self, woman: Person) -> Process:
        """Conceive, and wait nine months; if the mother is alive, a child is born."""
        world, clock, fertility = self.world, self.world.clock, self.fertility
        stream, time = Stream(woman.key, _CONCEPTION), clock.now - fertility.head_start
        for occasion in count():
            time = fertility.next_chance(woman, time, stream)
            yield clock.until(time)
            if not woman.alive:
                return
            if fertility.conceives(woman, stream):
                world.set_trait(woman, Trait.PREGNANT, True)
                world.announce(CONCEIVED, woman)
                time += world.parameters.births.pregnancy_years
                yield clock.until(time)
                if not woman.alive:
                    return
                world.set_trait(woman, Trait.PREGNANT, False)
                world.give_birth(woman, occasion)
