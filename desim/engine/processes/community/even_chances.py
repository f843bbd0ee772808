"""Drawing a sample's thresholds evenly, so that as many die or start ART in a year as should.

People are lined up so that neighbours are alike, and picked at even steps of their summed chances
(systematic sampling). Each person's own chance stays just what it was. A scenario gives everyone
the draw that they had in the baseline, unless their hazard is now far from what it was there.
"""

from math import exp, log1p

from desim.engine.people import Person
from desim.engine.randomness import uniform
from desim.engine.rules.likeness import likeness
from desim.engine.sample.sampled_world import SampledWorld
from desim.engine.thresholds import Thresholds

_NEAR = 1.5


class EvenChances:
    def __init__(self, world: SampledWorld) -> None:
        self.world = world

    def redraw(self) -> None:
        in_line = sorted(self.world.people.values(), key=likeness)
        for thresholds in self.world.evenly_drawn:
            self.redraw_one_kind(thresholds, in_line)

    def redraw_one_kind(self, thresholds: Thresholds, in_line: list[Person]) -> None:
        world, event = self.world, thresholds.event
        followed = world.followed.chances.get((world.year, event), {}) if world.followed else {}
        recorded = world.steering.chances.setdefault((world.year, event), {})
        position = uniform(world.key, event + world.year)
        for person in in_line:
            countdown = person.countdowns.get(event)
            if countdown is None or not (hazard := countdown.hazard):
                continue
            before, draw = followed.get(person.key, (0.0, 0.0))
            if not before / _NEAR <= hazard <= before * _NEAR:
                draw, position = position, (position - 1 + exp(-hazard)) % 1
            if world.leads:
                recorded[person.key] = hazard, draw
            thresholds.redraw(countdown, -log1p(-min(draw, 1 - 1e-16)))
