"""What steady and casual relationships share: pools by sex and age, and the pull of age."""

from abc import abstractmethod

from desim.engine.people import Habits, Person, Route
from desim.engine.pools import Pool, SexualPools
from desim.engine.processes.community.partnership import Partnering
from desim.engine.randomness import Stream
from desim.engine.world import World
from desim.parameters import behaviour


class SexualPartnering(Partnering):
    def __init__(
        self, world: World, route: Route, kind: behaviour.Steady | behaviour.Casual
    ) -> None:
        super().__init__(world, route)
        self.pools = SexualPools(world.pools, kind.age_gap, kind.age_gap_spread)
        self.ageing = world.ageing
        self.readiness, self.most_readiness = self.ageing.readiness, self.ageing.most_readiness_from
        self.offers_per_search = world.parameters.behaviour.offers_per_search
        self.men_seek_women = world.parameters.behaviour.men_seek_women

    @abstractmethod
    def takes_part(self, person: Person) -> bool: ...

    @abstractmethod
    def stays_in_pool_when_steady(self) -> bool: ...

    def pools_of(self, habits: Habits) -> SexualPools:
        return self.pools

    def update_availability(self, person: Person) -> None:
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

    def pool_searched_by(self, seeker: Person, stream: Stream) -> Pool:
        if seeker.female:
            return self.pools.men
        habits = seeker.habits
        assert habits
        if not habits.with_men_as_a_man:
            return self.pools.women
        either = habits.with_other_sex and self.men_seek_women
        return self.pools.women if either and stream.uniform() < 0.5 else self.pools.between_men

    def acts_wanted(self, person: Person) -> float:
        assert person.habits
        return person.habits.wanted_acts * self.ageing.acts[self.world.year - person.cohort]
