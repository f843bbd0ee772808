"""What kind of sex life each new adult will have."""

from desim.engine.events import Event
from desim.engine.people import Person
from desim.engine.randomness import Stream, purpose, uniform
from desim.engine.rules.habits import draw_habits
from desim.engine.world import World

_FIRST_SEX, _HABITS = purpose("first sex"), purpose("habits")
FIRST_SEX: Event[Person] = Event("became sexually active")


class Behaviour:
    def __init__(self, world: World) -> None:
        self.world = world

    def come_of_age(self, person: Person) -> None:
        shares, clock = self.world.parameters.behaviour, self.world.clock
        earliest, latest = shares.first_sex_women if person.female else shares.first_sex_men
        first_sex = person.born + earliest + (latest - earliest) * uniform(person.key, _FIRST_SEX)
        clock.call_after(first_sex - clock.now, self.begin, person)

    def begin(self, person: Person) -> None:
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
        self.world.events.announce(FIRST_SEX, person)
