"""Parameters of catching HIV and living with it."""

from typing import Annotated

from desim.parameters import from_country
from desim.parameters.definition import (
    OPTIMA,
    Range,
    Section,
    Sourced,
    assumed,
    duke,
    parameter,
    times,
)
from desim.parameters.from_country import as_published
from desim.parameters.values import (
    Curve,
    Multiplier,
    MultiplierByAge,
    RateSpan,
    Share,
    ShareOverTime,
    ShareSpan,
    Switch,
    Years,
    age,
    checked,
    curve,
    number,
)

BOILY = "Boily 2009: twice as likely from man to woman as the reverse"
EMOD = "EMOD model input"
Shape = Annotated[float, checked(number(0.5, 10))]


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


class Course(Section):
    acute_years: Annotated[float, checked(number(0, 2))] = parameter(
        "Length of the acute stage", "years", realistic=Sourced(0.24, OPTIMA)
    )
    acute_infectiousness: Multiplier = parameter(
        "Against the chronic stage",
        "multiplier",
        realistic=Sourced(5.6, OPTIMA),
        doubt=Range(3.3, 9.1, OPTIMA),
        otherwise=1,
    )
    late_infectiousness: Multiplier = parameter(
        "With CD4 under 200, against the chronic stage",
        "multiplier",
        realistic=Sourced(2.34, "Bellan 2015, as used by PopART"),
        doubt=Range(1.76, 6.92, OPTIMA),
        otherwise=1,
    )
    median_survival: Annotated[Curve, checked(curve(Curve, age, number(0.1, 100)))] = parameter(
        "Without ART, and were there no other cause of death",
        "years, by age at infection",
        realistic=Sourced({20: 13.2, 30: 11, 40: 9.1, 50: 7.9}, "from Spectrum's CD4 model"),
        doubt=times(0.8, 1.15, "Todd 2007"),
        otherwise=10,
    )
    survival_shape: Shape = parameter(
        "Weibull shape of that survival",
        "shape",
        realistic=Sourced(2, EMOD),
        otherwise=1,
    )
    cd4_350_after: Share = parameter(
        "Part of a person's survival after which CD4 is under 350",
        "share",
        realistic=assumed(0.45, "from the stage lengths in Spectrum and Optima"),
    )
    cd4_200_after: Share = parameter(
        "Part of a person's survival after which CD4 is under 200",
        "share",
        realistic=assumed(0.75, "from the stage lengths in Spectrum and Optima"),
    )
    fast_at_birth: Share = parameter(
        "Children infected at birth who decline fast", "share", realistic=Sourced(0.57, EMOD)
    )
    fast_by_breastfeeding: Share = parameter(
        "Children infected by breastfeeding who decline fast",
        "share",
        realistic=Sourced(0.29, "half as many die in a year (Becquet 2012)"),
    )
    fast_death_rate: Annotated[float, checked(number(0.01, 52))] = parameter(
        "Their death rate without ART", "a year", realistic=Sourced(1.52, EMOD), otherwise=1
    )
    slow_median_survival: Years = parameter(
        "Other children's survival without ART", "years", realistic=Sourced(14, EMOD), otherwise=1
    )


class Mothers(Section):
    at_birth: ShareSpan = parameter(
        "Chance that an untreated mother infects her baby by birth",
        "per birth",
        paper=duke([0.15, 0.30]),
        realistic=Sourced([0.14, 0.27], OPTIMA),
    )
    breastfeeding_rate: RateSpan = parameter(
        "Rate at which an untreated mother infects the infant she feeds",
        "a year",
        paper=duke([0.03, 0.07]),
        realistic=Sourced([0.061, 0.107], "Spectrum model input: 0.51% to 0.89% a month"),
    )
    first_in_line: ShareOverTime = parameter(
        "Untreated pregnant women who are tested, and put first in line for ART",
        "share, over time",
        realistic=from_country.mothers_on_art,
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
        "Last years of data whose factors give the one that is held; the latest weigh most",
        "years",
        realistic=assumed(14),
        otherwise=1,
    )
