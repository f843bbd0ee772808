"""People who inject drugs, and the partners with whom they share needles."""

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import PartnerSeeking, Person, Route
from desim.engine.pools import PoolName, Source
from desim.engine.processes.community.partnership import Partnering
from desim.engine.randomness import Stream
from desim.engine.rules.habits import draw_injector
from desim.engine.rules.spells import draw_spell
from desim.engine.world import World

BEGAN_INJECTING: Event[Person] = Event("began to inject drugs")


class Injecting(Partnering):
    def __init__(self, world: World) -> None:
        super().__init__(world, Route.NEEDLE)
        self.pool = world.new_pool(self, PoolName.NEEDLES, None)

    def seeking(self, person: Person) -> PartnerSeeking:
        assert person.injector
        return person.injector.seeking

    def takes_part(self, person: Person) -> bool:
        return person.injector is not None

    def come_of_age(self, person: Person) -> None:
        person.injects = draw_spell(person, self.world.parameters.injecting)
        self.resume(person)

    def resume(self, person: Person) -> None:
        if person.injects and (person.injects[1] > self.world.clock.now or person.injector):
            self.world.clock.process(self.inject(person, *person.injects))

    def inject(self, person: Person, begins: float, ends: float) -> Process:
        clock = self.world.clock
        yield clock.until(begins)
        if not person.alive:
            return
        person.injector = person.injector or draw_injector(self.world.parameters, person)
        seeking = person.injector.seeking
        self.count_partners(person, 0)
        self.pool.add(person)
        self.world.events.announce(BEGAN_INJECTING, person)
        self.start_seeking(person)

        yield clock.until(ends)
        self.leave_all(person)
        self.pool.discard(person)
        seeking.searches_begun += 1
        person.injector = None

    def count_partners(self, person: Person, change: int) -> None:
        seeking = self.seeking(person)
        seeking.partners += change
        seeking.most_openness = seeking.preferred
        seeking.openness = seeking.preferred - seeking.partners

    def acceptance(self, person: Person) -> float:
        assert person.injector
        return person.injector.seeking.acceptance * person.injector.seeking.openness

    def pool_searched_by(self, seeker: Person, stream: Stream) -> Source:
        return self.pool

    def acts_offered(self, person: Person) -> float:
        assert person.injector
        return person.injector.wanted_needles / person.injector.seeking.partners
