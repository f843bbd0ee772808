"""Random numbers keyed by person and purpose, and never by the order of events.

Two scenarios then give each person the same luck, and differ only by what the scenario changes.
"""

from collections.abc import Sequence
from hashlib import blake2b
from math import log
from typing import Final

from desim.parameters.values import Mixture, Span

_MASK: Final = 0xFFF_FFFF_FFFF_FFFF
_TO_UNIT: Final = 2.0**-53
# A linear congruential generator from L'Ecuyer's tables (1999); only its upper bits are used.
_MULTIPLIER: Final = 454339144066433781
_INCREMENT: Final = 289774159486852431


def purpose(name: str) -> int:
    """The number that keeps one kind of decision's draws apart from all others."""
    return int.from_bytes(blake2b(name.encode(), digest_size=7).digest(), "big")


def derive(key: int, salt: int) -> int:
    """A key unrelated to its neighbours, after SplitMix's finaliser (Steele, Lea, Flood 2014)."""
    x = (key + salt) & _MASK
    x = (x ^ x >> 28) * 0xF58476D1CE4E5B9 & _MASK
    x = (x ^ x >> 25) * 0x4D049BB133111EB & _MASK
    return x ^ x >> 29


def uniform(key: int, purpose: int) -> float:
    """A key's one draw for a purpose."""
    return float(derive(key, purpose) >> 7) * _TO_UNIT


def exponential(key: int, purpose: int) -> float:
    return -log(1.0 - uniform(key, purpose))


def choice(weights: Sequence[float], draw: float) -> int:
    left = draw * sum(weights)
    for index, weight in enumerate(weights):
        if (left := left - weight) < 0:
            return index
    return len(weights) - 1


class Stream:
    """The draws of one key for one purpose. Add a count to the purpose for its nth occasion."""

    __slots__ = ("_state",)

    def __init__(self, key: int, purpose: int) -> None:
        self._state = derive(key, purpose)

    def uniform(self) -> float:
        self._state = state = (self._state * _MULTIPLIER + _INCREMENT) & _MASK
        return float(state >> 7) * _TO_UNIT

    def below(self, bound: int) -> int:
        """A whole number from 0. The bound is a power of two, up to 2**30."""
        self._state = state = (self._state * _MULTIPLIER + _INCREMENT) & _MASK
        return (state >> 30) * bound >> 30

    def exponential(self) -> float:
        """A draw with mean 1: a threshold, or a wait once divided by its rate."""
        return -log(1.0 - self.uniform())

    def within(self, span: Span) -> float:
        low, high = span
        return low + (high - low) * self.uniform()

    def from_mixture(self, mixture: Mixture) -> float:
        draw, position = self.uniform(), self.uniform()
        for share, low, high in mixture:  # noqa: B007
            draw -= share
            if draw < 0:
                break
        return low + (high - low) * position

    def key(self) -> int:
        """One for a new person or occasion."""
        self.uniform()
        return derive(self._state, 1)

    def branch(self) -> "Stream":
        """A stream for one occasion, so that however much it draws, this one stays in step."""
        return Stream(self._state, 0)
