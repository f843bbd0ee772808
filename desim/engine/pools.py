"""Availability pools: the people from whom a seeker draws a candidate."""

from collections.abc import Callable
from statistics import NormalDist
from typing import Final

from desim.engine.people import Person
from desim.engine.randomness import Stream

_FULLEST: Final = 0.9
_SPARE_DRAWS: Final = 200
_DRAWS_AN_OFFER: Final = 20
_GAP_QUANTILES: Final = 64
_Seats = list[Person | None]


class _Row:
    def __init__(self, width: int) -> None:
        self.seats: _Seats = [None] * width
        self.seated = 0
        self.view: list[_Seats] = []
        """The rows among which a seeker of this row's age draws."""


class Pool:
    """Rows of seats, some empty. A draw points at a seat, and again if nobody is in it.

    A person's seat follows from their key, and not from who came before. When one person is
    missing from a scenario, only the draws that would have found that person change.

    Given `years_older`, equally likely gaps in age, there is a row for each year of birth, and a
    seeker draws among those who are that much older. Otherwise there is one row.
    """

    def __init__(self, all_pools: list["Pool"], years_older: list[int] | None = None) -> None:
        self.size = 0
        self._badge = 1 << len(all_pools)
        self._by_age = years_older is not None
        self._gaps = years_older or [0]
        self._rows: dict[int, _Row] = {}
        self._width = 2
        all_pools.append(self)

    def members(self) -> list[Person]:
        rows = self._rows
        return [person for number in sorted(rows) for person in rows[number].seats if person]

    def add(self, person: Person) -> None:
        if person.pools & self._badge:
            return
        person.pools |= self._badge
        self.size += 1
        if self._seat(person).seated > _FULLEST * self._width:
            everyone = self.members()
            self._rows, self._width = {}, 2 * self._width
            for other in everyone:
                self._seat(other)

    def discard(self, person: Person) -> None:
        if person.pools & self._badge:
            person.pools ^= self._badge
            self.size -= 1
            row = self._row(person.cohort)
            row.seated -= 1
            row.seats[_first_with(person, row.seats, person)] = None

    def clear(self) -> None:
        """Let go of everyone, when the pool will not be used again."""
        self._rows.clear()

    def draw(self, stream: Stream, seeker: Person) -> Person | None:
        """Anyone but the seeker, all of one age equally likely."""
        return self.find(stream, seeker, lambda _: 1.0, offers=1)

    def find(
        self, stream: Stream, seeker: Person, acceptance: Callable[[Person], float], offers: int
    ) -> Person | None:
        """Draw candidates until one accepts, or the offers are used up."""
        if not self.size:
            return None
        rows = self._view_of(seeker)
        for _ in range(_SPARE_DRAWS + _DRAWS_AN_OFFER * offers):
            seats, seat = rows[stream.below(len(rows))], stream.below(self._width)
            if seats[seat] is None:  # most are; this way of looking writes nothing to memory
                continue
            if (candidate := seats[seat]) and candidate is not seeker:
                chance = acceptance(candidate)
                if chance >= 1 or (chance > 0 and stream.uniform() < chance):
                    return candidate
                if not (offers := offers - 1):
                    break
        return None

    def _view_of(self, seeker: Person) -> list[_Seats]:
        own = self._row(seeker.cohort)
        if not own.view:
            own.view = [self._row(seeker.cohort - gap).seats for gap in self._gaps]
        return own.view

    def _row(self, cohort: int) -> _Row:
        number = cohort if self._by_age else 0
        if (row := self._rows.get(number)) is None:
            row = self._rows[number] = _Row(self._width)
        return row

    def _seat(self, person: Person) -> _Row:
        row = self._row(person.cohort)
        row.seated += 1
        row.seats[_first_with(None, row.seats, person)] = person
        return row


def _first_with(occupant: Person | None, seats: _Seats, person: Person) -> int:
    """The first seat that holds an occupant, from a person's own seat onward."""
    last = len(seats) - 1
    seat = person.key & last
    while seats[seat] is not occupant:
        seat = (seat + 1) & last
    return seat


def _gaps(mean: float, spread: float) -> list[int] | None:
    if not spread:
        return None
    quantile = NormalDist(mean, spread).inv_cdf
    return [round(quantile((index + 0.5) / _GAP_QUANTILES)) for index in range(_GAP_QUANTILES)]


class SexualPools:
    """The pools of one kind of sexual relationship: women, men, and men who have sex with men."""

    def __init__(self, all_pools: list[Pool], age_gap: float, spread: float) -> None:
        self.women = Pool(all_pools, _gaps(-age_gap, spread))
        self.men = Pool(all_pools, _gaps(age_gap, spread))
        # A small group mixes over more ages.
        self.between_men = Pool(all_pools, _gaps(0, 2 * spread))

    def add(self, person: Person) -> None:
        assert person.habits
        if person.habits.with_other_sex:
            (self.women if person.female else self.men).add(person)
        if person.habits.with_men_as_a_man:
            self.between_men.add(person)

    def discard(self, person: Person) -> None:
        (self.women if person.female else self.men).discard(person)
        self.between_men.discard(person)
