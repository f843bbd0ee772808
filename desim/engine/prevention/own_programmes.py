"""The user's own programmes, each of which multiplies some risks and rates of those it reaches."""

from desim.countries.demography import Floats
from desim.engine.core.clock import Step
from desim.engine.core.events import STEP_BEGAN
from desim.engine.core.person import Contact
from desim.engine.core.profile import Profile
from desim.engine.core.world import World
from desim.engine.prevention.reach import Reach

_WITH_NEW_PARTNERS = Contact.CASUAL, Contact.CASUAL_MEN, Contact.PAID


class OwnProgrammes:
    """All the programmes under `[programmes.NAME]`."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.reaches: dict[str, Reach] = {}
        world.on(STEP_BEGAN, self.plan)
        world.protections.append(lambda who, contact: self.effect_on(who, "acquisition", contact))
        world.protections_of_others.append(
            lambda who, contact: self.effect_on(who, "transmission", contact)
        )
        world.effects.append(self.effect_on)

    def plan(self, _: Step) -> None:
        """Set each programme's coverage in a step."""
        for name in self.world.parameters.own:
            if name not in self.reaches:
                self.reaches[name] = Reach(self.world, name, lambda *_: True)
            self.reaches[name].plan()

    def effect_on(
        self, people: Profile, effect: str, contact: Contact | None = None
    ) -> Floats | None:
        """Return what the programmes together multiply one of people's risks or rates by."""
        by = None
        for name, reach in self.reaches.items():
            programme = self.world.parameters.own[name]
            multiplier = getattr(programme, effect, 1.0)
            multiplier *= programme.new_partners if contact in _WITH_NEW_PARTNERS else 1.0
            if multiplier != 1 and reach.coverage:
                own = 1 - (1 - multiplier) * reach.reached(people)
                by = own if by is None else by * own
        return by
