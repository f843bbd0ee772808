"""When a table of years changes how people behave, the living change too, each in proportion."""

from desim.engine.events import Event
from desim.engine.people import PartnerSeeking, Person
from desim.engine.world import World
from desim.parameters.parameters import Parameters
from desim.parameters.values import Span

HABITS_CHANGED: Event[Person] = Event("took up new habits")
_SECTIONS = ("behaviour", "steady", "casual", "sex_work", "injecting")
_ALMOST_NONE = 1e-9
"""A trait is never made 0, from which it could not come back."""


def _moved(trait: float, before: Span, now: Span) -> float:
    if before == now or not trait:
        return trait
    return trait * max(sum(now), _ALMOST_NONE) / max(sum(before), _ALMOST_NONE)


class ChangingHabits:
    def __init__(self, world: World) -> None:
        self.world = world

    def follow(self, before: Parameters) -> None:
        world = self.world
        if world.parameters.has_the_values_of(before, _SECTIONS):
            return
        world.follow_behaviour()
        people = dict.fromkeys(world.people.values())
        partners = {
            each.partner_of(person): None for person in people for each in person.partnerships
        }
        for person in people | partners:
            self.change(person, before)
        for person in people:
            world.events.announce(HABITS_CHANGED, person)

    def change(self, person: Person, before: Parameters) -> None:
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
        sections = getattr(before, section), getattr(self.world.parameters, section)
        for trait in ("seek_rate", "acceptance", "leave_rate"):
            spans = (getattr(each, trait) for each in sections)
            setattr(seeking, trait, _moved(getattr(seeking, trait), *spans))
