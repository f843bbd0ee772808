"""Parameters of the compartment models, which `desim ode` runs."""

from typing import Annotated

from desim.parameters.schema.definition import DUKE, MUDD, Section, Sourced, assumed, parameter
from desim.parameters.schema.values import Share, Switch, Year, checked, number

Survival = Annotated[float, checked(number(1, 100))]


class Equations(Section):
    survival: Survival = parameter(
        "Mean time from infection to death, without ART",
        "years",
        ode=Sourced(12, DUKE),
        otherwise=1,
    )
    survival_on_art: Survival = parameter(
        "The same on ART", "years", ode=Sourced(20, DUKE), otherwise=1
    )
    years_to_symptoms: Survival = parameter(
        "Mean time to diagnosis, after which nobody is infected",
        "years",
        ode=assumed(8),
        otherwise=1,
    )
    art_from: Year = parameter(
        "When the diagnosed begin to get ART", "year", ode=assumed(2006), otherwise=2006
    )
    limited_by_budget: Switch = parameter(
        "Whether only as many are treated as the budget pays for",
        "true or false",
        ode=assumed(False),
        otherwise=False,
    )
    resistance_rate: Share = parameter(
        "The treated whose virus turns resistant", "a year", ode=assumed(0.05)
    )
    vaccine_coverage: Share = parameter(
        "Newborns who are vaccinated", "share", ode=Sourced(0.75, MUDD)
    )
    advanced_share: Share = parameter(
        "Cases at an advanced stage, whose treatment is costed too", "share", ode=Sourced(0.3, MUDD)
    )
