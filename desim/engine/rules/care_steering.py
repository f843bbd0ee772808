"""The arithmetic of steering care: the multiplier at which enough people act in the time left.

Multipliers are kept as logarithms. Everyone has a threshold, and so a multiplier above which they
would be diagnosed, start ART or stay on it. Counting up those gives the one that meets a target.
"""

from collections.abc import Sequence
from math import exp, inf, log

LOWEST, HIGHEST = -50.0, 12.0
_LEAST_DROPOUT, _MOST_DROPOUT = 0.4, 4.0
"""Steering multiplies dropping out by no less, and no more."""
_MARGIN = 0.5

Turn = tuple[float, float]
"""The multiplier above which a person counts toward a target, and their weight."""


def dropout_multiplier(multiplier: float, power: float) -> float:
    return min(max(exp(power * max(multiplier, LOWEST)), _LEAST_DROPOUT), _MOST_DROPOUT)


def acts_above(threshold: float, exposure: float, power: float) -> float:
    """`exposure` is a rate times the time left."""
    return log(max(threshold, 1e-12) / exposure) / power if exposure > 0 else inf


def stays_above(threshold: float, exposure: float, power: float) -> float:
    """For a patient, whom a higher multiplier keeps from dropping out."""
    if threshold >= exposure * (_MOST_DROPOUT if power else 1):
        return -inf
    if threshold < exposure * (_LEAST_DROPOUT if power else 1):
        return inf
    return log(threshold / exposure) / power


def multiplier_for(wanted: float, turns: list[Turn], rounding: float) -> tuple[float, float]:
    """The one nearest to no steering that gives the number wanted, and the number that it gives.

    `rounding`, from 0 to 1, is the part of a person that must be wanted for them to be taken.
    """
    reached, low, high = 0.0, LOWEST, HIGHEST
    for turn, weight in sorted(turns):
        if turn > LOWEST and (turn >= HIGHEST or reached + rounding * weight >= wanted):
            high = min(turn, HIGHEST)
            break
        reached, low = reached + weight, max(turn, LOWEST)
    margin = min((high - low) / 2, _MARGIN)
    return min(max(0.0, low + margin), high - margin), reached


def number_at(multiplier: float, turns: list[Turn]) -> float:
    return sum(weight for turn, weight in turns if turn < multiplier)


def shares_by_group(
    national: float, pattern: Sequence[float], people: Sequence[float]
) -> list[float]:
    """Shares that differ as a pattern does, and come to a national one."""
    mean = sum(share * n for share, n in zip(pattern, people, strict=True)) / (sum(people) or 1)
    if national <= mean:
        return [share * national / (mean or 1) for share in pattern]
    return [share + (1 - share) * (national - mean) / (1 - mean) for share in pattern]
