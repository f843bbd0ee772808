"""A member of the whole community: their habits, and their ties to other members."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from simpy import Timeout

from desim.engine.core.person import Contact, Person, Route


@dataclass(slots=True, eq=False)
class PartnerSeeking:
    """How someone seeks, accepts and leaves one kind of partner."""

    preferred: float
    seek_rate: float
    acceptance: float
    leave_rate: float
    partners: int = 0
    openness: float = 0.0
    """What present partners multiply seeking and accepting by."""
    most_openness: float = 0.0
    """What it would be with no partner of this kind."""
    searches_begun: int = 0
    """The times that the search was begun anew, each of which ends any earlier one."""
    rate_at_start: float = 0.0


@dataclass(slots=True, eq=False)
class Habits:
    """A sexually active person's lifelong traits."""

    wanted_acts: float
    faithfulness: float
    steady: PartnerSeeking
    casual: PartnerSeeking | None
    """The monogamous have none."""
    with_other_sex: bool
    with_men_as_a_man: bool
    core: bool = False


@dataclass(slots=True, eq=False)
class Injector:
    """The habits of someone who injects drugs."""

    wanted_needles: float
    seeking: PartnerSeeking


class PartnershipKind(ABC):
    """Steady, casual or needle-sharing partnerships."""

    route: Route

    @abstractmethod
    def acts_offered(self, person: Member) -> float:
        """Return the acts a year that a person would have with each partner of this kind."""


class Partnership:
    """Two members who have sex, or share needles, until one leaves."""

    __slots__ = ("ended", "kind", "other", "seeker")

    def __init__(self, kind: PartnershipKind, seeker: Member, other: Member) -> None:
        self.kind, self.seeker, self.other, self.ended = kind, seeker, other, False

    def partner_of(self, person: Member) -> Member:
        """Return the other one."""
        return self.other if person is self.seeker else self.seeker

    def acts_a_year(self) -> float:
        """Return the rate of acts. An act takes two, so the one who is satiated first sets it."""
        one, other = self.kind.acts_offered(self.seeker), self.kind.acts_offered(self.other)
        return one if one < other else other


def contact_of(person: Member, source: Member, route: Route) -> Contact:
    """Return the kind of contact that two people have by a route."""
    usual, between_men = _CONTACTS[route]
    return between_men if person.female == source.female else usual


_CONTACTS = {
    Route.STEADY: (Contact.STEADY, Contact.STEADY_MEN),
    Route.CASUAL: (Contact.CASUAL, Contact.CASUAL_MEN),
    Route.PAID: (Contact.PAID,) * 2,
    Route.NEEDLE: (Contact.NEEDLE,) * 2,
    Route.BIRTH: (Contact.MOTHER,) * 2,
    Route.BREASTFEEDING: (Contact.MOTHER,) * 2,
    Route.OUTSIDE: (Contact.CASUAL,) * 2,
}


class Countdown:
    """What is left of one person's threshold for one kind of event."""

    __slots__ = ("hazard", "left", "listed", "person", "reached", "running", "since", "timer")

    def __init__(self, person: Member, threshold: float) -> None:
        self.person, self.left, self.reached = person, threshold, 0
        self.hazard = self.since = 0.0
        self.running = self.listed = False
        self.timer: Timeout | None = None

    def pause(self, now: float) -> None:
        """Stop using up the threshold."""
        self.left -= self.hazard * (now - self.since)
        self.hazard, self.running, self.timer = 0.0, False, None


class Member(Person):
    """A person in the whole community, whose partners and children are members too."""

    __slots__ = (
        "carer", "client_acts", "countdowns", "dependants", "habits", "injector", "most_clients",
        "partnerships", "pools",
    )  # fmt: skip

    def __init__(self, key: int, born: float, female: bool) -> None:
        super().__init__(key, born, female)
        self.habits: Habits | None = None
        self.injector: Injector | None = None
        self.partnerships: list[Partnership] = []
        self.countdowns: dict[int, Countdown] = {}
        self.pools = 0
        """The bits of the pools that this person is in."""
        self.most_clients = self.client_acts = 0.0
        """The first is above 0 for a sex worker, and the second for a client."""
        self.carer: Member | None = None
        self.dependants: tuple[Member, ...] = ()
