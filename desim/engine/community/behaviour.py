"""What kind of sex life each new adult will have."""

from desim.engine.community.habits import draw_habits
from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core import events
from desim.engine.core.events import Event
from desim.engine.core.person import Trait
from desim.engine.core.randomness import Stream, purpose, uniform

_FIRST_SEX, _HABITS = purpose("first sex"), purpose("habits")
FIRST_SEX: Event[Member] = Event("first_sex")


class Behaviour:
    """The process that gives each adult their habits, at their first sex."""

    def __init__(self, world: Community) -> None:
        self.world = world
        world.on(events.CAME_OF_AGE, self.come_of_age)

    def come_of_age(self, person: Member) -> None:
        """Schedule a new adult's first sex."""
        shares, clock = self.world.parameters.behaviour, self.world.clock
        earliest, latest = shares.first_sex_women if person.female else shares.first_sex_men
        first_sex = person.born + earliest + (latest - earliest) * uniform(person.key, _FIRST_SEX)
        clock.call_after(first_sex - clock.now, self.begin, person)

    def begin(self, person: Member) -> None:
        """Make someone abstinent, a sex worker for life, or sexually active with habits."""
        parameters = self.world.parameters
        shares, sex_work = parameters.behaviour, parameters.sex_work
        stream = Stream(person.key, _HABITS)
        draw = stream.uniform()
        if draw < shares.abstinent_share or not person.alive:
            return
        # A sex worker for life has no other partners, and so no habits.
        if not (person.female and not sex_work.years and draw > 1 - sex_work.share):
            monogamous = draw < shares.abstinent_share + shares.monogamous_share
            person.habits = draw_habits(parameters, person.female, stream, monogamous)
            self.world.set_trait(person, Trait.ACTIVE, True)
            self.world.set_trait(person, Trait.CORE, person.habits.core)
            self.world.set_trait(person, Trait.BETWEEN_MEN, person.habits.with_men_as_a_man)
        self.world.announce(FIRST_SEX, person)
