"""Lining people up so that neighbours are alike, for draws that spread evenly over them."""

from desim.engine.people import Person

_GOLDEN = 0.6180339887498949


def likeness(person: Person) -> tuple[bool, int, float]:
    active = person.is_in_key_population or (person.habits is not None and person.habits.core)
    return active, person.cohort // 5, person.weight


def evenly_mixed(people: list[Person], draw: float) -> list[Person]:
    """In an order that favours nobody, and of which any first part is a fair cross-section."""
    in_line = sorted(people, key=likeness)
    places = sorted(range(len(in_line)), key=lambda place: (draw + place * _GOLDEN) % 1)
    return [in_line[place] for place in places]
