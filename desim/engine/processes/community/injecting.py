"""People who inject drugs, and the partners with whom they share needles."""

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Injector, PartnerSeeking, Person, Route
from desim.engine.pools import Pool
from desim.engine.processes.community.partnership import Partnering
from desim.engine.randomness import Stream, purpose
from desim.engine.rules.spells import draw_spell
from desim.engine.world import World

_SPELL, _INJECTING = purpose("spell of injecting"), purpose("injecting")
BEGAN_INJECTING: Event[Person] = Event("began to inject drugs")


class Injecting(Partnering):
    def __init__(self, world: World) -> None:
        super().__init__(world, Route.NEEDLE)
        self.pool = Pool(world.pools)

    def seeking(self, person: Person) -> PartnerSeeking:
        assert person.injector
        return person.injector.seeking

    def come_of_age(self, person: Person) -> None:
        spell = draw_spell(person, self.world.parameters.injecting, _SPELL)
        if spell and spell[1] > self.world.clock.now:
            self.world.clock.start(self.inject(person, *spell))

    def inject(self, person: Person, begins: float, ends: float) -> Process:
        clock, injecting = self.world.clock, self.world.parameters.injecting
        yield clock.until(begins)
        if not person.alive:
            return
        stream = Stream(person.key, _INJECTING)
        seeking = PartnerSeeking(
            preferred=stream.from_mixture(injecting.partners),
            seek_rate=stream.within(injecting.seek_rate),
            acceptance=stream.within(injecting.acceptance),
            leave_rate=stream.within(injecting.leave_rate),
        )
        person.injector = Injector(stream.from_mixture(injecting.needles), seeking)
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

    def pool_searched_by(self, seeker: Person, stream: Stream) -> Pool:
        return self.pool

    def acts_offered(self, person: Person) -> float:
        assert person.injector
        return person.injector.wanted_needles / person.injector.seeking.partners
