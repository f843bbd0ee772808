"""Infection at birth and by breastfeeding."""

from desim.engine.community.member import Member
from desim.engine.community.orphans import ADOPTED
from desim.engine.community.population import Community
from desim.engine.core import events
from desim.engine.core.clock import Process
from desim.engine.core.person import Route
from desim.engine.core.randomness import Stream, purpose, uniform

_AT_BIRTH, _FEEDING = purpose("infection at birth"), purpose("breastfeeding")
_NEWLY_INFECTED = purpose("newly infected mother")


class MotherToChild:
    """The process that exposes each baby to their mother's HIV."""

    def __init__(self, world: Community) -> None:
        self.world, self.factor = world, 1.0
        world.on(events.YEAR_BEGAN, self.read_factor)
        world.on(events.ARRIVED, self.birth)
        world.on(events.INFECTED, self.mother_infected)
        world.on(ADOPTED, self.start_feeding)

    def read_factor(self, year: int) -> None:
        """Take a year's multiplier from the calibration, where the model has one."""
        if self.world.parameters.model.arrival == "fitted":
            self.factor = self.world.calibration.mother_to_child(year)
            self.world.flows["mothers_factor"] = self.factor

    def birth(self, baby: Member) -> None:
        """Expose a baby at birth, by a chance that ART or a short course lowers."""
        world, mothers = self.world, self.world.parameters.mothers
        if (mother := baby.carer) and (infection := mother.infection):
            stream, left = Stream(baby.key, _AT_BIRTH), world.left_by_art(infection)
            if infection.short_course:
                left = min(left, 1 - world.step.mean(mothers.short_course_efficacy))
            chance = stream.within(mothers.at_birth) * mothers.at_birth_by_cd4[infection.cd4] * left
            self.expose(baby, mother, Route.BIRTH, chance * self.factor, stream.uniform())
            self.start_feeding(baby)

    def mother_infected(self, mother: Member) -> None:
        """Expose a woman's infant to the burst of virus that follows her infection."""
        world, parameters = self.world, self.world.parameters
        for child in mother.dependants:
            if world.clock.now - child.born < parameters.life.infant_until:
                chance = parameters.mothers.when_newly_infected * self.factor
                self.expose(
                    child, mother, Route.BREASTFEEDING, chance, uniform(child.key, _NEWLY_INFECTED)
                )
                self.start_feeding(child)

    def expose(
        self, child: Member, mother: Member, route: Route, chance: float, draw: float
    ) -> None:
        """Infect a child by some chance, less what protects them."""
        world, infection = self.world, mother.infection
        if (
            infection
            and world.can_catch(child, infection)
            and (draw < chance * world.protection_leaves(child, mother, route))
        ):
            world.infect(child, mother, route)

    def start_feeding(self, child: Member) -> None:
        """Start the exposure of a child whose carer has HIV."""
        if child.carer and child.carer.infection:
            self.world.clock.process(self.feed(child, child.carer))

    def feed(self, infant: Member, mother: Member) -> Process:
        """Until weaning, wait for each feed that could pass HIV on."""
        world, clock = self.world, self.world.clock
        weaned = infant.born + world.parameters.life.infant_until
        stream = Stream(infant.key ^ mother.key, _FEEDING)
        rate = stream.within(world.parameters.mothers.breastfeeding_rate) * self.factor
        while rate and clock.now + (wait := stream.exponential() / rate) < weaned:
            yield clock.wait(wait)
            infection = mother.infection
            if infant.carer is not mother or infection is None:
                return
            chance = world.left_by_art(infection)
            self.expose(infant, mother, Route.BREASTFEEDING, chance, stream.uniform())
