"""The chance that one act passes HIV on, before anything that protects the person at risk."""

from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core.factors import BETWEEN_MEN, SEX_WORKERS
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


def highest_chances_in_paid_sex(world: Community) -> tuple[float, float]:
    """Return the chances for the most susceptible partner of a client, and of a sex worker.

    Each is to be multiplied by the source's infectiousness.
    """
    hiv, factors = world.parameters.hiv, world.factors
    usual = hiv.transmission_per_act * hiv.other_infections
    to_women = hiv.man_to_woman * max(hiv.young_women.ys) * max(factors[SEX_WORKERS])
    return usual * to_women, usual * hiv.woman_to_man * max(map(max, factors[BETWEEN_MEN:]))
