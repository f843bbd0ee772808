"""What desim raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class DesimError(Exception):
    """Work that was rightly asked for could not be finished."""


class InputError(DesimError, ValueError):
    """A name, option or file cannot be used. The message gives the cause and the cure."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or nothing when none is near."""
    nearest = get_close_matches(word[:100].lower(), list(choices), n=1, cutoff=0.6)
    return f" Did you mean {nearest[0]}?" if nearest else ""
