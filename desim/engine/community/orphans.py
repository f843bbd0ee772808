"""Children whose mothers die: their extra risk, and their search for another mother."""

from desim.engine.community.member import Member
from desim.engine.community.pools import Pool
from desim.engine.community.population import Community
from desim.engine.core import events
from desim.engine.core.clock import Process
from desim.engine.core.events import Event
from desim.engine.core.person import Exit
from desim.engine.core.randomness import Stream, purpose

_ASKING, _ADOPTING, _RISK = purpose("asking"), purpose("adopting"), purpose("motherless risk")
ADOPTED: Event[Member] = Event("adopted")


class Orphans:
    """The process that follows children from their mothers' deaths to adulthood."""

    def __init__(self, world: Community) -> None:
        self.world = world
        self.women = Pool(world.pools)
        self.orphans: set[Member] = set()
        """Living children whose birth mother has died, adopted or not."""
        self.motherless: dict[Member, int] = {}
        """Those with no mother now, and the key of the one whom each lost last."""
        world.on(events.CAME_OF_AGE, self.come_of_age)
        world.on(events.LEFT, self.leave)
        world.on(events.YEAR_ENDED, self.count)

    def count(self, _: int) -> None:
        """Enter the living orphans in the year's books."""
        self.world.stocks["orphans"] = len(self.orphans)

    def come_of_age(self, person: Member) -> None:
        """End a new adult's childhood, and let a woman be asked to adopt."""
        self.leave_care(person)
        if person.female and self.world.parameters.orphans.adoption_rate.high:
            self.women.add(person)

    def leave_care(self, person: Member) -> None:
        """Stop counting someone as an orphan or as a dependant."""
        self.orphans.discard(person)
        self.motherless.pop(person, None)
        if carer := person.carer:
            carer.dependants = tuple(child for child in carer.dependants if child is not person)
            person.carer = None

    def leave(self, person: Member) -> None:
        """Orphan the dependants of someone who has died. An emigrant's are not orphans."""
        self.leave_care(person)
        for child in person.dependants:
            child.carer = None
            if person.exit is not Exit.EMIGRATION:
                self.world.flows["orphaned"] += child not in self.orphans
                self.orphans.add(child)
                self.motherless[child] = person.key
                self.world.clock.process(self.ask_for_adoption(child, person.key))
                self.world.clock.process(self.live_without_mother(child, person.key))
        person.dependants = ()

    def ask_for_adoption(self, child: Member, lost_mother: int) -> Process:
        """Ask at the rate of the most willing woman; each woman agrees in proportion to her own."""
        world, rates = self.world, self.world.parameters.orphans.adoption_rate
        stream = Stream(child.key ^ lost_mother, _ASKING)
        while rates.high:
            yield world.clock.wait(stream.exponential() / rates.high)
            if child not in self.motherless:
                return
            draw, woman = stream.uniform(), self.women.draw(stream.branch(), child)
            if woman and draw * rates.high < Stream(woman.key, _ADOPTING).within(rates):
                del self.motherless[child]
                child.carer = woman
                woman.dependants += (child,)
                world.flows["adoptions"] += 1
                world.announce(ADOPTED, child)
                return

    def live_without_mother(self, child: Member, lost_mother: int) -> Process:
        """Meet the extra hazard at its highest, that of an infant with HIV, and thin it."""
        world, clock, parameters = self.world, self.world.clock, self.world.parameters
        infant_rate, with_hiv = (
            parameters.orphans.infant_death_rate,
            parameters.hiv.death_multiplier,
        )
        stream = Stream(child.key ^ lost_mother, _RISK)
        while infant_rate:
            yield clock.wait(stream.exponential() / (infant_rate * with_hiv))
            if self.motherless.get(child) != lost_mother:
                return
            is_infant = clock.now - child.born < parameters.life.infant_until
            hazard = 1.0 if is_infant else parameters.orphans.child_death_ratio
            draw = stream.uniform() * with_hiv
            if draw < hazard:
                world.remove(child, Exit.DEATH)
            elif child.infection and draw < hazard * with_hiv:
                world.remove(child, Exit.HIV_DEATH)
