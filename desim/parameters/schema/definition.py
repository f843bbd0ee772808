"""How a parameter is declared: once, with its meaning, its unit, and each model's value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, dataclass_transform

from desim.countries.country import Country
from desim.countries.demography import FIRST_YEAR
from desim.parameters.schema.models import MODELS

DUKE = "Huffman, Wright and Staats 2006"
MUDD = "Cecka, Martin and Sharp 2006"
OPTIMA = "Optima model input"
SPECTRUM = "Spectrum model input"
SYNTHESIS = "HIV Synthesis model input"
THEMBISA = "Thembisa model input"
EMOD = "EMOD model input"
ASSUMED = "assumption"


class Sourced(NamedTuple):
    value: Any
    source: str


class Range(NamedTuple):
    """How far the true value may lie from the default, for `--uncertainty`."""

    low: float
    high: float
    source: str = ASSUMED
    relative: bool = False
    """Whether the ends multiply the default. If not, they hold where the default is between."""


def times(low: float, high: float, source: str = ASSUMED) -> Range:
    return Range(low, high, source, relative=True)


Default = Sourced | Callable[[Country], Sourced]


@dataclass(frozen=True)
class About:
    meaning: str
    unit: str
    defaults: Mapping[str, Default]
    """By model. A model that is not here does not offer the parameter."""
    otherwise: object
    """The value in a model that does not offer it: one that turns its mechanism off."""
    doubt: Range | None
    constant: bool
    """Whether it must hold for a whole run, as what says who people are for life must."""


def parameter(
    meaning: str,
    unit: str,
    *,
    every: Default | None = None,
    otherwise: object = 0,
    doubt: Range | None = None,
    constant: bool = False,
    **defaults: Default,
) -> Any:
    """Declare a parameter, with a default for `every` model or for each by its name."""
    defaults = dict.fromkeys(MODELS, every) | defaults if every else defaults
    return field(metadata={"about": About(meaning, unit, defaults, otherwise, doubt, constant)})


def duke(value: object) -> Sourced:
    return Sourced(value, DUKE)


def assumed(value: object, why: str = "") -> Sourced:
    return Sourced(value, f"{ASSUMED}: {why}" if why else ASSUMED)


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(parameter,))
class Section:
    """The parameters whose keys begin with the same word.

    Each kind is a frozen dataclass, whose fields the engine reads faster than a pydantic model's.
    """

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    def first_year(self, name: str) -> int:
        """Before this year, the parameter of that name has no effect."""
        return FIRST_YEAR
