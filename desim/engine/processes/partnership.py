"""Seeking, refusing, forming and ending: what every kind of partnership has in common."""

from abc import ABC, abstractmethod

from desim.engine.clock import Process
from desim.engine.people import Appetite, Partnership, Person, Route
from desim.engine.pools import Pool
from desim.engine.randomness import Stream, purpose
from desim.engine.world import Exit, World


class Partnering(ABC):
    route: Route

    def __init__(self, world: World) -> None:
        self.world = world
        self._seeking = purpose(f"seeking {self.route}")
        self._column = f"{self.route}_partnerships"
        world.on_exit.append(self.leave_all)

    @abstractmethod
    def appetite(self, person: Person) -> Appetite: ...

    @abstractmethod
    def room(self, person: Person) -> float:
        """How many more such partners a person would like."""

    @abstractmethod
    def pool_searched_by(self, seeker: Person, stream: Stream) -> Pool: ...

    @abstractmethod
    def acts_offered(self, person: Person) -> float: ...

    def seek_rate(self, person: Person, room: float) -> float:
        return self.appetite(person).seek_rate * room

    def start_seeking(self, person: Person) -> None:
        self.world.clock.process(self.seek(person))

    def seek(self, person: Person) -> Process:
        """Now and then, draw a candidate from the pool and make an offer.

        The moments come at the rate of someone with no such partner, and each is used with the
        chance that gives the true rate. So no wait needs re-timing when partners come and go.
        """
        clock = self.world.clock
        stream = Stream(person.key, self._seeking)
        appetite = self.appetite(person)
        top_rate = appetite.seek_rate * appetite.preferred
        while top_rate:
            yield clock.wait(stream.exponential() / top_rate)
            if not person.alive:
                return
            if stream.uniform() * top_rate < self.seek_rate(person, self.room(person)):
                self.make_offer(person, stream.branch())

    def make_offer(self, seeker: Person, stream: Stream) -> None:
        length = stream.exponential()
        candidate = self.pool_searched_by(seeker, stream).draw(stream, seeker)
        if candidate is not None and self.accepts(candidate, seeker, stream):
            partnership = self.form(seeker, candidate)
            leave_rate = self.appetite(seeker).leave_rate + self.appetite(candidate).leave_rate
            if leave_rate:
                self.world.clock.call_after(length / leave_rate, self.end, partnership)

    def accepts(self, candidate: Person, seeker: Person, stream: Stream) -> bool:
        if stream.uniform() >= self.appetite(candidate).acceptance * self.room(candidate):
            return False
        for partnership in seeker.partnerships:
            if partnership.kind is self and partnership.partner_of(seeker) is candidate:
                return False
        return True

    def form(self, seeker: Person, other: Person) -> Partnership:
        partnership = Partnership(self, seeker, other)
        for person in (seeker, other):
            person.partnerships.append(partnership)
            self.appetite(person).partners += 1
        self.announce(partnership, +1)
        return partnership

    def end(self, partnership: Partnership) -> None:
        if partnership not in partnership.seeker.partnerships:
            return  # a death ended it first
        for person in (partnership.seeker, partnership.other):
            person.partnerships.remove(partnership)
            self.appetite(person).partners -= 1
        self.announce(partnership, -1)

    def announce(self, partnership: Partnership, change: int) -> None:
        world = self.world
        world.tally.stocks[self._column] += change
        for person in (partnership.seeker, partnership.other):
            world.tell(world.on_partners_change, person)

    def leave_all(self, person: Person, _: Exit | None = None) -> None:
        for partnership in person.partnerships[:]:
            if partnership.kind is self:
                self.end(partnership)
