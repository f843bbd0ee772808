"""The people with whom a community begins."""

from bisect import bisect_right
from itertools import accumulate

from desim.engine.people import Person
from desim.engine.randomness import Stream, derive, purpose
from desim.engine.world import World

_FOUNDER, _AGE_AND_SEX = purpose("founder"), purpose("age and sex")


def found(world: World, people: int) -> None:
    life = world.parameters.life
    weight_below = list(accumulate(life.age_weights))
    for number in range(people):
        key = derive(world.key, _FOUNDER + number)
        stream = Stream(key, _AGE_AND_SEX)
        band = bisect_right(weight_below, stream.uniform() * weight_below[-1])
        age = 5 * (band + stream.uniform())
        female = stream.uniform() >= life.male_share
        world.add(Person(key, world.clock.now - age, female))
