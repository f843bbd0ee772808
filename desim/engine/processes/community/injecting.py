"""People who inject drugs, and the partners with whom they share needles."""

from desim.engine.clock import Process
from desim.engine.people import Appetite, Injector, Person, Route
from desim.engine.pools import Pool
from desim.engine.processes.community.partnership import Partnering
from desim.engine.randomness import Stream, purpose
from desim.engine.rules.spells import draw_spell
from desim.engine.world import World

_SPELL, _INJECTING = purpose("spell of injecting"), purpose("injecting")


class Injecting(Partnering):
    def __init__(self, world: World) -> None:
        super().__init__(world, Route.NEEDLE)
        self.pool = Pool(world.pools)
        world.on_adulthood.append(self.come_of_age)

    def appetite(self, person: Person) -> Appetite:
        assert person.injector
        return person.injector.appetite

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
        appetite = Appetite(
            preferred=stream.from_mixture(injecting.partners),
            seek_rate=stream.within(injecting.seek_rate),
            acceptance=stream.within(injecting.acceptance),
            leave_rate=stream.within(injecting.leave_rate),
        )
        person.injector = Injector(stream.from_mixture(injecting.needles), appetite)
        self.count_partners(person, 0)
        self.pool.add(person)
        self.start_seeking(person)

        yield clock.until(ends)
        self.leave_all(person)
        self.pool.discard(person)
        appetite.fresh_starts += 1
        person.injector = None

    def count_partners(self, person: Person, change: int) -> None:
        appetite = self.appetite(person)
        appetite.partners += change
        appetite.most_keenness = appetite.preferred
        appetite.keenness = appetite.preferred - appetite.partners

    def acceptance(self, person: Person) -> float:
        assert person.injector
        return person.injector.appetite.acceptance * person.injector.appetite.keenness

    def pool_searched_by(self, seeker: Person, stream: Stream) -> Pool:
        return self.pool

    def acts_offered(self, person: Person) -> float:
        assert person.injector
        return person.injector.wanted_needles / person.injector.appetite.partners
