"""The chance that one act passes HIV on, before anything that protects the person at risk."""

from desim.engine.people import Person, Route
from desim.engine.world import World


def chance_per_act(world: World, person: Person, source: Person, route: Route) -> float:
    infection = source.infection
    if infection is None or not world.can_catch(person, infection):
        return 0.0
    hiv = world.parameters.hiv
    if route is Route.NEEDLE:
        way = hiv.by_needle
    elif person.female:
        way = hiv.man_to_woman * world.ageing.womens_susceptibility[world.year - person.cohort]
    else:
        way = hiv.woman_to_man if source.female else hiv.between_men
    if route is Route.PAID or (route is Route.CASUAL and (_in_core(person) or _in_core(source))):
        way *= hiv.other_infections
    return min(hiv.transmission_per_act * world.factor * way * infection.infectiousness, 1.0)


def _in_core(person: Person) -> bool:
    return person.habits is not None and person.habits.core


def highest_chance_in_paid_sex(world: World, source: Person) -> float:
    """For the most susceptible partner that a sex worker or a client could have."""
    assert source.infection
    hiv = world.parameters.hiv
    way = hiv.woman_to_man if source.female else hiv.man_to_woman * max(hiv.young_women.ys)
    way *= hiv.other_infections
    return min(hiv.transmission_per_act * world.factor * way * source.infection.infectiousness, 1.0)
