"""A programme that each person needs only once, such as circumcision or a vaccine.

Each birth cohort has a level, which only rises. So it needs no record of any one person, and serves
the counts as well as individuals.
"""

from math import inf

import numpy as np

from desim.countries.demography import AGES, FIRST_YEAR, LAST_YEAR, Floats
from desim.engine.core.profile import Integers, Profile
from desim.parameters.sections.programme import Audience, Target

_FIRST_COHORT = FIRST_YEAR - 2 * AGES
COHORTS = np.arange(_FIRST_COHORT, LAST_YEAR + 1)
_FOR_LIFE = {Target.EVERYONE, Target.YOUNG_WOMEN, Target.PREGNANT_WOMEN}


def cohort_cells(people: Profile) -> Integers:
    """Return each entry's place in a table of sex and birth cohort."""
    return people.sex * len(COHORTS) + np.maximum(people.cohort - _FIRST_COHORT, 0)


def by_cohort(people: Profile, shares: Floats) -> Floats:
    """Return the people in some shares of each entry, in a table of sex and birth cohort."""
    return np.bincount(cohort_cells(people), people.weight * shares, 2 * len(COHORTS)).astype(float)


def members(people: Profile, group: Audience) -> Floats | float:
    """Return who shares in their cohort's level, which has already allowed for age and sex."""
    return people.among(group.among) if _FOR_LIFE.isdisjoint(group.among) else 1.0


def rise(people: Floats, before: Floats, goal: Floats, most: float = inf) -> tuple[Floats, float]:
    """Return how far each cohort rises toward a goal, and the number reached, at most so many."""
    gaps = (goal - before).clip(0) * (people > 0)
    wanted = float(people @ gaps)
    part = min(max(most, 0) / wanted, 1) if wanted else 0.0
    return part * gaps, part * wanted
