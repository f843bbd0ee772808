"""Who sells sex, who buys it, and how the demand is shared."""

from desim.engine.people import Person
from desim.engine.pools import Pool
from desim.engine.randomness import Stream

_MOST_DRAWS = 1000


class Market:
    """A client picks any sex worker, and she refuses just enough to stay within her limit."""

    def __init__(self) -> None:
        self.workers = 0
        self.clients = Pool()
        self._demands: dict[Person, float] = {}
        self._total_demand = 0.0

    def set_demand(self, client: Person, acts_a_year: float) -> None:
        self._total_demand += acts_a_year - self._demands.pop(client, 0.0)
        if acts_a_year:
            self._demands[client] = acts_a_year
            self.clients.add(client)
        else:
            self.clients.discard(client)

    def demand_of(self, client: Person) -> float:
        return self._demands.get(client, 0.0)

    def acts_of(self, worker: Person) -> float:
        """A sex worker's acts a year."""
        if not self._demands:
            return 0.0
        return min(worker.most_clients, self._total_demand / self.workers)

    def draw_client(self, stream: Stream, worker: Person, most_acts: float) -> Person | None:
        """The client of one act: any of them, in proportion to how often each pays."""
        for _ in range(_MOST_DRAWS):
            client = self.clients.draw(stream, worker)
            if client is None or stream.uniform() * most_acts < self._demands[client]:
                return client
        return None
