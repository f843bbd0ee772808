"""Counselling and viral load tests, which prevent some of patients' lapses."""

from desim.countries.demography import Floats
from desim.engine.core.events import STEP_BEGAN
from desim.engine.core.person import Trait
from desim.engine.core.profile import Profile
from desim.engine.core.world import World
from desim.engine.prevention.reach import Reach


class AdherenceSupport:
    """A programme of support for those on ART."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.reach = Reach(world, "adherence_support", lambda who, _: who.has(Trait.ON_ART))
        world.on(STEP_BEGAN, lambda _: self.reach.plan())
        world.effects.append(self.effect_on)

    def effect_on(self, people: Profile, effect: str) -> Floats | None:
        """Return what multiplies people's chance of a lapse, in any year of ART that they begin."""
        if effect != "lapses" or not self.reach.coverage:
            return None
        programme = self.world.parameters.adherence_support
        return 1 - programme.efficacy * self.reach.coverage * people.in_group(programme.group)
