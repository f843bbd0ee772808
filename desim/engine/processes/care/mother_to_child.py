"""Infection at birth and by breastfeeding."""

from desim.engine.clock import Process
from desim.engine.people import Infection, Person, Route
from desim.engine.randomness import Stream, purpose, uniform
from desim.engine.world import World

_AT_BIRTH, _FEEDING = purpose("infection at birth"), purpose("breastfeeding")
_NEWLY_INFECTED = purpose("newly infected mother")


class MotherToChild:
    def __init__(self, world: World) -> None:
        self.world = world

    def birth(self, baby: Person) -> None:
        world, mother = self.world, baby.carer
        if mother and mother.infection and baby.born < mother.joined:
            self.feed_when_newly_infected(baby, mother)
        elif mother and mother.infection:
            stream = Stream(baby.key, _AT_BIRTH)
            chance = stream.within(world.parameters.mothers.at_birth)
            chance *= self.relative_risk_at_birth(mother.infection)
            world.expose(baby, mother, Route.BIRTH, chance, stream.uniform())
            self.start_feeding(baby)

    def relative_risk_at_birth(self, infection: Infection) -> float:
        world, mothers = self.world, self.world.parameters.mothers
        left = world.left_by_art(infection)
        if infection.short_course:
            left = min(left, 1 - mothers.short_course_efficacy.at(world.date))
        return left * mothers.at_birth_by_cd4[infection.cd4] * world.factors.mothers

    def mother_infected(self, mother: Person) -> None:
        for child in mother.dependants:
            self.feed_when_newly_infected(child, mother)

    def feed_when_newly_infected(self, child: Person, mother: Person) -> None:
        """The burst of virus after infection has a risk of its own."""
        world, parameters = self.world, self.world.parameters
        if world.clock.now - child.born < parameters.life.infant_until:
            chance, draw = (
                parameters.mothers.when_newly_infected * world.factors.mothers,
                uniform(child.key, _NEWLY_INFECTED),
            )
            world.expose(child, mother, Route.BREASTFEEDING, chance, draw)
        self.start_feeding(child)

    def start_feeding(self, child: Person) -> None:
        if child.carer and child.carer.infection:
            self.world.clock.process(self.feed(child, child.carer))

    def feed(self, infant: Person, mother: Person) -> Process:
        """Until weaning, wait for each feed that could pass HIV on."""
        world, clock = self.world, self.world.clock
        weaned = infant.born + world.parameters.life.infant_until
        stream = Stream(infant.key ^ mother.key, _FEEDING)
        rate = stream.within(world.parameters.mothers.breastfeeding_rate) * world.looks_at_each_risk
        rate *= world.factors.mothers
        while rate and clock.now + (wait := stream.exponential() / rate) < weaned:
            yield clock.wait(wait)
            infection = mother.infection
            if infant.carer is not mother or infection is None:
                return
            risk = world.left_by_art(infection) * world.risk_left(
                infant, mother, Route.BREASTFEEDING
            )
            chance = risk / world.looks_at_each_risk
            world.expose(infant, mother, Route.BREASTFEEDING, chance, stream.uniform())
