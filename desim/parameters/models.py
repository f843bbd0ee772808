"""The models: each is a calendar, and a choice among the engine's interchangeable rules."""

from dataclasses import dataclass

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


PAPER = Model("paper", hiv_arrives=2006, first_year=2005, replicates=16)
MODELS = {model.name: model for model in [PAPER]}
DEFAULT = PAPER


def find(name: str | None) -> Model:
    model = DEFAULT if name is None else MODELS.get(str(name).strip().lower())
    if model is None:
        raise InputError(f"There is no model '{excerpt(name)}'. Use {' or '.join(MODELS)}.")
    return model
