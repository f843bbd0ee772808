"""Spells of sex work or of injecting: who has one, and when."""

from math import inf

from desim.engine.people import Person
from desim.engine.randomness import Stream
from desim.parameters.key_populations import Injecting, SexWork

_YEARS_FROM_15_TO_49 = 35


def draw_spell(
    person: Person, of: SexWork | Injecting, stream: Stream
) -> tuple[float, float] | None:
    """When it begins and ends. Short spells mean that more people have one at some time."""
    if not of.years:
        return (person.born, inf) if stream.uniform() < of.share else None
    if stream.uniform() >= of.share * _YEARS_FROM_15_TO_49 / of.years:
        return None
    begins = person.born + stream.within(of.begins_at)
    return begins, begins + stream.exponential() * of.years
