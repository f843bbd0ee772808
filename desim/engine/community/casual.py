"""Casual relationships: several at once, and fewer beside a steady partner."""

from desim.engine.community.member import Habits, Member, PartnerSeeking
from desim.engine.community.pools import Pool
from desim.engine.community.population import Community
from desim.engine.community.sexual import SexualPartnering, SexualPools
from desim.engine.core.person import Route
from desim.engine.core.randomness import Stream


class Casual(SexualPartnering):
    """The process that forms and ends casual partnerships."""

    def __init__(self, world: Community) -> None:
        super().__init__(world, Route.CASUAL, world.parameters.casual)
        casual = world.parameters.casual
        self.core_pools = SexualPools(world, casual)
        self.into_core = [casual.core_reached, casual.core_mixing]
        self.steady_counts_as = world.parameters.steady.counts_as

    def seeking(self, person: Member) -> PartnerSeeking:
        """Return someone's habits in casual sex."""
        assert person.habits and person.habits.casual
        return person.habits.casual

    def takes_part(self, person: Member) -> bool:
        """Return whether someone is sexually active and not monogamous."""
        return person.habits is not None and person.habits.casual is not None

    def count_partners(self, person: Member, change: int) -> None:
        """Update the room for more partners. A steady one takes some up, and divides the rest."""
        habits = person.habits
        assert habits and habits.casual
        casual = habits.casual
        casual.partners += change
        room, restraint = casual.preferred, 1.0
        if habits.steady.partners:
            room, restraint = room - self.steady_counts_as, habits.faithfulness
        casual.most_openness = room / restraint
        casual.openness = (room - casual.partners) / restraint

    def acceptance(self, person: Member) -> float:
        """Return the chance of accepting an offer, which falls with partners and with age."""
        habits = person.habits
        assert habits and habits.casual
        if (openness := habits.casual.openness) <= 0.0:
            return 0.0
        readiness = self.readiness[person.female][self.world.year - person.cohort]
        return habits.casual.acceptance * openness * readiness

    def pools_of(self, habits: Habits) -> SexualPools:
        """Return the core group's pools for its members, and the usual ones for others."""
        # Men who have sex with men are too few to be split again.
        return self.core_pools if habits.core and not habits.with_men_as_a_man else self.pools

    def pool_searched_by(self, seeker: Member, stream: Stream) -> Pool:
        """Return the pool for one search, which is sometimes the core group's."""
        pool, core = super().pool_searched_by(seeker, stream), self.core_pools
        assert seeker.habits
        if pool is self.pools.between_men or stream.uniform() >= self.into_core[seeker.habits.core]:
            return pool
        return core.men if seeker.female else core.women

    def stays_in_pool_when_steady(self) -> bool:
        """Return whether people with a steady partner can still be offered a casual one."""
        return self.world.parameters.casual.open_to_steady

    def acts_offered(self, person: Member) -> float:
        """Return a casual partner's share of acts: a steady one's over `faithfulness`."""
        habits = person.habits
        assert habits and habits.casual
        weights = habits.casual.partners + habits.steady.partners * habits.faithfulness
        return self.acts_wanted(person) / weights
