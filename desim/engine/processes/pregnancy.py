"""Conception, pregnancy and birth."""

from itertools import count

from desim.engine.clock import Process
from desim.engine.people import Person
from desim.engine.randomness import Stream, derive, purpose
from desim.engine.rules.fertility import PerAct
from desim.engine.world import World

_CONCEPTION, _CHILD, _SEX = purpose("conception"), purpose("child"), purpose("sex")


class Pregnancy:
    def __init__(self, world: World) -> None:
        self.world = world
        self.fertility = PerAct(world)
        world.on_first_sex.append(self.enter)

    def enter(self, person: Person) -> None:
        if person.female:
            self.world.clock.process(self.bear_children(person))

    def bear_children(self, woman: Person) -> Process:
        clock = self.world.clock
        stream = Stream(woman.key, _CONCEPTION)
        for occasion in count():
            yield clock.wait(self.fertility.years_to_next_chance(woman, stream))
            if not woman.alive:
                return
            if self.fertility.conceives(woman, stream):
                yield clock.wait(self.world.parameters.births.pregnancy_years)
                if not woman.alive:
                    return
                self.give_birth(woman, occasion)

    def give_birth(self, mother: Person, occasion: int) -> None:
        world = self.world
        key = derive(mother.key, _CHILD + occasion)
        female = Stream(key, _SEX).uniform() >= world.parameters.life.male_share
        baby = Person(key, world.clock.now, female)
        baby.carer = mother
        mother.dependants += (baby,)
        world.tally.flows["births"] += 1
        world.add(baby)
