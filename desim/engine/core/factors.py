"""The factors of transmission: the calibration's infections, divided by the run's own exposure.

Adults are in strata by group and age band. A stratum's factor is estimated from its last few years
of exposure, and a level for each sex then makes the step's totals exact. What exposure cannot give,
as before anyone has HIV, is imported. Scenarios replay their baseline's factors and imports.
"""

from math import exp
from typing import NamedTuple

import numpy as np

from desim.calibration.rates import BAND_OF_AGE, STEP
from desim.countries.demography import FEMALE, MALE, Floats
from desim.engine.core.numerics import Numerics
from desim.engine.core.outcome import FACTORS
from desim.engine.core.person import Trait
from desim.engine.core.profile import Integers
from desim.engine.core.trace import Setting
from desim.engine.core.world import World

SEX_WORKERS, BETWEEN_MEN, INJECTING, WOMEN, MEN = range(5)
ADULT_BAND = (BAND_OF_AGE - 3).clip(0)
IN_ADULT_BAND = np.eye(4)[ADULT_BAND] * (BAND_OF_AGE >= 3)[:, None]
"""By age, and then by band: 15-24, 25-34, 35-49, and 50 and over."""
SHAPE = 5, 4
_IS_OF_WOMEN = np.isin(range(SHAPE[0]), [SEX_WORKERS, WOMEN])
_SAME_SEX = np.equal.outer(_IS_OF_WOMEN, _IS_OF_WOMEN)
"""By two groups. Those who inject count as men, as most are."""
_TINY = 1e-30


class Transmission(NamedTuple):
    """One step's settings, by group and age band."""

    factors: Floats
    imports: Floats
    """Infections in the step."""


_TRANSMISSION: Setting[Transmission] = Setting("transmission")
_EXPOSURE: Setting[Floats] = Setting("exposure")


def stratum_groups(sex: Integers, traits: Integers) -> Integers:
    """Return each person's group, in the order in which the first that applies counts."""
    in_groups = [traits & each != 0 for each in (Trait.SELLS_SEX, Trait.INJECTS, Trait.BETWEEN_MEN)]
    return np.select(in_groups, [SEX_WORKERS, INJECTING, BETWEEN_MEN], WOMEN + sex)


class Factors:
    """The estimator of the factors, which either population gives its exposure."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.exposure, self.wanted = np.zeros((2, *SHAPE))
        """Sums over the past, in which older years count for less."""

    def calibrated(self) -> Floats:
        """Return the calibration's infections in this step, on the population's scale."""
        world, calibration = self.world, self.world.calibration
        row = calibration.row(world.year)
        of_groups = calibration.key_infections[row] @ IN_ADULT_BAND
        others = calibration.infections[row] @ IN_ADULT_BAND - of_groups.sum(axis=0)
        wanted: Floats = np.vstack([of_groups.sum(axis=1), others[[FEMALE, MALE]].clip(0)])
        return wanted * STEP / world.outcome.scale

    def set(self, exposure: Floats) -> Transmission:
        """Return this step's factors and imports, given the infections that a factor of 1 gives."""
        world = self.world
        found = world.trace.replay(_TRANSMISSION, world.step, lambda: self._estimate(exposure))
        self._report(world.trace.replay(_EXPOSURE, world.step, lambda: exposure), found.factors)
        return found

    def _estimate(self, exposure: Floats) -> Transmission:
        world, wanted = self.world, self.calibrated()
        fit = world.parameters.fit
        if not fit.steer:
            is_seeding = world.year < world.parameters.model.hiv_arrives + Numerics.seeding_years
            lacking = max(1 - exposure.sum() / (wanted.sum() + _TINY), 0)
            return Transmission(np.ones(SHAPE), wanted * lacking * is_seeding)
        kept = exp(-STEP / Numerics.factor_memory)
        self.exposure, self.wanted = kept * self.exposure + exposure, kept * self.wanted + wanted
        factors = np.minimum(self.wanted / (self.exposure + _TINY), fit.highest_factor)
        local = wanted * factors * self.exposure / (self.wanted + _TINY)
        given, due = (_SAME_SEX @ each.sum(axis=1)[:, None] for each in (factors * exposure, local))
        level = np.minimum(due / (given + _TINY), Numerics.highest_level)
        imports = wanted - local * (level * given / (due + _TINY))
        return Transmission(level * factors, imports * (imports > 1e-9 * wanted))

    def _report(self, exposure: Floats, factors: Floats) -> None:
        """Add this step's part to the year's mean factors, weighted by the baseline's exposure."""
        flows, weights = self.world.flows, exposure + _TINY
        usual = (factors * weights)[WOMEN:].sum() / weights[WOMEN:].sum()
        flows["factor"] += STEP * usual
        of_groups = (factors * weights).sum(axis=1) / weights.sum(axis=1)
        for column, factor in zip(FACTORS, of_groups[:WOMEN].tolist(), strict=False):
            flows[column] += STEP * factor / (usual or 1)
