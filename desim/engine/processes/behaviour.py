"""What kind of sex life each new adult will have."""

from desim.engine.people import Appetite, Habits, Person
from desim.engine.randomness import Stream, purpose
from desim.engine.world import World

_HABITS = purpose("habits")


class Behaviour:
    def __init__(self, world: World) -> None:
        self.world = world
        world.on_adulthood.append(self.come_of_age)

    def come_of_age(self, person: Person) -> None:
        parameters = self.world.parameters
        shares = parameters.behaviour
        stream = Stream(person.key, _HABITS)
        conduct = stream.uniform() - shares.abstinent_share
        if conduct < 0:
            return
        if person.female and conduct > 1 - shares.abstinent_share - parameters.sex_work.share:
            person.most_clients = stream.within(parameters.sex_work.most_clients)
        else:
            person.habits = self.draw_habits(person, stream, conduct < shares.monogamous_share)
        self.world.tell(self.world.on_first_sex, person)

    def draw_habits(self, person: Person, stream: Stream, monogamous: bool) -> Habits:
        parameters = self.world.parameters
        shares, steady, casual = parameters.behaviour, parameters.steady, parameters.casual
        between_men = stream.uniform() < shares.between_men_share and not person.female
        bisexual = stream.uniform() < shares.bisexual_share
        return Habits(
            wanted_acts=stream.within(shares.monogamous_acts if monogamous else shares.casual_acts),
            faithfulness=stream.within(steady.faithfulness),
            steady=Appetite(
                preferred=1,
                seek_rate=stream.within(steady.seek_rate),
                acceptance=stream.within(steady.acceptance),
                leave_rate=0.0 if monogamous else stream.within(steady.leave_rate),
            ),
            casual=None
            if monogamous
            else Appetite(
                preferred=stream.from_mixture(casual.partners),
                seek_rate=stream.within(casual.seek_rate),
                acceptance=stream.within(casual.acceptance),
                leave_rate=stream.within(casual.leave_rate),
            ),
            with_other_sex=bisexual or not between_men,
            with_men_as_a_man=between_men,
        )
