"""Availability pools: the people from whom a seeker draws a candidate."""

from collections.abc import Iterator

from desim.engine.people import Person
from desim.engine.randomness import Stream

_FULLEST = 0.7
_MOST_DRAWS = 200


class Pool:
    """A row of seats, some empty. A draw points at a seat, and again if nobody is in it.

    A person's seat follows from their key, and not from who came before. When one person is
    missing from a scenario, only the draws that would have found that person change.
    """

    __slots__ = ("_seats", "size")

    def __init__(self) -> None:
        self._seats: list[Person | None] = [None] * 4
        self.size = 0

    def __iter__(self) -> Iterator[Person]:
        return filter(None, self._seats)

    def add(self, person: Person) -> None:
        if self in person.pools:
            return
        person.pools.append(self)
        self.size += 1
        if self.size > _FULLEST * len(self._seats):
            seated, self._seats = list(self), [None] * (2 * len(self._seats))
            for other in seated:
                self._seats[self._find(None, other)] = other
        self._seats[self._find(None, person)] = person

    def discard(self, person: Person) -> None:
        if self in person.pools:
            person.pools.remove(self)
            self.size -= 1
            self._seats[self._find(person, person)] = None

    def draw(self, stream: Stream, seeker: Person) -> Person | None:
        """Anyone but the seeker, all equally likely."""
        if self.size:
            seats = self._seats
            for _ in range(_MOST_DRAWS):
                candidate = seats[int(stream.uniform() * len(seats))]
                if candidate is not None and candidate is not seeker:
                    return candidate
        return None

    def _find(self, occupant: Person | None, person: Person) -> int:
        """The first seat that holds an occupant, from a person's own seat onward."""
        try:
            return self._seats.index(occupant, person.key * len(self._seats) >> 64)
        except ValueError:
            return self._seats.index(occupant)


class SexualPools:
    """The pools of one kind of sexual relationship: women, men, and men who have sex with men."""

    def __init__(self) -> None:
        self._women, self._men, self._between_men = Pool(), Pool(), Pool()

    def add(self, person: Person) -> None:
        assert person.habits
        if person.habits.with_other_sex:
            (self._women if person.female else self._men).add(person)
        if person.habits.with_men_as_a_man:
            self._between_men.add(person)

    def discard(self, person: Person) -> None:
        (self._women if person.female else self._men).discard(person)
        self._between_men.discard(person)

    def searched_by(self, seeker: Person, stream: Stream) -> Pool:
        habits = seeker.habits
        assert habits
        if habits.with_men_as_a_man and (not habits.with_other_sex or stream.uniform() < 0.5):
            return self._between_men
        return self._men if seeker.female else self._women
