"""Each publisher's habits, from its file in `data/publishers`: its headings, codes and words."""

import re
import tomllib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache

from desim import bundled
from desim.countries.names import words


class Role(StrEnum):
    PLACE = "place"
    NUMERIC_PLACE = "numeric_place"
    """It may hold ISO's numbers for countries."""
    LEVEL = "level"
    """Whether a row's place is a country."""
    YEAR = "year"
    LABEL = "label"
    """It names each row's indicator."""
    DESCRIBES = "describes"
    """It says whom a row is about, or in what unit."""
    YOUNGEST = "youngest"
    OLDEST = "oldest"
    POWER_OF_TEN = "power_of_ten"
    VALUE = "value"
    IGNORED = "ignored"


@dataclass(frozen=True)
class Publisher:
    recognised_by: Sequence[Sequence[str]] = ((),)
    """Sets of headings. `cells` and the two below it hold only in a table that has one."""
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Headings by role, the best first."""
    codes: Mapping[str, str] = field(default_factory=dict)
    """What each indicator's code stands for, in words."""
    code_pattern: str = ""
    """A code like this that is not in `codes` is of no use."""
    cells: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By heading: what a cell means."""
    in_percent: bool = False
    """Whether shares are, where the table does not say."""
    trusts_codes: bool = False
    """Whether a row with a country's code is always the whole of it."""


def key_of(heading: str) -> str:
    """The same for "Survey Year", "survey_year" and "SurveyYear"."""
    return "".join(words(heading))


@cache
def publishers() -> list[Publisher]:
    files = sorted((bundled.FOLDER / "publishers").glob("*.toml"))
    return [Publisher(**tomllib.loads(file.read_text("utf-8"))) for file in files]


@cache
def roles() -> dict[str, Role]:
    """By a heading's key."""
    return {
        key_of(heading): Role(role)
        for publisher in publishers()
        for role, headings in publisher.columns.items()
        for heading in headings
    }


def recognised(keys: Collection[str]) -> list[Publisher]:
    return [
        publisher
        for publisher in publishers()
        if any(all(key_of(each) in keys for each in some) for some in publisher.recognised_by)
    ]


def decoded(label: str) -> str | None:
    """What the code in a label stands for: nothing if it is of no use, and None if it has none."""
    text = label.upper()
    for publisher in publishers():
        if publisher.code_pattern and (code := re.search(publisher.code_pattern, text)):
            return publisher.codes.get(code[0], "")
        for found in re.findall(r"[A-Z0-9_]+", text):
            if found in publisher.codes:
                return publisher.codes[found]
    return None
