"""When a table of years changes how people behave, the living change too, each in proportion."""

from desim.engine.community.member import Member, PartnerSeeking
from desim.engine.community.partnership import HABITS_CHANGED
from desim.engine.community.population import Community
from desim.engine.core import events
from desim.parameters.parameters import Parameters
from desim.parameters.schema.values import Span

_SECTIONS = ("behaviour", "steady", "casual", "sex_work", "injecting")
_ALMOST_NONE = 1e-9
"""A trait is never made 0, from which it could not come back."""


def _moved(trait: float, before: Span, now: Span) -> float:
    if before == now or not trait:
        return trait
    return trait * max(sum(now), _ALMOST_NONE) / max(sum(before), _ALMOST_NONE)


class ChangingHabits:
    """The process that moves everyone's habits with a table of years."""

    def __init__(self, world: Community) -> None:
        self.world = world
        world.on(events.PARAMETERS_CHANGED, self.follow)

    def follow(self, before: Parameters) -> None:
        """Change everyone's habits, if the parameters of behaviour have changed."""
        world = self.world
        if world.parameters.has_the_values_of(before, _SECTIONS):
            return
        world.market.highest_demand = world.parameters.sex_work.client_acts.high
        for person in (people := list(world.people.values())):
            self.change(person, before)
        for person in people:
            world.announce(HABITS_CHANGED, person)

    def change(self, person: Member, before: Parameters) -> None:
        """Multiply each of one person's habits by the change in its mean."""
        now = self.world.parameters
        for trait in ("client_acts", "most_clients"):
            spans = (getattr(each.sex_work, trait) for each in (before, now))
            setattr(person, trait, _moved(getattr(person, trait), *spans))
        if person.injector:
            self.change_seeking(person.injector.seeking, "injecting", before)
        if habits := person.habits:
            acts = "casual_acts" if habits.casual else "monogamous_acts"
            spans = (getattr(each.behaviour, acts) for each in (before, now))
            habits.wanted_acts = _moved(habits.wanted_acts, *spans)
            restraint = before.steady.faithfulness, now.steady.faithfulness
            habits.faithfulness = max(_moved(habits.faithfulness, *restraint), 1)
            self.change_seeking(habits.steady, "steady", before)
            if habits.casual:
                self.change_seeking(habits.casual, "casual", before)

    def change_seeking(self, seeking: PartnerSeeking, section: str, before: Parameters) -> None:
        """Change how someone seeks, accepts and leaves one kind of partner."""
        sections = getattr(before, section), getattr(self.world.parameters, section)
        for trait in ("seek_rate", "acceptance", "leave_rate"):
            spans = (getattr(each, trait) for each in sections)
            setattr(seeking, trait, _moved(getattr(seeking, trait), *spans))
