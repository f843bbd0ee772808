"""People, their infections and their ties to one another."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from desim.engine.pools import Pool


class Route(StrEnum):
    STEADY = "steady"
    CASUAL = "casual"
    PAID = "paid"
    BETWEEN_MEN = "between_men"
    NEEDLE = "needle"
    BIRTH = "birth"
    BREASTFEEDING = "breastfeeding"
    OUTSIDE = "outside"


class Group(StrEnum):
    """Where someone belongs to several, the first counts."""

    CHILD = "children"
    SEX_WORKER = "sex_workers"
    INJECTS = "people_who_inject"
    BETWEEN_MEN = "men_who_have_sex_with_men"
    CLIENT = "clients"
    WOMAN = "other_women"
    MAN = "other_men"


@dataclass(slots=True, eq=False)
class Appetite:
    """How someone seeks, accepts and leaves one kind of partner."""

    preferred: float
    seek_rate: float
    acceptance: float
    leave_rate: float
    partners: int = 0
    keenness: float = 0.0
    """What present partners multiply seeking and accepting by."""
    most_keenness: float = 0.0
    """What it would be with no partner of this kind."""
    fresh_starts: int = 0
    """Times that the search was begun anew, which ends any earlier one."""


@dataclass(slots=True, eq=False)
class Habits:
    """A sexually active person's lifelong traits."""

    wanted_acts: float
    faithfulness: float
    steady: Appetite
    casual: Appetite | None
    """None for the monogamous."""
    with_other_sex: bool
    with_men_as_a_man: bool
    core: bool = False
    """Among the few with many partners, who mostly meet one another."""


@dataclass(slots=True, eq=False)
class Injector:
    wanted_needles: float
    appetite: Appetite


class Stage(IntEnum):
    EARLY = 0
    ADVANCED = 1  # CD4 under 350
    LATE = 2  # CD4 under 200


@dataclass(slots=True, eq=False)
class Infection:
    route: Route
    resistant: bool
    stage: Stage = Stage.EARLY
    untreated_infectiousness: float = 1.0
    """Relative to the chronic stage."""
    infectiousness: float = 1.0
    on_art: bool = False
    art_spells: int = 0
    adhering: bool = True
    second_line: bool = False
    art_effect: float = 0.0
    """From 0 without ART to 1 when it suppresses the virus."""
    checks: int = 0
    """Years of ART completed."""
    lapses: int = 0
    """Those of them that were not adhered to."""


class Kind(Protocol):
    """A kind of partnership."""

    route: Route

    def acts_offered(self, person: Person) -> float:
        """The acts a year that a person would have with each partner of this kind."""


@dataclass(slots=True, eq=False)
class Partnership:
    kind: Kind
    seeker: Person
    other: Person

    def partner_of(self, person: Person) -> Person:
        return self.other if person is self.seeker else self.seeker

    def acts_a_year(self) -> float:
        """An act takes two, so the one who is satiated first sets the rate."""
        one, other = self.kind.acts_offered(self.seeker), self.kind.acts_offered(self.other)
        return one if one < other else other


class Person:
    __slots__ = (
        "adult", "alive", "born", "carer", "client_acts", "cohort", "dependants",
        "female", "habits", "id", "infection", "injector", "key", "most_clients", "partnerships",
        "pools", "pregnant",
    )  # fmt: skip

    def __init__(self, key: int, born: float, female: bool) -> None:
        self.key = key
        """The root of all this person's luck, the same in every scenario."""
        self.id = 0
        self.born = born
        self.cohort = int(born)
        self.female = female
        self.alive = True
        """Alive and in the community."""
        self.adult = False
        self.pregnant = False
        self.carer: Person | None = None
        self.dependants: tuple[Person, ...] = ()
        self.habits: Habits | None = None
        self.injector: Injector | None = None
        self.most_clients = 0.0
        """Above 0 for a sex worker."""
        self.client_acts = 0.0
        """Above 0 for a client of sex workers."""
        self.partnerships: list[Partnership] = []
        self.pools: list[Pool] = []
        self.infection: Infection | None = None

    @property
    def group(self) -> Group:
        if not self.adult:
            return Group.CHILD
        if self.most_clients:
            return Group.SEX_WORKER
        if self.injector:
            return Group.INJECTS
        if self.habits and self.habits.with_men_as_a_man:
            return Group.BETWEEN_MEN
        if self.client_acts:
            return Group.CLIENT
        return Group.WOMAN if self.female else Group.MAN
