"""Availability pools: the people from whom a seeker draws a candidate."""

from collections.abc import Callable, Iterator, Sequence
from operator import getitem
from statistics import NormalDist

from desim.engine.people import Person
from desim.engine.randomness import Stream

_FULLEST = 0.9
_SPARE_DRAWS, _DRAWS_AN_OFFER = 200, 20
_GAP_QUANTILES = 64
_Row = list[Person | None]


class Pool:
    """Rows of seats, some empty. A draw points at a seat, and again if nobody is in it.

    A person's seat follows from their key, and not from who came before. When one person is
    missing from a scenario, only the draws that would have found that person change.

    Given `years_older`, equally likely gaps in age, there is a row for each year of birth, and a
    seeker draws among those who are that much older. Otherwise there is one row.
    """

    __slots__ = ("_by_age", "_gaps", "_rows", "_seated", "_views", "_width", "size")

    def __init__(self, years_older: Sequence[int] | None = None) -> None:
        self._by_age = years_older is not None
        self._gaps = years_older or [0]
        self._rows: dict[int, _Row] = {}
        self._views: dict[int, list[_Row]] = {}
        self._seated: dict[int, int] = {}
        self._width = 2
        self.size = 0

    def __iter__(self) -> Iterator[Person]:
        return (person for number in sorted(self._rows) for person in self._rows[number] if person)

    def add(self, person: Person) -> None:
        if self in person.pools:
            return
        person.pools.append(self)
        self.size += 1
        number = person.cohort * self._by_age
        self._seated[number] = seated = self._seated.get(number, 0) + 1
        if seated > _FULLEST * self._width:
            everyone = list(self)
            self._rows, self._views, self._width = {}, {}, 2 * self._width
            for other in everyone:
                self._seat(other)
        self._seat(person)

    def discard(self, person: Person) -> None:
        if self in person.pools:
            person.pools.remove(self)
            self.size -= 1
            number = person.cohort * self._by_age
            self._seated[number] -= 1
            row = self._rows[number]
            row[_find(row, person, person)] = None

    def draw(self, stream: Stream, seeker: Person) -> Person | None:
        """Anyone but the seeker, all of one age equally likely."""
        return self.find(stream, seeker, lambda _: 1.0, offers=1)

    def find(
        self, stream: Stream, seeker: Person, acceptance: Callable[[Person], float], offers: int
    ) -> Person | None:
        """Draw candidates until one accepts, or the offers are used up."""
        if not self.size:
            return None
        rows = self._rows_seen_by(seeker)
        drawn_rows = map(rows.__getitem__, stream.many_below(len(rows)))
        seats = stream.many_below(self._width)[: _SPARE_DRAWS + _DRAWS_AN_OFFER * offers]
        for candidate in filter(None, map(getitem, drawn_rows, seats)):
            if candidate is not seeker:
                chance = acceptance(candidate)
                if chance >= 1 or (chance > 0 and stream.uniform() < chance):
                    return candidate
                if not (offers := offers - 1):
                    break
        return None

    def _rows_seen_by(self, seeker: Person) -> list[_Row]:
        own = seeker.cohort * self._by_age
        if own not in self._views:
            self._views[own] = [self._row(own - gap) for gap in self._gaps]
        return self._views[own]

    def _row(self, number: int) -> _Row:
        return self._rows.get(number) or self._rows.setdefault(number, [None] * self._width)

    def _seat(self, person: Person) -> None:
        row = self._row(person.cohort * self._by_age)
        row[_find(row, None, person)] = person


def _find(row: _Row, occupant: Person | None, person: Person) -> int:
    """The first seat that holds an occupant, from a person's own seat onward."""
    try:
        return row.index(occupant, person.key * len(row) >> 64)
    except ValueError:
        return row.index(occupant)


def _gaps(mean: float, spread: float) -> list[int] | None:
    if not spread:
        return None
    quantile = NormalDist(mean, spread).inv_cdf
    return [round(quantile((index + 0.5) / _GAP_QUANTILES)) for index in range(_GAP_QUANTILES)]


class SexualPools:
    """The pools of one kind of sexual relationship: women, men, and men who have sex with men."""

    def __init__(self, age_gap: float, spread: float) -> None:
        self.women = Pool(_gaps(-age_gap, spread))
        self.men = Pool(_gaps(age_gap, spread))
        self.between_men = Pool(_gaps(0, 2 * spread))  # a small group mixes over more ages

    def add(self, person: Person) -> None:
        assert person.habits
        if person.habits.with_other_sex:
            (self.women if person.female else self.men).add(person)
        if person.habits.with_men_as_a_man:
            self.between_men.add(person)

    def discard(self, person: Person) -> None:
        (self.women if person.female else self.men).discard(person)
        self.between_men.discard(person)
