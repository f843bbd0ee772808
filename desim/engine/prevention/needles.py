"""Clean needles, which lower the risk from injecting."""

from desim.countries.demography import Floats
from desim.engine.core.events import STEP_BEGAN
from desim.engine.core.person import Contact, Trait
from desim.engine.core.profile import Profile
from desim.engine.core.world import World
from desim.engine.prevention.reach import Reach
from desim.parameters.sections.interruption import Service


class Needles:
    """A needle and syringe programme."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.reach = Reach(world, "needles", lambda who, _: who.has(Trait.INJECTS), Service.NEEDLES)
        world.on(STEP_BEGAN, lambda _: self.reach.plan())
        world.protections.append(self.risk_left)

    def risk_left(self, people: Profile, contact: Contact) -> Floats | None:
        """Return what is left of people's risk from needles."""
        if not self.reach.coverage or contact is not Contact.NEEDLE:
            return None
        return 1 - self.world.parameters.needles.efficacy * self.reach.reached(people)
