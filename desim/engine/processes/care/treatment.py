"""Places on ART: how many there are, who gets them, and what they cost."""

from heapq import nsmallest
from math import floor

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.processes.care.queue import queue_of
from desim.engine.randomness import exponential, purpose, uniform
from desim.engine.world import World

_STOPPING, _DROPPING_OUT = purpose("losing a place"), purpose("dropping out")
_OPENINGS = 4
ART_CHANGED: Event[Person] = Event("started or stopped ART")
ART_STARTED: Event[Person] = Event("started ART")


class Treatment:
    def __init__(self, world: World) -> None:
        self.world = world
        self.patients: dict[Person, None] = {}
        self.queue = queue_of(world, on_change=self.fill_places)
        self.coverage = 0.0
        self.places_bought: int | None = None
        self.referred: set[Person] = set()
        """Those on ART, or about to be, because a testing programme found them."""
        self.patient_years = 0.0

    def places(self) -> int:
        """Coverage is of those whom no testing programme has brought in."""
        referred = len(self.referred)
        places = referred + floor(self.coverage * (len(self.world.infected) - referred) + 0.5)
        return places if self.places_bought is None else min(places, self.places_bought)

    def make_room(self, person: Person) -> None:
        if self.world.parameters.testing.adds_places:
            self.referred.add(person)

    def plan_year(self) -> None:
        """ART is for life, unless the money or the coverage falls."""
        world, art = self.world, self.world.parameters.art
        self.patient_years = float(len(self.patients))
        last_year, self.coverage = self.coverage, art.coverage.at(world.year)
        if art.is_by_budget(world.year):
            self.coverage = max(self.coverage, world.parameters.budget.most_coverage)
            self.places_bought = self.affordable_places()
            self.cut_to(self.places_bought)
        elif self.coverage < last_year:
            self.cut_to(self.places())
        elif art.rises_gradually and self.coverage > last_year:
            world.clock.start(self.open_gradually(last_year, self.coverage))
            self.coverage = last_year
        self.fill_places()

    def affordable_places(self) -> int:
        """The extra price of second-line drugs is put by for all who could need them this year."""
        world, parameters = self.world, self.world.parameters
        price, extra = parameters.art.price_in(world.year), parameters.resistance.second_line_price
        infections = [person.infection for person in world.infected.values()]
        at_risk = sum(bool(each and each.resistant and each.art_spells) for each in infections)
        money = world.budget_for("art")
        return floor(max((money - at_risk * extra) / price, money / (price + extra)))

    def cut_to(self, places: int) -> None:
        for person in nsmallest(len(self.patients) - places, self.patients, _order_of_stopping):
            self.world.tally.flows["art_withdrawn"] += 1
            self.stop(person)
            self.queue.wait_in_care(person)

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
        world.events.announce(ART_STARTED, person)
        world.events.announce(ART_CHANGED, person)
        if rate := world.parameters.care.dropout_rate:
            spell = person.infection.art_spells
            years = exponential(person.key, _DROPPING_OUT + spell) / rate
            world.clock.call_after(years, self.drop_out, (person, spell))

    def drop_out(self, timer: tuple[Person, int]) -> None:
        person, spell = timer
        if person.infection and person.infection.on_art and person.infection.art_spells == spell:
            self.stop(person)
            self.queue.leave_care(person)
            self.fill_places()

    def stop(self, person: Person) -> None:
        world = self.world
        assert person.infection
        del self.patients[person]
        self.referred.discard(person)
        self.patient_years -= world.year + 1 - world.clock.now
        person.infection.on_art = False
        if person.alive:
            world.events.announce(ART_CHANGED, person)

    def leave(self, person: Person) -> None:
        if person.infection and person.infection.on_art:
            self.stop(person)
            self.fill_places()
        elif person.infection:
            self.referred.discard(person)
            self.queue.leave(person)


def _order_of_stopping(person: Person) -> float:
    return uniform(person.key, _STOPPING)
