"""Who sells sex, who buys it, and how the demand is shared."""

from desim.engine.community.member import Member
from desim.engine.community.pools import Pool
from desim.engine.core.randomness import Stream

_MOST_DRAWS = 1000


class Market:
    """The market for paid sex. A client picks any sex worker, who refuses past her limit."""

    def __init__(self, all_pools: list[Pool], highest_demand: float) -> None:
        self.workers, self.clients = Pool(all_pools), Pool(all_pools)
        self.demands: dict[Member, float] = {}
        """The acts a year that each client seeks."""
        self._total_demand = 0.0
        self.highest_demand = highest_demand

    def set_demand(self, client: Member, acts_a_year: float) -> None:
        """Set the acts a year that a client seeks. With none, he leaves the market."""
        self._total_demand += acts_a_year - self.demands.pop(client, 0.0)
        if acts_a_year:
            self.demands[client] = acts_a_year
            self.clients.add(client)
        else:
            self.clients.discard(client)

    def demand_of(self, client: Member) -> float:
        """Return the acts a year that a client seeks."""
        return self.demands.get(client, 0.0) if client.client_acts else 0.0

    def acts_of(self, worker: Member) -> float:
        """Return a sex worker's acts a year."""
        if not self.demands:
            return 0.0
        return min(worker.most_clients, self._total_demand / self.workers.size)

    def worker_for(self, client: Member, stream: Stream) -> Member | None:
        """Return the sex worker whom a client picks for one act, unless she refuses."""
        asked = self._total_demand / max(self.workers.size, 1)
        return self.workers.find(stream, client, lambda worker: worker.most_clients / asked, 1)

    def client_of(self, worker: Member, stream: Stream) -> Member | None:
        """Return who fills one of a sex worker's places, if anyone, in proportion to demand."""
        if stream.uniform() * worker.most_clients >= self.acts_of(worker):
            return None
        demands, highest = self.demands, self.highest_demand
        return self.clients.find(stream, worker, lambda man: demands[man] / highest, _MOST_DRAWS)
