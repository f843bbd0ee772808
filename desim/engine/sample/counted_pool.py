"""A pool of partners whose members are the counts. It answers searches, and makes offers."""

from collections.abc import Callable

import numpy as np

from desim.engine.clock import Process
from desim.engine.people import PartnershipKind, Person, Route
from desim.engine.pools import PoolName, Source
from desim.engine.randomness import Stream, purpose
from desim.engine.rules.spells import ALL_AGES
from desim.engine.sample.strangers import Strangers


class CountedPool(Source):
    def __init__(self, strangers: Strangers, kind: PartnershipKind, name: PoolName) -> None:
        self.strangers, self.world = strangers, strangers.world
        self.kind, self.name = kind, name
        self.waiting: dict[Person, int] = {}
        """The individuals in it, each with the count of the search with which they joined."""
        self._purpose = purpose(f"offers in {kind.route} {name.name}")
        self.read_mixing()

    def read_mixing(self) -> None:
        mixing = self.strangers.mixing
        self.by_year = mixing.steady if self.kind.route is Route.STEADY else mixing.casual
        self.gets_offers = self.name is PoolName.NEEDLES or any(
            matches.offers[self.name].any() for matches in self.by_year.values()
        )
        self._most: dict[tuple[bool, int], list[list[float]]] = {}

    def find(
        self, stream: Stream, seeker: Person, acceptance: Callable[[Person], float], offers: int
    ) -> Person | None:
        strangers, age = self.strangers, self.strangers.age_of(seeker)
        if self.name is PoolName.NEEDLES:
            found = strangers.needles.found
        else:
            found = strangers.matches[self.kind.route].found[self.name, age]
        if stream.uniform() >= found:
            return None
        return strangers.partner(self.kind.route, self.name, age, True, stream)

    def add(self, person: Person) -> None:
        if self.gets_offers and person not in self.waiting:
            person.pools_joined += 1
            self.waiting[person] = person.pools_joined
            self.world.clock.process(self.receive_offers(person, person.pools_joined))

    def discard(self, person: Person) -> None:
        self.waiting.pop(person, None)

    def clear(self) -> None:
        self.waiting.clear()

    def receive_offers(self, person: Person, joined: int) -> Process:
        """Offers come at the highest rate at which they could be taken, and are thinned."""
        if self.waiting.get(person) != joined:
            return
        clock, strangers, kind = self.world.clock, self.strangers, self.kind
        stream, seeking = Stream(person.key, self._purpose + joined), kind.seeking(person)
        while top := self.most_taken(person, seeking.acceptance * seeking.preferred):
            yield clock.wait(stream.exponential() / top)
            if self.waiting.get(person) != joined:
                return
            age = strangers.age_of(person)
            if stream.uniform() * top < self.offers(age) * min(kind.acceptance(person), 1):
                occasion = stream.branch()
                length = occasion.exponential()
                if other := strangers.partner(kind.route, self.name, age, False, occasion):
                    kind.begin(other, person, length)

    def offers(self, age: int) -> float:
        if self.name is PoolName.NEEDLES:
            return self.strangers.needles.offers
        return float(self.by_year[self.world.year].offers[self.name, age])

    def most_taken(self, person: Person, willingness: float) -> float:
        """A year, at any age to come."""
        if self.name is PoolName.NEEDLES:
            return self.offers(0) * min(willingness, 1)
        key = person.female, person.cohort
        if key not in self._most:
            ready = np.array(self.world.ageing.readiness[person.female][: len(ALL_AGES)])
            offers = self.strangers.mixing.offers_to_cohort(
                self.kind.route, self.name, person.cohort
            )
            rates = np.array([offers * (ready > 0), offers * ready])
            self._most[key] = np.maximum.accumulate(rates[:, ::-1], axis=1)[:, ::-1].tolist()
        offered, taken = self._most[key]
        age = self.strangers.age_of(person)
        return min(offered[age], willingness * taken[age])
