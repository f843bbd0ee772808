"""What steady and casual relationships share: pools by sex and age, and the pull of age."""

from abc import abstractmethod

from desim.engine.community.behaviour import FIRST_SEX
from desim.engine.community.member import Habits, Member
from desim.engine.community.partnership import Partnering
from desim.engine.community.pools import Pool, age_gaps
from desim.engine.community.population import Community
from desim.engine.core.events import Event
from desim.engine.core.person import Route
from desim.engine.core.randomness import Stream
from desim.parameters.sections import behaviour

STEADY_PARTNER_CHANGED: Event[Member] = Event("steady_partner_changed")


class SexualPools:
    """The pools of women, of men, and of men who have sex with men."""

    def __init__(self, world: Community, ages: behaviour.Steady | behaviour.Casual) -> None:
        gap, spread = ages.age_gap, ages.age_gap_spread
        self.women = Pool(world.pools, age_gaps(-gap, spread))
        self.men = Pool(world.pools, age_gaps(gap, spread))
        # A small group mixes over more ages.
        self.between_men = Pool(world.pools, age_gaps(0, 2 * spread))

    def add(self, person: Member) -> None:
        """Put someone in the pools in which their partners look."""
        assert person.habits
        if person.habits.with_other_sex:
            (self.women if person.female else self.men).add(person)
        if person.habits.with_men_as_a_man:
            self.between_men.add(person)

    def discard(self, person: Member) -> None:
        """Take someone out of these pools."""
        (self.women if person.female else self.men).discard(person)
        self.between_men.discard(person)


class SexualPartnering(Partnering):
    """The process that forms and ends one kind of sexual partnership."""

    def __init__(
        self, world: Community, route: Route, kind: behaviour.Steady | behaviour.Casual
    ) -> None:
        super().__init__(world, route)
        self.pools = SexualPools(world, kind)
        self.ageing = world.ageing
        self.readiness, self.most_readiness = self.ageing.readiness, self.ageing.most_readiness_from
        self.offers_per_search = world.parameters.behaviour.offers_per_search
        self.men_seek_women = world.parameters.behaviour.men_seek_women
        world.on(FIRST_SEX, self.update_availability)
        world.on(STEADY_PARTNER_CHANGED, self.update_availability)

    @abstractmethod
    def stays_in_pool_when_steady(self) -> bool:
        """Return whether people with a steady partner can still be made an offer."""

    def pools_of(self, habits: Habits) -> SexualPools:
        """Return the pools for someone with these habits."""
        return self.pools

    def update_availability(self, person: Member) -> None:
        """Put a single person in the pools and start their search, or take a partnered one out."""
        habits = person.habits
        if habits is None or not self.takes_part(person):
            return
        self.count_partners(person, 0)
        if not habits.steady.partners:
            self.pools_of(habits).add(person)
            if person.female or habits.with_men_as_a_man or self.men_seek_women:
                self.start_seeking(person)
        elif not self.stays_in_pool_when_steady():
            self.pools_of(habits).discard(person)

    def pool_searched_by(self, seeker: Member, stream: Stream) -> Pool:
        """Return the pool of the sex that someone seeks. A bisexual man picks one at random."""
        if seeker.female:
            return self.pools.men
        habits = seeker.habits
        assert habits
        if not habits.with_men_as_a_man:
            return self.pools.women
        either = habits.with_other_sex and self.men_seek_women
        return self.pools.women if either and stream.uniform() < 0.5 else self.pools.between_men

    def acts_wanted(self, person: Member) -> float:
        """Return the acts a year that someone wants at their age, with all partners together."""
        assert person.habits
        return person.habits.wanted_acts * self.ageing.acts[self.world.year - person.cohort]
