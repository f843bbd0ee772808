"""Parameters of catching HIV and living with it."""

from enum import StrEnum
from typing import Annotated, Any

from desim.countries.series import Indicator
from desim.parameters.schema.definition import (
    OPTIMA,
    Range,
    Section,
    Sourced,
    assumed,
    duke,
    parameter,
    times,
)
from desim.parameters.schema.values import (
    Growth,
    Multiplier,
    MultiplierByAge,
    Share,
    ShareByAge,
    Switch,
    Years,
    checked,
    names_of,
    number,
)
from desim.parameters.sections import from_country
from desim.parameters.sections.from_country import as_published

BOILY = "Boily 2009: twice as likely from man to woman as the reverse"


class Hiv(Section):
    initial_share: Share = parameter(
        "Chance that each person is infected at the end of 2005",
        "share",
        constant=True,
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
        realistic=assumed(1.4, "about a third of acts are anal, at 0.11% or 1.38% (Patel 2014)"),
        doubt=Range(0.8, 2.5),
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
        realistic=from_country.figure("womens_susceptibility"),
        otherwise=1,
    )
    death_multiplier: Annotated[float, checked(number(1, 100))] = parameter(
        "HIV multiplies the whole death hazard by this",
        "multiplier",
        constant=True,
        paper=duke(1.512),
        doubt=Range(1.2, 2),
        otherwise=1,
    )


class Followed(StrEnum):
    """The indicators that the fit can follow. `prevalence` is that of key populations."""

    PREVALENCE = Indicator.PREVALENCE
    PLHIV = Indicator.PLHIV
    INFECTIONS = Indicator.INFECTIONS
    INCIDENCE = Indicator.INCIDENCE
    CHILD_INFECTIONS = Indicator.CHILD_INFECTIONS
    DEATHS = Indicator.DEATHS
    GROUP_PREVALENCE = Indicator.GROUP_PREVALENCE


def _usual_prevalence(group: str, people: str) -> Any:
    return parameter(
        f"Without surveys: prevalence in {people} in 2015, were the nation's 1%",
        "share",
        constant=True,
        realistic=from_country.figure(f"usual_prevalence_{group}"),
        doubt=times(0.5, 1.8),
    )


def _incidence_by_age(shares: dict[int, float]) -> Any:
    return parameter(
        "The pattern of incidence that the calibration starts from",
        "share of its peak, by age",
        realistic=assumed(shares, "near the prevalence by age in African household surveys"),
    )


def _three_shares(value: object) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("must be a list of three numbers from 0 to 1")
    return tuple(map(number(0, 1), value))


ByKeyPopulation = Annotated[tuple[float, ...], checked(_three_shares)]


class Fit(Section):
    to: Annotated[tuple[Followed, ...], checked(names_of(Followed))] = parameter(
        f"The series to follow, where the country has them: {', '.join(Followed)} (of groups)",
        "list",
        realistic=assumed(list(Followed)),
        otherwise=list(Followed),
    )
    sex_workers: Share = _usual_prevalence("sex_workers", "sex workers")
    between_men: Share = _usual_prevalence("between_men", "men who have sex with men")
    injecting: Share = _usual_prevalence("injecting", "people who inject drugs")
    steer: Switch = parameter(
        "Whether transmission is scaled to follow the data; if not, the factor stays 1",
        "true or false",
        realistic=assumed(True),
        otherwise=False,
    )
    correction: Share = parameter(
        "Part of the gap from the published curve that each year tries to close",
        "share",
        constant=True,
        realistic=assumed(0.5),
    )
    highest_factor: Multiplier = parameter(
        "What transmission at this factor cannot give is brought in from outside",
        "multiplier",
        constant=True,
        realistic=assumed(10),
    )
    held_years: Years = parameter(
        "Last years of data over which the trend in the transmission rate is measured",
        "years",
        constant=True,
        realistic=assumed(6, "forecasts from past years missed least with 5 to 8"),
        otherwise=1,
    )
    art_effect: Share = parameter(
        "Fall in a nation's transmission for each person on ART, in the baseline's forecast. It is "
        "under art.efficacy, since those who transmit most are treated last",
        "share",
        constant=True,
        realistic=Sourced(0.75, "Spectrum model input: 0.7 to 0.8"),
    )
    trend_kept: Share = parameter(
        "The part of that trend that goes on after the data",
        "share",
        constant=True,
        realistic=assumed(0.3, "forecasts from past years missed least with about this"),
    )
    usual_trend: Growth = parameter(
        "Added to it, for the prevention that the model does not itself count",
        "a year",
        constant=True,
        realistic=assumed(-0.005, "forecasts from past years missed least with about this"),
    )
    trend_years: Years = parameter(
        "The trend then fades over about so long",
        "years",
        constant=True,
        realistic=assumed(8),
        otherwise=1,
    )
    women_to_men: Multiplier = parameter(
        "Women's peak incidence against men's, where no series by sex says otherwise",
        "multiplier",
        constant=True,
        realistic=from_country.figure("womens_incidence"),
    )
    womens_incidence: ShareByAge = _incidence_by_age(
        {15: 0.35, 19: 0.9, 22: 1, 27: 0.85, 32: 0.55, 37: 0.38, 47: 0.22, 57: 0.1, 70: 0.02, 80: 0}
    )
    mens_incidence: ShareByAge = _incidence_by_age(
        {
            15: 0.12,
            19: 0.4,
            23: 0.75,
            28: 1,
            33: 0.95,
            38: 0.75,
            47: 0.48,
            57: 0.28,
            70: 0.05,
            80: 0,
        }
    )
    group_slopes: ByKeyPopulation = parameter(
        "How the log odds of HIV rise with the nation's: in sex workers, men who have sex with "
        "men, and people who inject drugs",
        "three slopes",
        constant=True,
        realistic=Sourced([0.7, 0.5, 0.5], "fitted to countries' reports to UNAIDS in 2011-2018"),
        otherwise=[0, 0, 0],
    )
    group_falls: ByKeyPopulation = parameter(
        "The power of a fall in the nation's incidence that each of those groups shares",
        "three powers",
        constant=True,
        realistic=assumed([1, 0.4, 0.7], "condoms in paid sex led most national falls"),
        otherwise=[0, 0, 0],
    )
    most_in_key_populations: Share = parameter(
        "The most of either sex's infections that falls on those groups, whatever their surveys",
        "share",
        constant=True,
        realistic=assumed(0.9),
    )
