"""The paper's fertility: every act with a man conceives with the same chance, at any adult age."""

from math import inf

from desim.engine.community.behaviour import FIRST_SEX
from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core.person import Person, Route
from desim.engine.core.randomness import Stream
from desim.engine.lives.pregnancy import Fertility


class PerAct(Fertility):
    """Conception in a woman's acts, which are thinned from the most that she could have."""

    begins_at = (FIRST_SEX,)

    def __init__(self, world: Community) -> None:
        self._market, self._chance = world.market, world.parameters.births.conception_per_act

    def next_chance(self, woman: Person, after: float, stream: Stream) -> float:
        """Return when an act would conceive, if she had all the sex that she could."""
        assert isinstance(woman, Member)
        rate = self._chance * _most_acts(woman)
        return after + stream.exponential() / rate if rate else inf

    def conceives(self, woman: Person, stream: Stream) -> bool:
        """Return whether that act takes place."""
        assert isinstance(woman, Member)
        acts = self._market.acts_of(woman) if woman.most_clients else 0.0
        for partnership in woman.partnerships:
            if partnership.kind.route is not Route.NEEDLE:
                acts += partnership.acts_a_year()
        return stream.uniform() * _most_acts(woman) < acts


def _most_acts(woman: Member) -> float:
    return woman.most_clients + (woman.habits.wanted_acts if woman.habits else 0.0)
