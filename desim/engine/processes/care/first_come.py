"""The paper's ART: everyone with HIV is known, and waits their turn for a set number of places."""

from heapq import nsmallest
from math import floor, inf

from desim.engine.people import Person
from desim.engine.processes.care.patients import Patients, order_of_stopping
from desim.engine.waiting_list import WaitingList
from desim.engine.world import World


class FirstComeFirstServed(Patients):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.waiting = WaitingList()
        self.coverage = 0.0
        self.affordable = inf

    def places(self) -> float:
        return min(float(floor(self.coverage * len(self.world.infected) + 0.5)), self.affordable)

    def plan(self) -> None:
        """ART is for life, unless the money or the coverage falls."""
        world, art = self.world, self.world.parameters.art
        before, self.coverage = self.coverage, art.coverage.at(world.date)
        if art.is_by_budget(world.year):
            self.coverage = 1.0
            self.affordable = float(floor(world.budget_for("art") / art.price_in(world.year)))
            self.cut_to(self.affordable)
        elif self.coverage < before:
            self.cut_to(self.places())
        self.fill_places()

    def cut_to(self, places: float) -> None:
        for person in nsmallest(int(len(self.patients) - places), self.patients, order_of_stopping):
            self.withdraw(person)
            self.waiting.join(person, self.world.clock.now)

    def fill_places(self) -> None:
        while len(self.patients) < self.places() and (person := self.waiting.call_next()):
            self.start(person)

    def catch(self, person: Person) -> None:
        assert person.infection
        person.infection.diagnosed = True
        self.waiting.join(person, self.world.clock.now)
        self.fill_places()

    def leave(self, person: Person) -> None:
        if person in self.patients:
            self.stop(person)
            self.fill_places()
        else:
            self.waiting.leave(person)
