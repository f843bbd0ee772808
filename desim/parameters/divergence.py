"""The year in which two scenarios first differ. Until then they are one and the same."""

from desim.countries.demography import FIRST_YEAR, LAST_YEAR
from desim.parameters.parameters import Parameters, catalogue
from desim.parameters.values import Schedule

NEVER = LAST_YEAR + 1


def first_difference(one: Parameters, other: Parameters) -> int:
    differing = (key for key in catalogue() if one.value(key) != other.value(key))
    return min((_acts_from(key, one, other) for key in differing), default=NEVER)


def _acts_from(key: str, one: Parameters, other: Parameters) -> int:
    in_use = min(one.first_year_of(key), other.first_year_of(key))
    mine, theirs = one.value(key), other.value(key)
    if isinstance(mine, Schedule) and isinstance(theirs, Schedule):
        years = range(max(in_use, FIRST_YEAR), NEVER)
        return next((year for year in years if mine.in_year(year) != theirs.in_year(year)), NEVER)
    if key == "art.by_budget_from":
        return int(min(mine or NEVER, theirs or NEVER))
    return in_use
