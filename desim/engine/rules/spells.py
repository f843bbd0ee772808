"""Spells of sex work or of injecting: who has one, and when."""

from math import inf

from desim.engine.people import Person
from desim.engine.randomness import Stream, uniform
from desim.parameters.key_populations import Injecting, SexWork

_YEARS_FROM_15_TO_49 = 35


def draw_spell(person: Person, of: SexWork | Injecting, purpose: int) -> tuple[float, float] | None:
    """When it begins and ends. Short spells mean that more people have one at some time."""
    luck = uniform(person.key, purpose)
    if not of.years:
        return (person.born, inf) if luck < of.share else None
    if luck >= of.share * _YEARS_FROM_15_TO_49 / of.years:
        return None
    stream = Stream(person.key, purpose + 1)
    begins = person.born + stream.within(of.begins_at)
    return begins, begins + stream.exponential() * of.years
