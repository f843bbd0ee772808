"""Paid sex: who sells it and for how long, and who buys it and how often."""

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.randomness import Stream, purpose
from desim.engine.rules.spells import draw_spell
from desim.engine.world import World

_BUYING, _SELLING, _SPELL = purpose("buying sex"), purpose("selling sex"), purpose("sex work")
PAID_SEX_CHANGED: Event[Person] = Event("sells or buys more or less sex")


class PaidSex:
    def __init__(self, world: World) -> None:
        self.world = world
        self.market = world.market
        self.clients: dict[Person, None] = {}

    def enter(self, person: Person) -> None:
        world, habits, sex_work = self.world, person.habits, self.world.parameters.sex_work
        if habits is None:
            self.start_selling(person)
        elif person.female and sex_work.years:
            if (spell := draw_spell(person, sex_work, _SPELL)) and spell[1] > world.clock.now:
                world.clock.start(self.work(person, *spell))
        elif not person.female and habits.casual and habits.with_other_sex:
            stream, shares = Stream(person.key, _BUYING), world.parameters.behaviour
            casual_share = 1 - shares.abstinent_share - shares.monogamous_share
            if stream.uniform() * casual_share < sex_work.client_share:
                # A bisexual man looks in the men's paid pool half the time, and nobody sells there.
                person.client_acts = stream.within(sex_work.client_acts) / (
                    1 + habits.with_men_as_a_man
                )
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
        limits = self.world.parameters.sex_work.most_clients
        worker.most_clients = Stream(worker.key, _SELLING).within(limits)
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
