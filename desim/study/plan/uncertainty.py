"""Drawing each replicate's parameters from their stated ranges."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from desim.parameters.parameters import catalogue, entry_of
from desim.parameters.scenarios.resolve import Values
from desim.parameters.schema.definition import Range, Sourced
from desim.parameters.schema.values import Curve, Span

USUAL_REPLICATES, PART_OF_THE_USUAL_PEOPLE = 32, 0.5


def range_of(key: str, value: object) -> Range | None:
    """A range that was stated for another model's value does not hold for this one."""
    doubt = entry_of(key).about.doubt
    if doubt and (
        doubt.relative or (isinstance(value, float) and doubt.low <= value <= doubt.high)
    ):
        return doubt
    return None


@dataclass(frozen=True)
class Draws:
    ranges: Mapping[str, Range]
    numbers: Mapping[str, list[float]]
    """By key and then by replicate: the value, or for a relative range its multiplier."""

    @classmethod
    def make(cls, values: Values, fixed: Collection[str], replicates: int, seed: int) -> "Draws":
        """A scrambled Sobol sequence, whose first points stay the same as more are taken."""
        from scipy.stats import qmc, triang

        # Each key keeps its own dimension, whichever others are fixed.
        keys = [key for key, entry in catalogue().items() if entry.about.doubt]
        sequence = qmc.Sobol(len(keys), rng=np.random.default_rng(seed))
        points = sequence.random_base2((replicates - 1).bit_length())[:replicates]
        ranges, numbers = {}, {}
        for key, shares in zip(keys, points.T.tolist(), strict=True):
            if key in values and key not in fixed and (doubt := range_of(key, values[key].value)):
                likeliest = 1.0 if doubt.relative else values[key].value
                ranges[key] = doubt
                width = doubt.high - doubt.low
                drawn = triang.ppf(shares, (likeliest - doubt.low) / width, doubt.low, width)
                numbers[key] = [round(number, 6) for number in drawn.tolist()]
        return cls(ranges, numbers)

    def lay_over(self, values: Values, replicate: int) -> Values:
        drawn = dict(values)
        for key, doubt in self.ranges.items():
            number = self.numbers[key][replicate - 1]
            value = _scaled(values[key].value, number) if doubt.relative else number
            drawn[key] = Sourced(value, doubt.source)
        return drawn


def _scaled(value: Any, by: float) -> object:
    if isinstance(value, Curve):
        return type(value)(value.xs, tuple(y * by for y in value.ys))
    if isinstance(value, Span):
        return Span(value.low * by, value.high * by)
    return tuple(each * by for each in value) if isinstance(value, tuple) else value * by
