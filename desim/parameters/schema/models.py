"""The models: each is a calendar, and a choice among the engine's interchangeable rules."""

from dataclasses import dataclass, replace
from typing import Literal

from desim.errors import InputError
from desim.text import excerpt


@dataclass(frozen=True)
class Model:
    name: str
    hiv_arrives: int
    """HIV arrives as this year begins."""
    first_year: int
    """The first year in the results."""
    replicates: int
    paired_replicates: int
    """For a comparison, whose intervals must be narrow enough to tell scenarios apart."""
    demography: Literal["closed", "national"]
    """A closed community with fixed laws of death and conception, or the UN's changing rates."""
    course: Literal["multiplied hazard", "stages"]
    arrival: Literal["outbreak", "fitted"]


REALISTIC = Model(
    "realistic",
    hiv_arrives=1980,
    first_year=1990,
    replicates=4,
    paired_replicates=4,
    demography="national",
    course="stages",
    arrival="fitted",
)
PAPER = Model(
    "paper",
    hiv_arrives=2006,
    first_year=2005,
    replicates=16,
    paired_replicates=16,
    demography="closed",
    course="multiplied hazard",
    arrival="outbreak",
)
EQUATIONS = replace(PAPER, name="ode")
"""The compartment models share the catalogue of parameters, but not the engine."""
MODELS = {model.name: model for model in (REALISTIC, PAPER)}


def find(name: str | None) -> Model:
    model = REALISTIC if name is None else MODELS.get(str(name).strip().lower())
    if model is None:
        raise InputError(f"There is no model '{excerpt(name)}'. Use {' or '.join(MODELS)}.")
    return model
