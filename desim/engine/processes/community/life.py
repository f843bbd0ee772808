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
        self.world.clock.process(self.live(person))

    def live(self, person: Person) -> Process:
        world, clock = self.world, self.world.clock
        threshold = exponential(person.key, _DEATH)
        dies = person.born + self.mortality.age_at_death(person, clock.now - person.born, threshold)
        comes_of_age = person.born + world.parameters.life.adult_from

        if comes_of_age < dies:
            yield clock.until(comes_of_age)
            if not person.alive:
                return
            come_of_age(world, person)

        yield clock.until(dies)
        if person.alive:
            world.remove(person, Exit.DEATH)


class Childhood:
    """In a sample, where deaths from other causes are timed along with those of the counts."""

    def __init__(self, world: World) -> None:
        self.world = world

    def begin(self, person: Person) -> None:
        if not person.adult:
            self.world.clock.process(self.grow_up(person))

    def grow_up(self, child: Person) -> Process:
        yield self.world.clock.until(child.born + self.world.parameters.life.adult_from)
        if child.alive:
            come_of_age(self.world, child)


def come_of_age(world: World, person: Person) -> None:
    person.adult = True
    world.events.announce(CAME_OF_AGE, person)
