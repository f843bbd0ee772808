"""People who inject drugs, and the partners with whom they share needles."""

from desim.engine.people import Appetite, Injector, Person, Route
from desim.engine.pools import Pool
from desim.engine.processes.partnership import Partnering
from desim.engine.randomness import Stream, purpose
from desim.engine.world import World

_INJECTING = purpose("injecting")


class Injecting(Partnering):
    route = Route.NEEDLE

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.pool = Pool()
        world.on_adulthood.append(self.come_of_age)

    def come_of_age(self, person: Person) -> None:
        injecting = self.world.parameters.injecting
        stream = Stream(person.key, _INJECTING)
        if stream.uniform() < injecting.share:
            person.injector = Injector(
                wanted_needles=stream.from_mixture(injecting.needles),
                appetite=Appetite(
                    preferred=stream.from_mixture(injecting.partners),
                    seek_rate=stream.within(injecting.seek_rate),
                    acceptance=stream.within(injecting.acceptance),
                    leave_rate=stream.within(injecting.leave_rate),
                ),
            )
            self.pool.add(person)
            self.start_seeking(person)

    def appetite(self, person: Person) -> Appetite:
        assert person.injector
        return person.injector.appetite

    def room(self, person: Person) -> float:
        appetite = self.appetite(person)
        return appetite.preferred - appetite.partners

    def pool_searched_by(self, seeker: Person, stream: Stream) -> Pool:
        return self.pool

    def acts_offered(self, person: Person) -> float:
        assert person.injector
        return person.injector.wanted_needles / person.injector.appetite.partners
