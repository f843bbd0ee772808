"""Parameters of living with HIV untreated. The CD4 states are those of UNAIDS's Spectrum model."""

from typing import Annotated

from desim.parameters.schema.definition import (
    EMOD,
    OPTIMA,
    SPECTRUM,
    Range,
    Section,
    Sourced,
    assumed,
    parameter,
    times,
)
from desim.parameters.schema.values import (
    CD4_STATES,
    Curve,
    Multiplier,
    MultiplierByAge,
    RateByCd4,
    Share,
    Years,
    age,
    by_cd4,
    checked,
    curve,
    number,
)

USUAL_SURVIVAL = Curve.through({20: 13.2, 30: 11, 40: 9.1, 50: 7.9})
"""The medians that Spectrum's rates give, by age at infection."""
USUAL_SHAPE, USUAL_350, USUAL_200 = 2.0, 0.45, 0.75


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
    first_cd4: Annotated[tuple[float, ...], checked(by_cd4(number(0.001, 100)))] = parameter(
        f"People who begin in each CD4 state: {', '.join(CD4_STATES)}",
        "weights, by CD4",
        realistic=Sourced([57.35, 21.86, 11.84, 4.08, 4.2, 0.58, 0.09], SPECTRUM),
        otherwise=1,
    )
    decline_rates: RateByCd4 = parameter(
        "Moving to the next CD4 state, at ages 25-34",
        "a year, by CD4",
        realistic=Sourced([0.184, 0.286, 0.395, 0.74, 0.335, 0.569, 0], SPECTRUM),
    )
    decline_by_age: MultiplierByAge = parameter(
        "Multiplies those rates",
        "multiplier, by age",
        realistic=Sourced({20: 0.86, 30: 1, 40: 1.18, 50: 1.44}, SPECTRUM),
    )
    death_rates: RateByCd4 = parameter(
        "HIV deaths without ART, at ages 25-34; never below art.later_deaths",
        "a year, by CD4",
        realistic=Sourced([0, 0.0002, 0.0021, 0.0099, 0.064, 0.305, 0.954], SPECTRUM),
    )
    deaths_by_age: MultiplierByAge = parameter(
        "Multiplies those rates",
        "multiplier, by age",
        realistic=Sourced({20: 0.75, 30: 1, 40: 1.25, 50: 1.51}, SPECTRUM),
    )
    median_survival: Annotated[Curve, checked(curve(Curve, age, number(0.1, 100)))] = parameter(
        "Without ART or other causes of death. Another value stretches the whole course to suit",
        "years, by age at infection",
        realistic=Sourced(
            {20: 13.7, 30: 11.5, 40: 9.5, 50: 8.2}, "4% above those of Spectrum's CD4 model"
        ),
        doubt=times(0.8, 1.15, "Todd 2007"),
        otherwise=10,
    )
    survival_shape: Annotated[float, checked(number(0.5, 10))] = parameter(
        "Roughly the Weibull shape of that survival; a higher one makes courses more alike",
        "shape",
        constant=True,
        realistic=Sourced(USUAL_SHAPE, EMOD),
        otherwise=1,
    )
    cd4_350_after: Share = parameter(
        "Part of that survival after which CD4 is under 350. Another value stretches the states",
        "share",
        constant=True,
        realistic=assumed(USUAL_350, "from the stage lengths in Spectrum and Optima"),
    )
    cd4_200_after: Share = parameter(
        "Part of that survival after which CD4 is under 200",
        "share",
        constant=True,
        realistic=assumed(USUAL_200, "from the stage lengths in Spectrum and Optima"),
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
        "Other children's survival without ART",
        "years",
        realistic=assumed(11, "EMOD's 14 gives more children than UNAIDS has"),
        otherwise=1,
    )
