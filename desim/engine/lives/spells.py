"""Spells of sex work or of injecting: who has one, and when."""

from math import inf

from desim.calibration.membership import share_with_a_spell
from desim.engine.core.person import Person
from desim.engine.core.randomness import Stream, purpose, uniform
from desim.parameters.sections.key_populations import Injecting, SexWork

Spell = tuple[float, float]
"""When it begins and ends."""
_PURPOSES = {SexWork: purpose("sex work"), Injecting: purpose("spell of injecting")}


def draw_spell(person: Person, of: SexWork | Injecting) -> Spell | None:
    """Return the one spell in someone's life, if they have one."""
    chance = share_with_a_spell(of) * of.by_sex[not person.female]
    if uniform(person.key, _PURPOSES[type(of)]) >= chance:
        return None
    if not of.years:
        return person.born, inf
    stream = Stream(person.key, _PURPOSES[type(of)] + 1)
    begins = person.born + stream.within(of.begins_at)
    return begins, begins + stream.exponential() * of.years
