"""Who is on ART, and what it costs. Each model has its own way of deciding who that is."""

from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.randomness import purpose, uniform
from desim.engine.world import World

_STOPPING = purpose("losing a place")
ART_STARTED: Event[Person] = Event("started ART, for the first time or again")
ART_STOPPED: Event[Person] = Event("stopped ART")


class Patients:
    def __init__(self, world: World) -> None:
        self.world = world
        self.patients: dict[Person, None] = {}
        self.on_art = 0.0
        self.patient_years = 0.0
        """This year's, were nobody else to start or stop."""

    def start(self, person: Person) -> None:
        world, infection = self.world, person.infection
        assert infection
        self.patients[person] = None
        self.count(person.weight)
        world.tally.flows["art_started"] += person.weight
        infection.on_art = True
        infection.art_spells += 1
        infection.checks_this_spell = 0
        world.events.announce(ART_STARTED, person)

    def stop(self, person: Person) -> None:
        assert person.infection
        del self.patients[person]
        self.count(-person.weight)
        person.infection.on_art = False
        if person.alive:
            self.world.events.announce(ART_STOPPED, person)

    def withdraw(self, person: Person) -> None:
        """For lack of money or of drugs."""
        self.world.tally.flows["art_withdrawn"] += person.weight
        self.stop(person)

    def count(self, change: float) -> None:
        self.on_art += change
        self.patient_years += change * (self.world.year + 1 - self.world.clock.now)

    def pay(self) -> None:
        world, art = self.world, self.world.parameters.art
        world.tally.buy("art", max(self.patient_years, 0), art.price_in(world.year))
        world.tally.stocks["on_art"] = self.patient_years = self.on_art
        if art.is_by_budget(world.year):
            world.tally.flows["budget"] = world.parameters.budget.dollars_in(world.year)


def order_of_stopping(person: Person) -> float:
    return uniform(person.key, _STOPPING)
