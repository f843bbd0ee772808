"""Steady relationships: one at a time, and out of the pool while it lasts."""

from desim.engine.people import Appetite, Partnership, Person, Route
from desim.engine.pools import Pool, SexualPools
from desim.engine.processes.partnership import Partnering
from desim.engine.randomness import Stream
from desim.engine.world import World


class Steady(Partnering):
    route = Route.STEADY

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.pools = SexualPools()
        world.on_first_sex.append(self.enter)

    def enter(self, person: Person) -> None:
        if person.habits:
            self.pools.add(person)
            self.start_seeking(person)

    def appetite(self, person: Person) -> Appetite:
        assert person.habits
        return person.habits.steady

    def room(self, person: Person) -> float:
        return 1 - self.appetite(person).partners

    def pool_searched_by(self, seeker: Person, stream: Stream) -> Pool:
        return self.pools.searched_by(seeker, stream)

    def acts_offered(self, person: Person) -> float:
        """The steady partner weighs 1, and each casual partner 1 / faithfulness."""
        habits = person.habits
        assert habits
        casual_partners = habits.casual.partners if habits.casual else 0
        return habits.wanted_acts / (1 + casual_partners / habits.faithfulness)

    def announce(self, partnership: Partnership, change: int) -> None:
        for person in (partnership.seeker, partnership.other):
            if change > 0:
                self.pools.discard(person)
            elif person.alive:
                self.pools.add(person)
            if person.alive:
                self.world.tell(self.world.on_steady_change, person)
        super().announce(partnership, change)
