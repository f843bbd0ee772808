"""What kind of sex life each new adult will have."""

from desim.engine.events import Event
from desim.engine.people import Habits, PartnerSeeking, Person
from desim.engine.randomness import Stream, purpose, uniform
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
            person.habits = self.draw_habits(person, stream, monogamous)
        self.world.events.announce(FIRST_SEX, person)

    def draw_habits(self, person: Person, stream: Stream, monogamous: bool) -> Habits:
        parameters = self.world.parameters
        shares, steady, casual = parameters.behaviour, parameters.steady, parameters.casual
        between_men = stream.uniform() < shares.between_men_share and not person.female
        bisexual = stream.uniform() < shares.bisexual_share
        habits = Habits(
            wanted_acts=stream.within(shares.monogamous_acts if monogamous else shares.casual_acts),
            faithfulness=stream.within(steady.faithfulness),
            steady=PartnerSeeking(
                preferred=1,
                seek_rate=stream.within(steady.seek_rate),
                acceptance=stream.within(steady.acceptance),
                leave_rate=0.0 if monogamous else stream.within(steady.leave_rate),
            ),
            casual=None
            if monogamous
            else PartnerSeeking(
                preferred=stream.from_mixture(casual.partners)
                * (shares.between_men_partners if between_men else 1),
                seek_rate=stream.within(casual.seek_rate),
                acceptance=stream.within(casual.acceptance),
                leave_rate=stream.within(casual.leave_rate),
            ),
            with_other_sex=bisexual or not between_men,
            with_men_as_a_man=between_men,
        )
        habits.core = habits.casual is not None and habits.casual.preferred >= casual.core_from
        return habits
