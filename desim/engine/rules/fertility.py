"""When women conceive."""

from desim.engine.people import Person, Route
from desim.engine.randomness import Stream
from desim.engine.world import World


class PerAct:
    """Every act with a man conceives with the same chance, at any adult age."""

    def __init__(self, world: World) -> None:
        self._market = world.market
        self._chance = world.parameters.births.conception_per_act

    def years_to_next_chance(self, woman: Person, stream: Stream) -> float:
        """Until the act that would conceive, if she had all the sex that she could."""
        rate = self._chance * self._most_acts(woman)
        return stream.exponential() / rate if rate else float("inf")

    def conceives(self, woman: Person, stream: Stream) -> bool:
        """Whether that act takes place."""
        acts = self._market.acts_of(woman) if woman.most_clients else 0.0
        for partnership in woman.partnerships:
            if partnership.kind.route is not Route.NEEDLE:
                acts += partnership.acts_a_year()
        return stream.uniform() * self._most_acts(woman) < acts

    @staticmethod
    def _most_acts(woman: Person) -> float:
        return woman.most_clients + (woman.habits.wanted_acts if woman.habits else 0.0)
