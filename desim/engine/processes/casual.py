"""Casual relationships: several at once, and fewer beside a steady partner."""

from desim.engine.people import Appetite, Person, Route
from desim.engine.pools import Pool, SexualPools
from desim.engine.processes.partnership import Partnering
from desim.engine.randomness import Stream
from desim.engine.world import World


class Casual(Partnering):
    route = Route.CASUAL

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.pools = SexualPools()
        world.on_first_sex.append(self.enter)
        world.on_steady_change.append(self.update_availability)

    def enter(self, person: Person) -> None:
        if person.habits and person.habits.casual:
            self.pools.add(person)
            self.start_seeking(person)

    def update_availability(self, person: Person) -> None:
        if person.habits and person.habits.casual:
            if person.habits.steady.partners:
                self.pools.discard(person)
            else:
                self.pools.add(person)

    def appetite(self, person: Person) -> Appetite:
        assert person.habits and person.habits.casual
        return person.habits.casual

    def room(self, person: Person) -> float:
        habits = person.habits
        assert habits and habits.casual
        taken = habits.steady.partners * self.world.parameters.steady.counts_as
        return habits.casual.preferred - habits.casual.partners - taken

    def seek_rate(self, person: Person, room: float) -> float:
        habits = person.habits
        assert habits and habits.casual
        rate = habits.casual.seek_rate * room
        return rate / habits.faithfulness if habits.steady.partners else rate

    def pool_searched_by(self, seeker: Person, stream: Stream) -> Pool:
        return self.pools.searched_by(seeker, stream)

    def acts_offered(self, person: Person) -> float:
        """Each casual partner weighs 1, and a steady partner as much as the faithfulness."""
        habits = person.habits
        assert habits and habits.casual
        weights = habits.casual.partners + habits.steady.partners * habits.faithfulness
        return habits.wanted_acts / weights
