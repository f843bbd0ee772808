"""Conception, pregnancy and birth."""

from itertools import count

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.randomness import Stream, derive, purpose, uniform
from desim.engine.rules.fertility import fertility_of
from desim.engine.world import World

_CONCEPTION, _CHILD, _SEX = purpose("conception"), purpose("child"), purpose("sex")
CONCEIVED: Event[Person] = Event("conceived")


class Pregnancy:
    def __init__(self, world: World) -> None:
        self.world = world
        self.fertility = fertility_of(world)

    def come_of_age(self, person: Person) -> None:
        if person.female and not self.fertility.needs_sex:
            self.world.clock.process(self.bear_children(person))

    def resume(self, person: Person) -> None:
        """A woman from the counts may be pregnant, or have an infant at the breast."""
        if person.female:
            self.world.clock.process(
                self.bear_children(person, self.world.parameters.life.infant_until)
            )

    def begin_sex(self, person: Person) -> None:
        if person.female and self.fertility.needs_sex:
            self.world.clock.process(self.bear_children(person))

    def bear_children(self, woman: Person, years_back: float = 0.0) -> Process:
        world, clock, fertility = self.world, self.world.clock, self.fertility
        stream = Stream(woman.key, _CONCEPTION)
        time = clock.now - fertility.head_start - years_back
        for occasion in count():
            time = fertility.next_chance(woman, time, stream)
            yield clock.until(time)
            if not woman.alive:
                return
            if fertility.conceives(woman, stream):
                woman.pregnant = True
                if time >= woman.joined:
                    world.events.announce(CONCEIVED, woman)
                time += world.parameters.births.pregnancy_years
                yield clock.until(time)
                if not woman.alive:
                    return
                woman.pregnant = False
                self.give_birth(woman, occasion, min(time, clock.now) if years_back else clock.now)

    def give_birth(self, mother: Person, occasion: int, time: float) -> None:
        world = self.world
        key = derive(mother.key, _CHILD + occasion)
        female = uniform(key, _SEX) >= world.parameters.life.male_share
        baby = Person(key, time, female)
        baby.carer = mother
        mother.dependants += (baby,)
        world.give_birth(baby, mother)
