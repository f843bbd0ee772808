"""The chance that one act passes HIV on, before anything that protects the person at risk."""

from desim.engine.people import Habits, Person, Route
from desim.engine.world import World

# Python 3.11 is slow to look up an enum's members, and this is the busiest of all rules.
_NEEDLE, _PAID, _CASUAL = Route.NEEDLE, Route.PAID, Route.CASUAL


def chance_per_act(world: World, person: Person, source: Person, route: Route) -> float:
    infection = source.infection
    if infection is None or (person.infection and not world.can_catch(person, infection)):
        return 0.0
    chance = unsteered_chance(world, person, source, route) * world.factor
    return chance if chance < 1 else 1.0


def unsteered_chance(world: World, person: Person, source: Person, route: Route) -> float:
    """Before the fit's factor for all routes multiplies it."""
    assert source.infection
    hiv = world.parameters.hiv
    if route is _NEEDLE:
        way = hiv.by_needle * world.factors.needles
    elif person.female:
        way = hiv.man_to_woman * world.ageing.womens_susceptibility[world.year - person.cohort]
        if route is _PAID:
            way *= world.factors.sex_workers
    else:
        way = hiv.woman_to_man if source.female else hiv.between_men * world.factors.between_men
    if route is _PAID or (route is _CASUAL and _either_in_core(person.habits, source.habits)):
        way *= hiv.other_infections
    return hiv.transmission_per_act * way * source.infection.infectiousness


def _either_in_core(one: Habits | None, other: Habits | None) -> bool:
    return one is not None and other is not None and (one.core or other.core)


def highest_chance_in_paid_sex(world: World, source: Person) -> float:
    """For the most susceptible partner that a sex worker or a client could have."""
    assert source.infection
    hiv = world.parameters.hiv
    way = hiv.woman_to_man if source.female else hiv.man_to_woman * max(hiv.young_women.ys)
    way *= hiv.other_infections * (1.0 if source.female else world.factors.sex_workers)
    return min(hiv.transmission_per_act * world.factor * way * source.infection.infectiousness, 1.0)
