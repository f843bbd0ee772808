"""Parameters of what illness, death and money count for."""

from typing import Annotated, Any

from desim.parameters.schema.definition import (
    OPTIMA,
    SYNTHESIS,
    Range,
    Section,
    Sourced,
    assumed,
    parameter,
)
from desim.parameters.schema.values import (
    Dollars,
    Rate,
    Share,
    Switch,
    by_cd4,
    checked,
    number,
    share,
)
from desim.parameters.sections import from_country


def _discount_rate(value: object) -> float:
    return number(0, 0.2)(share(value))


def _after_the_end(what: str, unit: str, value: float) -> Any:
    return parameter(
        f"For those living with HIV at the end: their later {what}",
        unit,
        constant=True,
        realistic=assumed(value, "about as the individuals have it"),
    )


class Burden(Section):
    discount_rate: Annotated[float, checked(_discount_rate)] = parameter(
        "Discounting of costs and of DALYs, from the first year compared",
        "a year",
        constant=True,
        every=Sourced(0.03, SYNTHESIS),
    )
    threshold: Dollars = parameter(
        "What averting a DALY is worth: what it costs elsewhere in the health system",
        "US$",
        constant=True,
        every=from_country.threshold,
    )
    after_until: Switch = parameter(
        "Whether those living with HIV at the end bring their later DALYs and costs with them",
        "true or false",
        realistic=assumed(True),
        otherwise=False,
    )
    untreated_weights: Annotated[tuple[float, ...], checked(by_cd4(share))] = parameter(
        "Disability without ART",
        "share of a year, by CD4",
        constant=True,
        realistic=Sourced([0.01, 0.025, 0.081, 0.081, 0.289, 0.289, 0.582], OPTIMA),
        paper=assumed(0.106, "the mean over Optima's stages, since this model has none"),
    )
    treated_weight: Share = parameter(
        "Disability on ART; never above that without it",
        "share of a year",
        constant=True,
        every=Sourced(0.078, OPTIMA),
        doubt=Range(0.052, 0.111, OPTIMA),
    )
    later_deaths_on_art: Rate = _after_the_end("HIV deaths on ART", "a year", 0.009)
    later_deaths_untreated: Rate = _after_the_end("HIV deaths without ART", "a year", 0.05)
    later_disability: Share = _after_the_end("disability", "share of a year", 0.06)
