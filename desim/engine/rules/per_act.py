"""The chance that one act passes HIV on, before anything that protects the person at risk."""

from desim.engine.people import Person, Route
from desim.engine.world import World


def chance_per_act(world: World, person: Person, source: Person, route: Route) -> float:
    infection = source.infection
    if infection is None or not world.can_catch(person, infection):
        return 0.0
    return min(world.parameters.hiv.transmission_per_act * infection.infectiousness, 1.0)


def highest_chance_in_paid_sex(world: World) -> float:
    """No paid act this year, either way, is more likely than this to pass HIV on."""
    return world.parameters.hiv.transmission_per_act
