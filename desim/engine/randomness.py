"""Random numbers keyed by person and purpose, and never by the order of events.

Two scenarios then give each person the same luck, and differ only by what the scenario changes.
"""

from hashlib import blake2b
from math import log

from desim.parameters.values import Mixture, Span

_64_BITS = 2**64 - 1
_TO_UNIT = 2.0**-53
# Knuth's 64-bit linear congruential generator; only its strong upper bits are used.
_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407
# Park and Miller's generator, whose small numbers Python multiplies three times as fast.
QUICK_MULTIPLIER, QUICK_MODULUS = 48271, 2**31 - 1


def purpose(name: str) -> int:
    """The number that keeps one kind of decision's draws apart from all others."""
    return int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), "big")


def derive(key: int, salt: int) -> int:
    """A key unrelated to its neighbours, by the SplitMix64 finaliser (Steele, Lea, Flood 2014)."""
    x = (key + salt) & _64_BITS
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & _64_BITS
    x = (x ^ x >> 27) * 0x94D049BB133111EB & _64_BITS
    return x ^ x >> 31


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
        return -log(1.0 - (state >> 11) * _TO_UNIT)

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

    def seed_for_many(self) -> int:
        """A start for `x = x * QUICK_MULTIPLIER % QUICK_MODULUS`, for a loop that draws often."""
        self._state = state = (self._state * _MULTIPLIER + _INCREMENT) & _64_BITS
        return (state >> 32) % (QUICK_MODULUS - 1) + 1

    def branch(self) -> "Stream":
        """A stream for one occasion, so that however much it draws, this one stays in step."""
        return Stream(self._state, 0)
