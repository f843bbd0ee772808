"""Growing up, and dying of causes other than HIV."""

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Exit, Person
from desim.engine.randomness import exponential, purpose
from desim.engine.rules.mortality import mortality_of
from desim.engine.world import World

_DEATH = purpose("death")
CAME_OF_AGE: Event[Person] = Event("came of age")


class Life:
    def __init__(self, world: World) -> None:
        self.world = world
        self.mortality = mortality_of(world)

    def begin(self, person: Person) -> None:
        self.world.clock.start(self.live(person))

    def live(self, person: Person) -> Process:
        world, clock = self.world, self.world.clock
        threshold = exponential(person.key, _DEATH)
        dies = person.born + self.mortality.age_at_death(person, clock.now - person.born, threshold)
        comes_of_age = person.born + world.parameters.life.adult_from

        if comes_of_age < dies:
            yield clock.until(comes_of_age)
            if not person.alive:
                return
            person.adult = True
            world.events.announce(CAME_OF_AGE, person)

        yield clock.until(dies)
        if person.alive:
            world.remove(person, Exit.DEATH)
