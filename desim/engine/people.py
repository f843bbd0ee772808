"""People, their infections and their ties to one another."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, IntEnum, StrEnum
from math import inf

from simpy import Timeout


class Route(StrEnum):
    STEADY = "steady"
    CASUAL = "casual"
    PAID = "paid"
    BETWEEN_MEN = "between_men"
    NEEDLE = "needle"
    BIRTH = "birth"
    BREASTFEEDING = "breastfeeding"
    OUTSIDE = "outside"


class Origin(IntEnum):
    """Where infections come from, as the fit tells them apart. It steers the first three."""

    TO_SEX_WORKERS, BETWEEN_MEN, NEEDLES, OTHER_SEX, MOTHERS, OUTSIDE = range(6)


class Group(StrEnum):
    """Where someone belongs to several, the first counts."""

    CHILD = "children"
    SEX_WORKER = "sex_workers"
    INJECTS = "people_who_inject"
    BETWEEN_MEN = "men_who_have_sex_with_men"
    CLIENT = "clients"
    WOMAN = "other_women"
    MAN = "other_men"


class PartnerSeeking:
    """How someone seeks, accepts and leaves one kind of partner."""

    __slots__ = (
        "acceptance",
        "leave_rate",
        "most_openness",
        "openness",
        "partners",
        "preferred",
        "rate_at_start",
        "searches_begun",
        "seek_rate",
    )  # fmt: skip

    def __init__(
        self, preferred: float, seek_rate: float, acceptance: float, leave_rate: float
    ) -> None:
        self.preferred = preferred
        self.seek_rate = self.rate_at_start = seek_rate
        self.acceptance = acceptance
        self.leave_rate = leave_rate
        self.partners = 0
        self.openness = 0.0
        """What present partners multiply seeking and accepting by."""
        self.most_openness = 0.0
        """What it would be with no partner of this kind."""
        self.searches_begun = 0
        """Times that the search was begun anew, which ends any earlier one."""


class Habits:
    """A sexually active person's lifelong traits."""

    __slots__ = (
        "casual", "core", "faithfulness", "steady", "wanted_acts", "with_men_as_a_man",
        "with_other_sex",
    )  # fmt: skip

    def __init__(
        self,
        wanted_acts: float,
        faithfulness: float,
        steady: PartnerSeeking,
        casual: PartnerSeeking | None,
        with_other_sex: bool,
        with_men_as_a_man: bool,
    ) -> None:
        self.wanted_acts = wanted_acts
        self.faithfulness = faithfulness
        self.steady = steady
        self.casual = casual
        """None for the monogamous."""
        self.with_other_sex = with_other_sex
        self.with_men_as_a_man = with_men_as_a_man
        self.core = False
        """Among the few with many partners, who mostly meet one another."""


@dataclass(slots=True, eq=False)
class Injector:
    wanted_needles: float
    seeking: PartnerSeeking


@dataclass(slots=True, eq=False)
class Infection:
    route: Route
    resistant: bool
    resists_dolutegravir: bool = False
    acute: bool = False
    cd4: int = 0
    """The state, from 0 for the highest count."""
    lowest_cd4: int = 0
    regained: float = 0.0
    """The part of a state that ART has won back."""
    cd4_falls_at: float = 0.0
    """When the good of an ended spell of ART is gone."""
    pace: float = 1.0
    """Of this person's decline, against the usual."""
    fast: bool = False
    """For an infant who declines within months."""
    untreated_infectiousness: float = 1.0
    """Relative to the chronic stage."""
    infectiousness: float = 1.0
    reach: float = 1.0
    """What this person's rates of coming to care are multiplied by."""
    diagnosed: bool = False
    referred: bool = False
    """Found by a testing programme, and not yet on ART."""
    short_course: bool = False
    """Whether she has drugs for this pregnancy only."""
    new_mother_until: float = 0.0
    on_art: bool = False
    art_spells: int = 0
    adhering: bool = True
    is_failing: bool = False
    """Whether the virus resists the drugs that this person has."""
    second_line: bool = False
    art_effect: float = 0.0
    """From 0 without ART to 1 when it suppresses the virus."""
    checks: int = 0
    """Years of ART completed."""
    checks_this_spell: int = 0
    lapses: int = 0
    """The years that were not adhered to."""

    @property
    def is_suppressed(self) -> bool:
        return self.on_art and self.art_effect == 1


Spell = tuple[float, float]
"""When it begins and ends."""


@dataclass(slots=True, eq=False)
class Drawn:
    """What is known of someone drawn from the counts, who stands for all those like them."""

    kind: int
    escaped: float = 1.0
    """The share of them whom their own partner, or mother, has not infected."""
    without_hiv: float = 1.0
    """The share whom nobody else had infected, when last looked at."""
    looked_at: float = 0.0
    exposed_until: float = 0.0
    """How far `escaped` has been brought, counted in looks at their partner's acts."""
    exposures: int = 0


class PartnershipKind(ABC):
    def __init__(self, route: Route) -> None:
        self.route = route

    @abstractmethod
    def takes_part(self, person: Person) -> bool: ...

    @abstractmethod
    def seeking(self, person: Person) -> PartnerSeeking: ...

    @abstractmethod
    def acceptance(self, person: Person) -> float:
        """The chance that a person accepts an offer."""

    @abstractmethod
    def acts_offered(self, person: Person) -> float:
        """The acts a year that a person would have with each partner of this kind."""

    @abstractmethod
    def form(self, seeker: Person, other: Person) -> Partnership: ...

    @abstractmethod
    def begin(self, seeker: Person, other: Person, length: float) -> None:
        """Form one and time its end. `length` is against the mean for those two."""

    @abstractmethod
    def end(self, partnership: Partnership) -> None: ...


class Partnership:
    __slots__ = ("ended", "ends_with", "kind", "other", "seeker")

    def __init__(self, kind: PartnershipKind, seeker: Person, other: Person) -> None:
        self.kind = kind
        self.seeker = seeker
        self.other = other
        self.ended = False
        self.ends_with: tuple[Partnership, ...] = ()
        """In a sample: the same partnership, as those who were infected in it have it."""

    def partner_of(self, person: Person) -> Person:
        return self.other if person is self.seeker else self.seeker

    def acts_a_year(self) -> float:
        """An act takes two, so the one who is satiated first sets the rate."""
        one, other = self.kind.acts_offered(self.seeker), self.kind.acts_offered(self.other)
        return one if one < other else other


class Exit(Enum):
    DEATH = "death"
    HIV_DEATH = "death that HIV caused"
    EMIGRATION = "emigration"


class Countdown:
    """What is left of one person's threshold for one kind of event."""

    __slots__ = (
        "due", "hazard", "left", "listed", "person", "reached", "running",
        "since", "timer",
    )  # fmt: skip

    def __init__(self, person: Person, threshold: float) -> None:
        self.person = person
        self.left = threshold
        self.reached = 0
        self.hazard = self.since = 0.0
        self.due = inf
        """When the event would come, were the hazard to stay."""
        self.running = self.listed = False
        self.timer: Timeout | None = None

    def pause(self, now: float) -> None:
        self.left -= self.hazard * (now - self.since)
        self.hazard, self.due, self.running, self.timer = 0.0, inf, False, None


class Person:
    __slots__ = (
        "adult", "alive", "born", "carer", "client_acts", "cohort", "countdowns", "dependants",
        "drawn", "exit", "female", "habits", "id", "infection", "injector", "injects", "joined",
        "key", "most_clients", "partnerships", "pools", "pools_joined", "pregnant", "sells",
        "serial", "weight",
    )  # fmt: skip

    def __init__(self, key: int, born: float, female: bool) -> None:
        self.cohort = int(born)
        self.female = female
        self.alive = True
        """Alive, and one of the community's individuals."""
        self.adult = False
        self.pregnant = False
        self.habits: Habits | None = None
        self.infection: Infection | None = None
        self.partnerships: list[Partnership] = []
        self.countdowns: dict[int, Countdown] = {}
        self.weight = 1.0
        """How many of the community this person stands for."""
        self.key = key
        """The root of all this person's random draws, the same in every scenario."""
        self.pools_joined = 0
        self.pools = 0
        """The bits of the pools that this person is in."""
        self.most_clients = 0.0
        """Above 0 for a sex worker."""
        self.client_acts = 0.0
        """Above 0 for a client of sex workers."""
        self.born = born
        self.exit: Exit | None = None
        self.id = 0
        self.joined = born
        """When this person came into the community."""
        self.drawn: Drawn | None = None
        self.serial = 0
        """In a sample: this person's place among those like them, for even draws of traits."""
        self.sells: Spell | None = None
        self.injects: Spell | None = None
        self.injector: Injector | None = None
        self.carer: Person | None = None
        self.dependants: tuple[Person, ...] = ()

    @property
    def is_in_key_population(self) -> bool:
        between_men = self.habits is not None and self.habits.with_men_as_a_man
        return between_men or self.most_clients > 0 or self.injector is not None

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


_ORIGINS = {
    Route.NEEDLE: Origin.NEEDLES,
    Route.BIRTH: Origin.MOTHERS,
    Route.BREASTFEEDING: Origin.MOTHERS,
    Route.OUTSIDE: Origin.OUTSIDE,
}


def origin_of(person: Person, source: Person | None, route: Route) -> Origin:
    if source is None or route in _ORIGINS:
        return _ORIGINS[route]
    if person.female:
        return Origin.TO_SEX_WORKERS if route is Route.PAID else Origin.OTHER_SEX
    return Origin.OTHER_SEX if source.female else Origin.BETWEEN_MEN
