"""Random numbers keyed by person and purpose, and never by the order of events.

Two scenarios then give each person the same luck, and differ only by what the scenario changes.
"""

from collections.abc import Sequence
from functools import cache
from hashlib import blake2b
from math import log1p

import numpy as np

from desim.parameters.values import Mixture, Span

_64_BITS = 2**64 - 1
_TO_UNIT = 2.0**-53
# Knuth's 64-bit linear congruential generator; only its strong upper bits are used.
_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407
_SHORTEST_TABLE = 2**16


def purpose(name: str) -> int:
    """The number that keeps one kind of decision's draws apart from all others."""
    return int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), "big")


def derive(key: int, salt: int) -> int:
    """A key unrelated to its neighbours, by the SplitMix64 finaliser (Steele, Lea, Flood 2014)."""
    x = (key + salt) & _64_BITS
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & _64_BITS
    x = (x ^ x >> 27) * 0x94D049BB133111EB & _64_BITS
    return x ^ x >> 31


def uniform(key: int, purpose: int) -> float:
    """A key's one draw for a purpose: the upper bits of `derive`, written out for speed."""
    x = (key + purpose) & _64_BITS
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & _64_BITS
    return (((x ^ x >> 27) * 0x94D049BB133111EB & _64_BITS) >> 11) * _TO_UNIT


def exponential(key: int, purpose: int) -> float:
    return -log1p(-uniform(key, purpose))


class Stream:
    """The draws of one key for one purpose. Add a count to the purpose for its nth occasion."""

    __slots__ = ("_state",)

    def __init__(self, key: int, purpose: int) -> None:
        self._state = derive(key, purpose)

    def uniform(self) -> float:
        self._state = state = (self._state * _MULTIPLIER + _INCREMENT) & _64_BITS
        return (state >> 11) * _TO_UNIT

    def exponential(self) -> float:
        """A draw with mean 1: a threshold, or a wait once divided by its rate."""
        self._state = state = (self._state * _MULTIPLIER + _INCREMENT) & _64_BITS
        return -log1p(-(state >> 11) * _TO_UNIT)

    def within(self, span: Span) -> float:
        self._state = state = (self._state * _MULTIPLIER + _INCREMENT) & _64_BITS
        return span[0] + (span[1] - span[0]) * (state >> 11) * _TO_UNIT

    def from_mixture(self, mixture: Mixture) -> float:
        draw, position = self.uniform(), self.uniform()
        for share, low, high in mixture:  # noqa: B007
            draw -= share
            if draw < 0:
                break
        return low + (high - low) * position

    def many_below(self, bound: int) -> Sequence[int]:
        """A long run of whole numbers, for a search that would spend its time drawing them singly.

        They are read from a random place in a fixed table. `bound` is a power of two.
        """
        self._state = state = (self._state * _MULTIPLIER + _INCREMENT) & _64_BITS
        table = _shuffled(bound)
        return table[state * len(table) >> 65 :]

    def branch(self) -> "Stream":
        """A stream for one occasion, so that however much it draws, this one stays in step."""
        return Stream(self._state, 0)


@cache
def _shuffled(bound: int) -> Sequence[int]:
    """Each number below the bound equally often; and all again, so that no run is cut short."""
    steps = np.arange(max(_SHORTEST_TABLE, 4 * bound), dtype=np.uint64)
    order = np.argsort(derive(steps, purpose(f"below {bound}")))  # type: ignore[arg-type]
    return np.tile(order % bound, 2).astype(np.min_scalar_type(bound)).data
