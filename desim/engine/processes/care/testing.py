"""An extra yearly test, which finds people with HIV who are not on ART."""

from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.randomness import Stream, purpose
from desim.engine.reach import Reach, is_interrupted
from desim.engine.world import World
from desim.parameters.interruption import Service

_TEST = purpose("test")
TESTED_POSITIVE: Event[Person] = Event("tested positive")


class Testing:
    def __init__(self, world: World) -> None:
        self.world = world
        self.reach = Reach(world, "testing", self.is_untreated_adult, Service.TESTING)

    @staticmethod
    def is_untreated_adult(person: Person) -> bool:
        return person.adult and not (person.infection and person.infection.on_art)

    def plan(self) -> None:
        self.reach.plan()
        if self.reach.coverage:
            for person in self.world.infected.values():
                self.invite(person)

    def invite(self, person: Person) -> None:
        """Everyone's tests are paid for, but only those that could be positive are scheduled."""
        world, coverage = self.world, self.reach.coverage
        if coverage and (stream := Stream(person.key, _TEST + world.year)).uniform() < coverage:
            wait = world.year + stream.uniform() - world.clock.now
            if 0 <= wait < world.period_ends - world.clock.now:
                world.clock.call_after(wait, self.test, person)

    def test(self, person: Person) -> None:
        paused = is_interrupted(self.world, Service.TESTING, person)
        if person.infection and self.reach.is_for(person) and not paused:
            self.world.events.announce(TESTED_POSITIVE, person)
