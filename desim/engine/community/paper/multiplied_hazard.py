"""The paper's course of infection: HIV multiplies the death hazard, and has no stages."""

from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core import events
from desim.engine.core.clock import Process
from desim.engine.core.person import Exit
from desim.engine.core.randomness import exponential, purpose
from desim.engine.lives.life import ProportionalToAge

_HIV_DEATH = purpose("HIV death")


class MultipliedHazard:
    """The process that gives people with HIV their added hazard of death."""

    def __init__(self, world: Community) -> None:
        self.world = world
        self.mortality = ProportionalToAge(world)
        self.excess = world.parameters.hiv.death_multiplier - 1
        world.on(events.INFECTED, self.live_with_hiv)

    def live_with_hiv(self, person: Member) -> Process:
        """Wait for the added hazard, which races the usual one so that a death has one cause."""
        if self.excess:
            clock, threshold = self.world.clock, exponential(person.key, _HIV_DEATH) / self.excess
            yield clock.until(self.mortality.time_of_death(person, clock.now, threshold))
            self.world.remove(person, Exit.HIV_DEATH)
