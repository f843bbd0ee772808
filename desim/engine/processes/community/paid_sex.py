"""Paid sex: who sells it and for how long, and who buys it and how often."""

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.rules.habits import draw_most_clients, draw_paid_acts
from desim.engine.rules.spells import draw_spell
from desim.engine.world import World

PAID_SEX_CHANGED: Event[Person] = Event("sells or buys more or less sex")


class PaidSex:
    def __init__(self, world: World) -> None:
        self.world = world
        self.market = world.market
        self.clients: dict[Person, None] = {}

    def enter(self, person: Person) -> None:
        parameters = self.world.parameters
        if person.habits is None:
            self.start_selling(person)
        elif person.female and parameters.sex_work.years:
            person.sells = draw_spell(person, parameters.sex_work)
        person.client_acts = draw_paid_acts(parameters, person)
        self.resume(person)

    def resume(self, person: Person) -> None:
        if person.sells and person.sells[1] > self.world.clock.now:
            self.world.clock.process(self.work(person, *person.sells))
        if person.client_acts:
            self.clients[person] = None
            self.update_demand(person)

    def update_demand(self, person: Person) -> None:
        if person.client_acts and person.habits:
            readiness = self.world.ageing.readiness[False][self.world.year - person.cohort]
            restraint = person.habits.faithfulness if person.habits.steady.partners else 1
            self.market.set_demand(person, person.client_acts * readiness / restraint)
            if person.infection:
                self.world.events.announce(PAID_SEX_CHANGED, person)

    def age_clients(self) -> None:
        for client in self.clients:
            self.update_demand(client)

    def leave(self, person: Person) -> None:
        if person.client_acts:
            del self.clients[person]
            self.market.set_demand(person, 0)

    def start_selling(self, worker: Person) -> None:
        worker.most_clients = draw_most_clients(self.world.parameters, worker)
        self.market.workers.add(worker)
        self.world.events.announce(PAID_SEX_CHANGED, worker)

    def work(self, worker: Person, begins: float, ends: float) -> Process:
        world = self.world
        yield world.clock.until(begins)
        if not worker.alive:
            return
        self.start_selling(worker)
        yield world.clock.until(ends)
        worker.most_clients = 0.0
        self.market.workers.discard(worker)
        world.events.announce(PAID_SEX_CHANGED, worker)
