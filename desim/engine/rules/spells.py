"""Spells of sex work or of injecting: who has one, and when."""

from math import inf

from desim.engine.people import Person, Spell
from desim.engine.randomness import Stream, purpose, uniform
from desim.parameters.key_populations import Injecting, SexWork

_YEARS_FROM_15_TO_49 = 35
_PURPOSES = {SexWork: purpose("sex work"), Injecting: purpose("spell of injecting")}


def share_with_a_spell(of: SexWork | Injecting) -> float:
    """Short spells mean that more people have one at some time."""
    return of.share * _YEARS_FROM_15_TO_49 / of.years if of.years else of.share


def draw_spell(person: Person, of: SexWork | Injecting) -> Spell | None:
    if uniform(person.key, _PURPOSES[type(of)]) >= share_with_a_spell(of):
        return None
    if not of.years:
        return person.born, inf
    stream = Stream(person.key, _PURPOSES[type(of)] + 1)
    begins = person.born + stream.within(of.begins_at)
    return begins, begins + stream.exponential() * of.years
