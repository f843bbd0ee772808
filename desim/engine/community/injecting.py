"""People who inject drugs, and the partners with whom they share needles."""

from desim.engine.community.habits import draw_injector
from desim.engine.community.member import Member, PartnerSeeking
from desim.engine.community.partnership import Partnering
from desim.engine.community.pools import Pool
from desim.engine.community.population import Community
from desim.engine.core import events
from desim.engine.core.clock import Process
from desim.engine.core.person import Route, Trait
from desim.engine.core.randomness import Stream
from desim.engine.lives.spells import draw_spell


class Injecting(Partnering):
    """The process that runs spells of injecting, and their needle-sharing partnerships."""

    def __init__(self, world: Community) -> None:
        super().__init__(world, Route.NEEDLE)
        self.pool = Pool(world.pools)
        world.on(events.CAME_OF_AGE, self.come_of_age)

    def seeking(self, person: Member) -> PartnerSeeking:
        """Return someone's habits in sharing needles."""
        assert person.injector
        return person.injector.seeking

    def takes_part(self, person: Member) -> bool:
        """Return whether someone now injects drugs."""
        return person.injector is not None

    def come_of_age(self, person: Member) -> None:
        """Schedule a new adult's spell of injecting, if they will have one."""
        spell = draw_spell(person, self.world.parameters.injecting)
        if spell and spell[1] > self.world.clock.now:
            self.world.clock.process(self.inject(person, *spell))

    def inject(self, person: Member, begins: float, ends: float) -> Process:
        """Inject drugs from one date until another, and then leave all needle partners."""
        clock = self.world.clock
        yield clock.until(begins)
        if not person.alive:
            return
        person.injector = draw_injector(self.world.parameters, person)
        seeking = person.injector.seeking
        self.count_partners(person, 0)
        self.pool.add(person)
        self.world.set_trait(person, Trait.INJECTS, True)
        self.start_seeking(person)

        yield clock.until(ends)
        self.leave_all(person)
        self.pool.discard(person)
        seeking.searches_begun += 1
        person.injector = None
        self.world.set_trait(person, Trait.INJECTS, False)

    def count_partners(self, person: Member, change: int) -> None:
        """Update someone's needle partners, and their room for more."""
        seeking = self.seeking(person)
        seeking.partners += change
        seeking.most_openness = seeking.preferred
        seeking.openness = seeking.preferred - seeking.partners

    def acceptance(self, person: Member) -> float:
        """Return the chance of accepting an offer, in proportion to the room for partners."""
        assert person.injector
        return person.injector.seeking.acceptance * person.injector.seeking.openness

    def pool_searched_by(self, seeker: Member, stream: Stream) -> Pool:
        """Return the one pool of people who inject."""
        return self.pool

    def acts_offered(self, person: Member) -> float:
        """Return each partner's equal share of someone's needles."""
        assert person.injector
        return person.injector.wanted_needles / person.injector.seeking.partners
