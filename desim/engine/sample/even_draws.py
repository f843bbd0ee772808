"""Which expected infections become individuals, and how many people each then stands for.

Expected infections are added up within each group and age. Each time that the sum passes a step,
the person then at risk is made an individual, with that step as their weight. So the number
infected has almost no noise. Steps are smaller for those who will matter more.

A scenario takes the same people as its baseline, with weights in proportion to their risk in each.
A small change then gives a small difference, and not a fresh roll of the dice.
"""

from collections import defaultdict
from math import floor, sqrt

from desim.engine.people import Group, Person
from desim.engine.randomness import purpose, uniform
from desim.engine.steering import Made
from desim.engine.world import World

SMALLEST_WEIGHT = 1 / 64
"""Weights are multiples of this, so that the books balance exactly."""
_IMPORTANCE = {
    Group.CHILD: (1.3, 1.3),
    Group.SEX_WORKER: (4.5, 4.5),
    Group.INJECTS: (4.5, 4.5),
    Group.BETWEEN_MEN: (1.8, 4.5),
    Group.CLIENT: (3.0, 4.5),
    Group.WOMAN: (0.9, 3.0),
    Group.MAN: (1.2, 4.2),
}
"""Outside the core group and in it: about the infections that one of them goes on to cause."""
_BY_AGE, _IF_MONOGAMOUS = (1.5, 1.0, 0.55), 0.65
_FOR_EACH_GROUP, _FOR_A_ROUTE = 0.045, 0.09
"""Of a year's individuals, each group has at least this share, lest HIV die out in it by chance."""
_FEWEST_A_YEAR, _AT_FIRST, _MOST_REWEIGHTING, _MEMORY = 1.0, 0.5, 1.5, 0.5
_FINEST = 0.1
_LARGE = Group.WOMAN, Group.MAN
_WITH_A_CORE = *_LARGE, Group.BETWEEN_MEN
Class = tuple[Group, bool]
"""A group, and whether its core."""
_SERIALS, _NOBODY = 1e6, range(0)
_NOT_FOLLOWED: tuple[float, Made] = 0.0, ()
_START, _ROUNDING = purpose("first step"), purpose("rounding of weights")


def _importance(of: Class) -> float:
    return _IMPORTANCE[of[0]][of[1]]


class EvenDraws:
    def __init__(self, world: World, usual_infections: float, unit: float) -> None:
        """`usual_infections` is a year's in the nation, and `unit` is the usual weight."""
        self.world, self.usual, self.unit = world, max(usual_infections, 1e-6), unit
        self.sums: dict[tuple[int, Class, int], float] = {}
        self.this_year: dict[Class, float] = defaultdict(float)
        self.lately: dict[Class, float] = defaultdict(float)
        """A year's expected infections."""
        self.planned, self.step, self.made = _FEWEST_A_YEAR, unit, 0
        self.added = self.added_before = 0.0

    def begin_year(self, from_outside: float) -> None:
        world, last_year = self.world, sum(self.this_year.values())
        for each in [*self.lately, *(each for each in self.this_year if each not in self.lately)]:
            self.lately[each] += (1 - _MEMORY) * (self.this_year[each] - self.lately[each])
        self.this_year.clear()
        lately = sum(self.lately.values())
        self.added_before, self.added = self.added, 0.0
        if world.year not in world.steering.steps:
            world.steering.steps[world.year] = self._plan(
                max(last_year, lately, from_outside, 1e-6)
            )
        (self.planned, self.step), self.made = world.steering.steps[world.year], 0

    def _plan(self, infections: float) -> tuple[float, float]:
        """Halfway between equal weights, best for stocks, and equal numbers, best for flows."""
        number = max(sqrt(infections / self.usual), _AT_FIRST) * self.usual / self.unit
        number, everyone = max(number, _FEWEST_A_YEAR), sum(self.lately.values())
        important = sum(_importance(each) * some for each, some in self.lately.items())
        return number, infections * (important / everyone if everyone else 2.0) / number

    def individuals(self, key: int, person: Person, infections: float) -> list[tuple[int, float]]:
        """The serials and weights of those to make, for one chance of infection."""
        world, group = self.world, person.group
        of = group, group in _WITH_A_CORE and person.habits is not None and person.habits.core
        self.this_year[of] += infections
        followed = world.followed
        before, made = followed.draws.get(key, _NOT_FOLLOWED) if followed else _NOT_FOLLOWED
        same = min(infections, _MOST_REWEIGHTING * before)
        made = [(serial, weight * (same / before)) for serial, weight in made]
        if infections > same:
            serials, weight = self._draw(person, of, infections - same)
            made += [(serial, weight) for serial in serials]
        if world.leads:
            world.steering.draws[key] = infections, made or ()
        if not made:
            return made
        rounding = uniform(key, _ROUNDING)
        return [
            (n, floor(weight / SMALLEST_WEIGHT + rounding) * SMALLEST_WEIGHT) for n, weight in made
        ]

    def _draw(self, person: Person, of: Class, infections: float) -> tuple[range, float]:
        world, age = self.world, self.world.year - person.cohort
        band = (age >= 25) + (age >= 38)
        step = self.step / (_importance(of) * _BY_AGE[band])
        if of[0] in _WITH_A_CORE and person.habits and not person.habits.casual:
            step /= _IF_MONOGAMOUS
        if of[1] or of[0] not in _LARGE:
            in_a_year = max(self.lately.get(of, 0.0), self.this_year[of])
            least = _FOR_A_ROUTE if of[0] is Group.INJECTS else _FOR_EACH_GROUP
            step = min(step, in_a_year / (least * self.planned))
        if world.followed:
            # What a scenario adds to its baseline is drawn the more finely, the less there is.
            self.added += infections
            share = max(self.added, self.added_before) / (sum(self.lately.values()) or infections)
            step *= min(max(sqrt(share), _FINEST), 1)
        # Where infections far outrun the plan, the work must not.
        outrun = self.made / (2 * self.planned)
        step *= max(outrun, 1) * 2 ** min(max(outrun - 2, 0), 60)
        step = max(min(step, self.usual + infections), infections / self.planned, SMALLEST_WEIGHT)
        stratum = world.leads + bool(world.leads and world.followed), of, band
        if (before := self.sums.get(stratum)) is None:
            before = _SERIALS * uniform(world.key, _START + purpose(str(stratum)))
        after = self.sums[stratum] = before + infections / step
        if int(after) == int(before):
            return _NOBODY, step
        self.made += int(after) - int(before)
        return range(int(before), int(after)), step
