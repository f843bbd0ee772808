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
            self.world.clock.start(self.bear_children(person))

    def begin_sex(self, person: Person) -> None:
        if person.female and self.fertility.needs_sex:
            self.world.clock.start(self.bear_children(person))

    def bear_children(self, woman: Person) -> Process:
        world, clock, fertility = self.world, self.world.clock, self.fertility
        stream = Stream(woman.key, _CONCEPTION)
        time = clock.now - fertility.head_start
        for occasion in count():
            time = fertility.next_chance(woman, time, stream)
            yield clock.until(time)
            if not woman.alive:
                return
            if fertility.conceives(woman, stream):
                woman.pregnant = True
                world.events.announce(CONCEIVED, woman)
                time += world.parameters.births.pregnancy_years
                yield clock.until(time)
                if not woman.alive:
                    return
                woman.pregnant = False
                self.give_birth(woman, occasion)

    def give_birth(self, mother: Person, occasion: int) -> None:
        world = self.world
        key = derive(mother.key, _CHILD + occasion)
        female = uniform(key, _SEX) >= world.parameters.life.male_share
        baby = Person(key, world.clock.now, female)
        baby.carer = mother
        mother.dependants += (baby,)
        world.tally.flows["births"] += 1
        world.add(baby)
