"""Availability pools: the people from whom a seeker draws a candidate."""

from collections.abc import Callable
from statistics import NormalDist
from typing import Final

from desim.engine.community.member import Member
from desim.engine.core.randomness import Stream

_FULLEST: Final = 0.9
_SPARE_DRAWS: Final = 200
_DRAWS_AN_OFFER: Final = 20
_GAP_QUANTILES: Final = 64
_Slots = list[Member | None]


class _Row:
    def __init__(self, width: int) -> None:
        self.slots: _Slots = [None] * width
        self.filled = 0
        self.view: list[_Slots] = []
        """The rows among which a seeker of this row's age draws."""


class Pool:
    """The people who are available, in rows of slots. A draw picks slots until one is filled.

    A person's slot follows from their key, and not from who came before. When one person is
    missing from a scenario, only the draws that would have found that person change.

    Given `years_older`, equally likely gaps in age, there is a row for each year of birth, and a
    seeker draws among those who are that much older. Otherwise there is one row.
    """

    def __init__(self, all_pools: list["Pool"], years_older: list[int] | None = None) -> None:
        self.size = 0
        self._bit = 1 << len(all_pools)
        self._by_age = years_older is not None
        self._gaps = years_older or [0]
        self._rows: dict[int, _Row] = {}
        self._width = 2
        all_pools.append(self)

    def members(self) -> list[Member]:
        """Return everyone in the pool."""
        rows = self._rows
        return [person for number in sorted(rows) for person in rows[number].slots if person]

    def add(self, person: Member) -> None:
        """Put someone in the pool, if they are not in it, and widen its rows if they are full."""
        if person.pools & self._bit:
            return
        person.pools |= self._bit
        self.size += 1
        if self._put(person).filled > _FULLEST * self._width:
            everyone = self.members()
            self._rows, self._width = {}, 2 * self._width
            for other in everyone:
                self._put(other)

    def discard(self, person: Member) -> None:
        """Take someone out of the pool, if they are in it."""
        if person.pools & self._bit:
            person.pools ^= self._bit
            self.size -= 1
            row = self._row(person.cohort)
            row.filled -= 1
            row.slots[_first_with(person, row.slots, person)] = None

    def clear(self) -> None:
        """Let go of everyone, once a run is over."""
        self._rows.clear()

    def draw(self, stream: Stream, seeker: Member) -> Member | None:
        """Return anyone but the seeker, with all of one age equally likely."""
        return self.find(stream, seeker, lambda _: 1.0, offers=1)

    def find(
        self, stream: Stream, seeker: Member, acceptance: Callable[[Member], float], offers: int
    ) -> Member | None:
        """Make up to some offers, and return the first candidate who accepts."""
        if not self.size:
            return None
        rows = self._view_of(seeker)
        for _ in range(_SPARE_DRAWS + _DRAWS_AN_OFFER * offers):
            slots, slot = rows[stream.below(len(rows))], stream.below(self._width)
            if (candidate := slots[slot]) and candidate is not seeker:
                chance = acceptance(candidate)
                if chance >= 1 or (chance > 0 and stream.uniform() < chance):
                    return candidate
                if not (offers := offers - 1):
                    break
        return None

    def _view_of(self, seeker: Member) -> list[_Slots]:
        own = self._row(seeker.cohort)
        if not own.view:
            own.view = [self._row(seeker.cohort - gap).slots for gap in self._gaps]
        return own.view

    def _row(self, cohort: int) -> _Row:
        number = cohort if self._by_age else 0
        if (row := self._rows.get(number)) is None:
            row = self._rows[number] = _Row(self._width)
        return row

    def _put(self, person: Member) -> _Row:
        row = self._row(person.cohort)
        row.filled += 1
        row.slots[_first_with(None, row.slots, person)] = person
        return row


def _first_with(occupant: Member | None, slots: _Slots, person: Member) -> int:
    """Return the first slot that holds an occupant, from a person's own slot onward."""
    last = len(slots) - 1
    slot = person.key & last
    while slots[slot] is not occupant:
        slot = (slot + 1) & last
    return slot


def age_gaps(older_by: float, spread: float) -> list[int] | None:
    """Return how much older than a seeker the people in a pool are, as equally likely gaps."""
    if not spread:
        return None
    gaps = NormalDist(older_by, spread)
    return [round(gaps.inv_cdf((index + 0.5) / _GAP_QUANTILES)) for index in range(_GAP_QUANTILES)]
