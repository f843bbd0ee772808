"""Parameters of catching HIV and living with it."""

from typing import Annotated

from desim.parameters import from_country
from desim.parameters.definition import (
    EMOD,
    OPTIMA,
    Range,
    Section,
    Sourced,
    assumed,
    duke,
    parameter,
)
from desim.parameters.from_country import as_published
from desim.parameters.values import (
    Multiplier,
    MultiplierByAge,
    Share,
    Switch,
    Years,
    checked,
    number,
)

BOILY = "Boily 2009: twice as likely from man to woman as the reverse"


class Hiv(Section):
    initial_share: Share = parameter(
        "Chance that each person is infected at the end of 2005",
        "share",
        paper=as_published("share_infected", from_country.cases_per_head),
    )
    transmission_per_act: Share = parameter(
        "Chance that one act passes HIV on, before routes and stages multiply it",
        "per act",
        paper=duke(1),
        realistic=assumed(
            0.002, "between Gray 2001 (0.11%) and Boily 2009 (0.3% in low-income countries)"
        ),
    )
    man_to_woman: Multiplier = parameter(
        "Multiplies that chance", "multiplier", realistic=Sourced(1.33, BOILY), otherwise=1
    )
    woman_to_man: Multiplier = parameter(
        "Multiplies that chance", "multiplier", realistic=Sourced(0.67, BOILY), otherwise=1
    )
    between_men: Multiplier = parameter(
        "Multiplies that chance",
        "multiplier",
        realistic=assumed(3.3, "nine acts in ten are anal, at 0.11% or 1.38% (Patel 2014)"),
        doubt=Range(2, 4.5),
        otherwise=1,
    )
    by_needle: Multiplier = parameter(
        "Multiplies that chance",
        "multiplier",
        realistic=Sourced(3.15, "Patel 2014: 0.63% for each shared needle"),
        doubt=Range(2, 6),
        otherwise=1,
    )
    other_infections: Multiplier = parameter(
        "Multiplies it again in paid sex and in the core group, where other infections are common",
        "multiplier",
        realistic=Sourced(2.65, f"{OPTIMA}, for a sexually transmitted co-infection"),
        doubt=Range(1.35, 5.19, OPTIMA),
        otherwise=1,
    )
    young_women: MultiplierByAge = parameter(
        "Multiplies a woman's chance of catching HIV from sex",
        "multiplier, by age",
        realistic=Sourced({15: 2.26, 25: 1.11, 30: 1}, EMOD),
        otherwise=1,
    )
    death_multiplier: Annotated[float, checked(number(1, 100))] = parameter(
        "HIV multiplies the whole death hazard by this",
        "multiplier",
        paper=duke(1.512),
        doubt=Range(1.2, 2),
        otherwise=1,
    )


class Fit(Section):
    steer: Switch = parameter(
        "Whether transmission is scaled to follow the data; if not, the factor stays 1",
        "true or false",
        realistic=assumed(True),
        otherwise=False,
    )
    correction: Share = parameter(
        "Part of the gap from the published curve that each year tries to close",
        "share",
        realistic=assumed(0.5),
    )
    highest_factor: Multiplier = parameter(
        "What transmission at this factor cannot give is brought in from outside",
        "multiplier",
        realistic=assumed(10),
    )
    held_years: Years = parameter(
        "Last years of data whose transmission rate is held after them; the latest weigh most",
        "years",
        realistic=assumed(6, "forecasts from past years missed least with 5 to 8"),
        otherwise=1,
    )
