"""Who sells sex, who buys it, and how the demand is shared."""

from desim.engine.community.member import Member
from desim.engine.community.pools import Pool
from desim.engine.core.randomness import Stream

_MOST_DRAWS = 1000


class Market:
    """A client picks any sex worker, and she refuses just enough to stay within her limit."""

    def __init__(self, all_pools: list[Pool], highest_demand: float) -> None:
        self.workers, self.clients = Pool(all_pools), Pool(all_pools)
        self.demands: dict[Member, float] = {}
        """The acts a year that each client seeks."""
        self._total_demand = 0.0
        self.highest_demand = highest_demand

    def set_demand(self, client: Member, acts_a_year: float) -> None:
        self._total_demand += acts_a_year - self.demands.pop(client, 0.0)
        if acts_a_year:
            self.demands[client] = acts_a_year
            self.clients.add(client)
        else:
            self.clients.discard(client)

    def demand_of(self, client: Member) -> float:
        return self.demands.get(client, 0.0) if client.client_acts else 0.0

    def acts_of(self, worker: Member) -> float:
        """A sex worker's acts a year."""
        if not self.demands:
            return 0.0
        return min(worker.most_clients, self._total_demand / self.workers.size)

    def worker_for(self, client: Member, stream: Stream) -> Member | None:
        """The sex worker whom a client picks for one act, unless she refuses."""
        asked = self._total_demand / max(self.workers.size, 1)
        return self.workers.find(stream, client, lambda worker: worker.most_clients / asked, 1)

    def client_of(self, worker: Member, stream: Stream) -> Member | None:
        """Who fills one of a sex worker's places, if anyone: in proportion to how often he pays."""
        if stream.uniform() * worker.most_clients >= self.acts_of(worker):
            return None
        demands, highest = self.demands, self.highest_demand
        return self.clients.find(stream, worker, lambda man: demands[man] / highest, _MOST_DRAWS)
