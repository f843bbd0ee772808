"""A queue in which people can move or leave."""

from heapq import heapify, heappop, heappush

from desim.engine.community.member import Member

_Ticket = tuple[float, int, Member]


class WaitingList:
    """The people who wait for ART, in the order in which they joined."""

    def __init__(self) -> None:
        self._heap: list[_Ticket] = []
        self._tickets: dict[Member, _Ticket] = {}

    def join(self, person: Member, time: float) -> None:
        """Put someone in the queue, as of a time."""
        ticket = time, person.key, person
        self._tickets[person] = ticket
        heappush(self._heap, ticket)
        if len(self._heap) > 2 * len(self._tickets) + 16:
            self._heap = list(self._tickets.values())
            heapify(self._heap)

    def leave(self, person: Member) -> None:
        """Take someone out of the queue, if they are in it."""
        self._tickets.pop(person, None)

    def call_next(self) -> Member | None:
        """Take out and return whoever has waited longest, if anyone is waiting."""
        while self._heap:
            ticket = heappop(self._heap)
            person = ticket[-1]
            if self._tickets.get(person) is ticket:
                del self._tickets[person]
                return person
        return None
