"""Places on ART: how many there are, who gets them, and what they cost."""

from heapq import nsmallest
from math import floor

from desim.engine.clock import Process
from desim.engine.people import Person
from desim.engine.processes.care import queue_of
from desim.engine.randomness import Stream, purpose
from desim.engine.world import Exit, World

_LOSING_A_PLACE, _DROPPING_OUT = purpose("losing a place"), purpose("dropping out")
_OPENINGS = 4


class Treatment:
    def __init__(self, world: World) -> None:
        self.world = world
        self.patients: dict[Person, None] = {}
        self.queue = queue_of(world, on_change=self.fill_places)
        self.coverage = 0.0
        self.places_bought: int | None = None
        self.patient_years = 0.0
        world.on_new_year.append(self.plan_year)
        world.on_year_end.append(self.pay)
        world.on_exit.append(self.leave)

    def places(self) -> int:
        if self.places_bought is not None:
            return self.places_bought
        return floor(self.coverage * len(self.world.infected) + 0.5)

    def plan_year(self) -> None:
        world, art = self.world, self.world.parameters.art
        self.patient_years = len(self.patients)
        last_year, self.coverage = self.coverage, art.coverage.at(world.year)
        if art.is_by_budget(world.year):
            self.places_bought = floor(world.budget_for("art") / art.price_in(world.year))
        # ART is for life, unless the money or the coverage falls.
        if self.places_bought is not None or self.coverage < last_year:
            for person in nsmallest(len(self.patients) - self.places(), self.patients, _lot):
                self.stop(person)
                self.queue.wait_in_care(person)
        elif art.rises_gradually and self.coverage > last_year:
            world.clock.process(self.open_gradually(last_year, self.coverage))
            self.coverage = last_year
        self.fill_places()

    def open_gradually(self, start: float, goal: float) -> Process:
        year = self.world.year
        for step in range(1, _OPENINGS + 1):
            yield self.world.clock.until(year + (step - 0.5) / _OPENINGS)
            self.coverage = goal - (goal - start) * (1 - step / _OPENINGS)
            self.fill_places()

    def pay(self) -> None:
        world = self.world
        world.tally.buy(
            "art", max(self.patient_years, 0), world.parameters.art.price_in(world.year)
        )
        world.tally.stocks["on_art"] = len(self.patients)
        if self.places_bought is not None:
            world.tally.flows["budget"] = world.parameters.budget.dollars_in(world.year)

    def fill_places(self) -> None:
        while len(self.patients) < self.places() and (person := self.queue.call_next()):
            self.start(person)

    def start(self, person: Person) -> None:
        world = self.world
        assert person.infection
        self.patients[person] = None
        self.patient_years += world.year + 1 - world.clock.now
        person.infection.on_art = True
        person.infection.art_spells += 1
        world.tell(world.on_art_start, person)
        world.tell(world.on_treatment_change, person)
        if rate := world.parameters.care.dropout_rate:
            spell = person.infection.art_spells
            years = Stream(person.key, _DROPPING_OUT + spell).exponential() / rate
            world.clock.call_after(years, self.drop_out, (person, spell))

    def drop_out(self, timer: tuple[Person, int]) -> None:
        person, spell = timer
        if person.infection and person.infection.on_art and person.infection.art_spells == spell:
            self.stop(person)
            self.queue.lose_touch(person)
            self.fill_places()

    def stop(self, person: Person) -> None:
        world = self.world
        assert person.infection
        del self.patients[person]
        self.patient_years -= world.year + 1 - world.clock.now
        person.infection.on_art = False
        if person.alive:
            world.tell(world.on_treatment_change, person)

    def leave(self, person: Person, _: Exit) -> None:
        if person in self.patients:
            self.stop(person)
            self.fill_places()
        elif person.infection:
            self.queue.leave(person)


def _lot(person: Person) -> float:
    return Stream(person.key, _LOSING_A_PLACE).uniform()
