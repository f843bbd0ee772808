"""A programme of the user's own: whom it reaches, what it costs, and what it multiplies."""

from typing import Any

from desim.parameters.schema.definition import assumed, parameter
from desim.parameters.schema.values import Dollars, Multiplier, ShareOverTime
from desim.parameters.sections.programme import Programme, coverage_of

OWN = "programmes"
EFFECTS = (
    "acquisition", "transmission", "new_partners", "testing", "dropout", "return_to_care",
    "hiv_mortality",
)  # fmt: skip
MOST_OWN, LONGEST_NAME = 20, 60


def _effect(on: str) -> Any:
    return parameter(f"Multiplies {on}", "multiplier", realistic=assumed(1, "none"), otherwise=1)


class OwnProgramme(Programme):
    """Its keys are like `programmes.NAME.price` and `programmes.NAME.effects.dropout`."""

    coverage: ShareOverTime = coverage_of("Those in its group whom it reaches")
    price: Dollars = parameter("A year of it for one person", "US$", realistic=assumed(0))
    acquisition: Multiplier = _effect("their risk of catching HIV")
    transmission: Multiplier = _effect("their risk of passing it on")
    new_partners: Multiplier = _effect("their casual and paid sex, and so the risk in it")
    testing: Multiplier = _effect("their rate of diagnosis")
    dropout: Multiplier = _effect("their rate of stopping ART")
    return_to_care: Multiplier = _effect("their rate of coming back to ART")
    hiv_mortality: Multiplier = _effect("their rate of dying of HIV")
