"""The settings that change only noise and time, and no expected result."""

from typing import Final


class Numerics:
    """The engine's numerical settings. Its quarterly step is the calibration's `STEP`."""

    smallest_weight: Final = 2.0**-12
    """Weights are multiples of this, so that the books balance exactly."""
    factor_memory: Final = 5.0
    """The years of exposure from which a stratum's transmission factor is estimated."""
    highest_level: Final = 4.0
    """The most that one step's lack of exposure raises the factors; the rest is imported."""
    exposure_error: Final = 2.0, 10
    """In a whole community: the years over which that is estimated, and its prior infections."""
    seeding_years: Final = 10
    """With `fit.steer = false`, the first years, in which the first cases are still imported."""
    mixing_year: Final = 2015
    """The year whose age pyramid sets how easily the sample's people find partners."""

    individuals_a_year: Final = 0.055
    """For each case in the community that a sample stands for, at its usual incidence."""
    effort: Final = [1980, 2000, 2012, 2022, 2035, 2050], [0.4, 0.55, 0.9, 1.35, 1.25, 0.8]
    """By year: what multiplies that. Recent infections decide the years ahead."""
    recent_years: Final = 10
    """The last years of the data, whose mean is a country's usual number of infections."""
    sample_range: Final = 0.6, 1.8
    """The sample grows with the square root of infections, within these multiples."""
    childrens_share: Final = 0.07
    """Children's least share of the sample."""
    key_population_share: Final = 0.07
    """Each key population's least share of it."""
    fewest_to_oversample: Final = 4
    """With no more individuals than this in a step, oversampling is scaled back."""
    importance_by_age: Final = [15, 25, 35, 50], [1.3, 1.0, 0.7, 0.5]
    importance_of_low_risk: Final = 0.7
    importance_of_high_risk: Final = 2.0
    """These three oversample people by about the infections that they go on to cause."""


def exact(number: float) -> float:
    """Round a number of people to a multiple of the smallest weight, so that sums are exact."""
    return round(number / Numerics.smallest_weight) * Numerics.smallest_weight
