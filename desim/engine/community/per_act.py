"""The chance that one act passes HIV on, before anything that protects the person at risk."""

from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core.person import Route, Trait

# Python 3.11 is slow to look up an enum's members, and this is the busiest of all rules.
_NEEDLE, _PAID, _CASUAL = Route.NEEDLE, Route.PAID, Route.CASUAL


def chance_per_act(world: Community, person: Member, source: Member, route: Route) -> float:
    """Return the chance of infection in one act, with the calibrated factor."""
    infection = source.infection
    if infection is None or (person.infection and not world.can_catch(person, infection)):
        return 0.0
    chance = chance_at_a_factor_of_1(world, person, source, route) * world.factor_for(person)
    return chance if chance < 1 else 1.0


def chance_at_a_factor_of_1(
    world: Community, person: Member, source: Member, route: Route
) -> float:
    """Return the chance that the route, the source's stage and their ART give."""
    assert source.infection
    hiv = world.parameters.hiv
    if route is _NEEDLE:
        way = hiv.by_needle
    elif person.female:
        way = hiv.man_to_woman * world.ageing.womens_susceptibility[world.year - person.cohort]
    else:
        way = hiv.woman_to_man if source.female else hiv.between_men
    if route is _PAID or (route is _CASUAL and (person.traits | source.traits) & Trait.CORE):
        way *= hiv.other_infections
    return hiv.transmission_per_act * way * source.infection.infectiousness


def highest_chance_in_paid_sex(world: Community, source: Member) -> float:
    """Return the chance for the most susceptible partner of a sex worker or of a client."""
    assert source.infection
    hiv = world.parameters.hiv
    way = hiv.woman_to_man if source.female else hiv.man_to_woman * max(hiv.young_women.ys)
    factor = max(map(max, world.factors[1:] if source.female else world.factors[:1]))
    chance = hiv.transmission_per_act * factor * way * hiv.other_infections
    return min(chance * source.infection.infectiousness, 1.0)
