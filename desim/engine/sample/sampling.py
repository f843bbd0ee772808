"""Which expected infections become individuals, and how many people each then stands for.

Each step takes a systematic sample of the cells in which infections fall, with more from those that
will matter more. The weights add up to the step's infections exactly. A scenario takes its
baseline's people, with weights that follow its own infections, so a small change gives a small
difference and not a fresh roll of the dice.
"""

from typing import NamedTuple

import numpy as np

from desim.calibration.rates import STEPS_A_YEAR
from desim.countries.demography import Floats
from desim.engine.core.numerics import Numerics
from desim.engine.core.profile import Integers
from desim.engine.core.randomness import GOLDEN, purpose, uniform
from desim.engine.core.trace import Setting
from desim.engine.core.world import World


class Sampled(NamedTuple):
    """One step's new individuals."""

    cells: Integers
    inverse_chances: Floats
    """For each: 1 over the number expected from its cell."""
    design_weights: Floats


class Stratum:
    """Adults, or children: the infections not yet given to individuals, by cell."""

    def __init__(self, world: World, name: str, shape: tuple[int, ...]) -> None:
        self.world, self.pending = world, np.zeros(shape)
        self.setting: Setting[Sampled] = Setting(f"sample of {name}")
        self.due, self.position = (uniform(world.key, purpose(name) + n) for n in range(2))

    def take(
        self, infections: Floats, number: float, importance: Floats | float
    ) -> tuple[Sampled, Floats]:
        """Add a step's infections, and return about `number` individuals with their weights.

        A sample that is too small for one in each step still has one by each year's end.
        """
        world, step = self.world, self.world.step
        self.pending += infections
        sampled = world.trace.baseline(self.setting, step)
        is_last = step.number == STEPS_A_YEAR - 1
        if sampled is None or (is_last and not len(sampled.cells)):
            sampled = self._draw(number * (sampled is None), importance, is_last)
        weights = self._weights(sampled.cells, sampled.inverse_chances)
        if weights.any():
            self.pending[:] = 0
        return world.trace.keep(self.setting, step, sampled), weights

    def _draw(self, number: float, importance: Floats | float, is_last: bool) -> Sampled:
        self.due += number
        count, self.due = max(int(self.due), is_last), self.due % 1
        if self.pending.sum() < Numerics.smallest_weight or not count:
            return Sampled(np.zeros(0, np.int64), *np.zeros((2, 0)))
        # Weights must add up to the total, which with very few would undo those of oversampling.
        evened = min((count - 1) / Numerics.fewest_to_oversample, 1)
        sizes = (self.pending * importance**evened).ravel()
        so_far = sizes.cumsum()
        # Successive steps start far apart, so that a year's samples together are even too.
        start = (self.position + GOLDEN * (self.world.step.start * STEPS_A_YEAR)) % 1
        cells = so_far.searchsorted((np.arange(count) + start) / count * so_far[-1])
        inverse_chances = so_far[-1] / count / sizes[cells]
        return Sampled(cells, inverse_chances, self._weights(cells, inverse_chances))

    def _weights(self, cells: Integers, inverse_chances: Floats) -> Floats:
        """Return Horvitz-Thompson weights, of which the heaviest take up any gap to the total."""
        weights, total = self.pending.take(cells) * inverse_chances, self.pending.sum()
        if not weights.any():
            return weights
        parts = (weights / weights.max()) ** 2
        weights = (weights + (total - weights.sum()) * parts / parts.sum()).clip(0)
        units = np.round(weights.cumsum() / (weights.sum() or 1) * total / Numerics.smallest_weight)
        weights = np.diff(units, prepend=0) * Numerics.smallest_weight * (weights > 0)
        return np.asarray(weights)
