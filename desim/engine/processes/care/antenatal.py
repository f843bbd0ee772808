"""Testing in pregnancy and of infants, and the drugs that keep HIV from a baby."""

from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.randomness import Stream, purpose, uniform
from desim.engine.reach import is_interrupted
from desim.engine.world import World
from desim.parameters.interruption import Service

_ANTENATAL, _INFANT_TEST = purpose("antenatal"), purpose("infant test")
_FIRST_VISIT = 0.55
"""The part of a pregnancy that has gone by then: about five months."""
_SIX_WEEKS = 0.115
FOUND_BY_CLINIC: Event[Person] = Event("tested positive in pregnancy, or as an infant")
OFFERED_ART: Event[Person] = Event("was offered ART for life in pregnancy")


class Antenatal:
    def __init__(self, world: World) -> None:
        self.world = world

    def conceive(self, woman: Person) -> None:
        if woman.infection:
            woman.infection.short_course = False
            wait = _FIRST_VISIT * self.world.parameters.births.pregnancy_years
            self.world.clock.call_after(wait, self.visit, woman)

    def chance_of_drugs(self) -> float:
        """The published share has those already on ART in it; this is for the others."""
        world = self.world
        published, on_art = (
            world.parameters.mothers.first_in_line.at(world.date),
            world.care.mothers,
        )
        return max((published - on_art) / max(1 - on_art, 1e-9), 0) * world.care.access

    def visit(self, woman: Person) -> None:
        world, infection = self.world, woman.infection
        if infection is None or infection.on_art or not infection.reach:
            return
        stream, parameters = Stream(woman.key, _ANTENATAL + world.year), world.parameters
        if stream.uniform() >= self.chance_of_drugs() or is_interrupted(
            world, Service.MOTHERS, woman
        ):
            return
        world.events.announce(FOUND_BY_CLINIC, woman)
        if stream.uniform() >= parameters.mothers.taking_drugs:
            return
        has_art = world.care.highest_coverage > 0
        if has_art and stream.uniform() < parameters.mothers.lifelong_art.at(world.date):
            to_birth = (1 - _FIRST_VISIT) * parameters.births.pregnancy_years
            infection.new_mother_until = world.clock.now + to_birth + parameters.life.infant_until
            world.events.announce(OFFERED_ART, woman)
        else:
            infection.short_course = True

    def catch(self, infant: Person) -> None:
        clock = self.world.clock
        if infant.carer and clock.now < infant.born + _SIX_WEEKS:
            clock.call_at(infant.born + _SIX_WEEKS, self.test_infant, infant)

    def test_infant(self, infant: Person) -> None:
        world, mother = self.world, infant.carer
        if not (infant.infection and mother and mother.infection and mother.infection.diagnosed):
            return
        chance = world.parameters.mothers.infants_tested.at(world.date) * world.care.access
        is_tested = uniform(infant.key, _INFANT_TEST) < chance and infant.infection.reach
        if is_tested and not is_interrupted(world, Service.MOTHERS, mother):
            world.events.announce(FOUND_BY_CLINIC, infant)
