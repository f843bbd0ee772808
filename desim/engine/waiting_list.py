"""A queue in which people can move or leave."""

from heapq import heapify, heappop, heappush

from desim.engine.people import Person

Priority = tuple[float, ...]
_Ticket = tuple[Priority, int, Person]


class WaitingList:
    def __init__(self) -> None:
        self._heap: list[_Ticket] = []
        self._tickets: dict[Person, _Ticket] = {}

    def __contains__(self, person: Person) -> bool:
        return person in self._tickets

    def join(self, person: Person, priority: Priority) -> None:
        """The lowest priority is called first. Joining again replaces the earlier ticket."""
        self._tickets[person] = ticket = (priority, person.key, person)
        heappush(self._heap, ticket)
        if len(self._heap) > 2 * len(self._tickets) + 16:
            self._heap = list(self._tickets.values())
            heapify(self._heap)

    def leave(self, person: Person) -> None:
        self._tickets.pop(person, None)

    def call_next(self) -> Person | None:
        while self._heap:
            ticket = heappop(self._heap)
            if self._tickets.get(ticket[2]) is ticket:
                return self._tickets.pop(ticket[2])[2]
        return None
