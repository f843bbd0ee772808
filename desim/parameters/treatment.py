"""Parameters of testing and ART, and of resistance to it."""

from typing import Annotated

from desim.countries.demography import LAST_YEAR
from desim.parameters import from_country, money
from desim.parameters.definition import (
    MUDD,
    OPTIMA,
    SPECTRUM,
    SYNTHESIS,
    Range,
    Section,
    Sourced,
    assumed,
    duke,
    parameter,
    times,
)
from desim.parameters.programme import Programme, coverage_of, price_of
from desim.parameters.values import (
    Dollars,
    Growth,
    Multiplier,
    MultiplierByAge,
    Price,
    PriceOverTime,
    Rate,
    RateOverTime,
    Schedule,
    Share,
    ShareOverTime,
    Switch,
    YearOrNever,
    by_stage,
    checked,
    curve,
    number,
    or_never,
    rate,
    share,
    whole,
    year,
)


def cd4_limit(value: object) -> int | str:
    if not isinstance(value, int | str) or value not in (200, 350, "any"):
        raise ValueError('must be 200, 350 or "any"')
    return value


ByStage = Annotated[tuple[float, ...], checked(by_stage(rate))]


class Care(Section):
    """Where a model has none of these, everyone is in care from the day of infection."""

    testing_rate: RateOverTime = parameter(
        "Diagnosis among people without symptoms",
        "a year, over time",
        realistic=assumed({1990: 0.005, 2003: 0.03, 2010: 0.3, 2018: 0.4}),
    )
    symptom_rate: Rate = parameter(
        "Added to diagnosis, and to return, once CD4 is under 200", "a year", realistic=assumed(2.5)
    )
    dropout_rate: Rate = parameter(
        "Patients who stop ART",
        "a year",
        realistic=Sourced(0.098, "Thembisa model input"),
        doubt=Range(0.02, 0.15, "Tagar 2014; Fox and Rosen 2015"),
    )
    return_rate: Rate = parameter(
        "Those who stopped, and come back unasked",
        "a year",
        realistic=Sourced(0.21, "Kranzer 2010"),
    )
    cd4_below: Annotated[int | str, checked(cd4_limit)] = parameter(
        'ART is only for those with CD4 under 200 or 350, or for "any"',
        "cells a microlitre",
        realistic=assumed("any", "the sickest come first in any case"),
        otherwise="any",
    )
    out_of_reach: Share = parameter(
        "People whom no programme ever reaches", "share", realistic=assumed(0)
    )


class Testing(Programme):
    coverage: ShareOverTime = coverage_of(
        "Adults not on ART who get an extra test in a year; those with HIV go first in line for ART"
    )
    price: Price = price_of("One test in the community", Sourced(25, SYNTHESIS))
    adds_places: Switch = parameter(
        "Whether those found get places beyond art.coverage, or take others' places",
        "true or false",
        realistic=assumed(True),
        otherwise=False,
    )


class AdherenceSupport(Programme):
    coverage: ShareOverTime = coverage_of("Patients who get counselling and a viral load test")
    price: Price = price_of("A year of that for one patient", Sourced(32, SYNTHESIS))
    efficacy: Share = parameter(
        "Their lapses in adherence that it prevents",
        "share",
        realistic=assumed(0.5),
        doubt=Range(0.2, 0.7),
    )


class Art(Section):
    coverage: ShareOverTime = parameter(
        "People living with HIV who are on ART",
        "share, over time",
        paper=duke(0),
        realistic=from_country.art_coverage,
    )
    by_budget_from: YearOrNever = parameter(
        "From this year the budget sets the places, and art.coverage does not",
        "year",
        paper=duke("never"),
        realistic=assumed("never"),
    )
    rises_gradually: Switch = parameter(
        "Whether a year's new places open through that year, or all on its first day",
        "true or false",
        realistic=assumed(True, "published coverage is for the end of the year"),
        otherwise=False,
    )
    adherence: ShareOverTime = parameter(
        "Chance that a patient adheres through a year",
        "share, over time",
        paper=duke(0.99),
        realistic=Sourced(
            {2015: 0.9, 2024: 0.95}, "UNAIDS: 90% of patients were suppressed in 2020, 94% in 2024"
        ),
    )
    efficacy: Share = parameter(
        "Cut in transmission from a patient whose ART works",
        "share",
        paper=duke(1),
        realistic=Sourced(0.96, "STIsim model input; suppression takes some months"),
        doubt=Range(0.92, 1, OPTIMA),
    )
    effect_in_lapse: Share = parameter(
        "Part of ART's effect, on transmission and on decline, left in a year not adhered to",
        "share",
        realistic=Sourced(0.5, OPTIMA),
        doubt=Range(0.3, 0.8, OPTIMA),
        otherwise=1,
    )
    recovery: Annotated[float, checked(number(0, 10))] = parameter(
        "Years of decline undone by a year of suppression, back to CD4 350 at most",
        "years",
        realistic=assumed(1, "CD4 counts rise on ART"),
    )
    first_year_deaths: ByStage = parameter(
        "HIV deaths in the first year of ART, if begun at CD4 over 350, 200-350, under 200",
        "a year",
        realistic=assumed([0.002, 0.02, 0.07], "near Spectrum's; under 200, its rate at 100-199"),
        otherwise=[0, 0, 0],
    )
    later_deaths: ByStage = parameter(
        "HIV deaths in later years of ART, by the same three stages",
        "a year",
        realistic=Sourced([0.0016, 0.004, 0.007], f"{SPECTRUM} for women; lapses add their own"),
        doubt=times(0.6, 2),
        otherwise=[0, 0, 0],
    )
    deaths_by_age: MultiplierByAge = parameter(
        "Multiplies both sets of death rates",
        "multiplier, by age",
        realistic=assumed({45: 1, 60: 4}, "those rates are for young adults"),
    )
    deaths_of_men: Multiplier = parameter(
        "Multiplies men's deaths in later years", "multiplier", realistic=Sourced(2.2, SPECTRUM)
    )
    deaths_by_year: Annotated[Schedule, checked(curve(Schedule, year, number(0, 100)))] = parameter(
        "Multiplies the deaths of later years, as drugs and care improved",
        "multiplier, over time",
        realistic=Sourced({2001: 2.7, 2005: 1.84, 2010: 1.18, 2018: 0.98}, SPECTRUM),
    )
    price: PriceOverTime = parameter(
        "A year of first-line ART for one person, with its delivery",
        "US$, over time",
        paper=duke(1100),
        ode=Sourced(1100, MUDD),
        doubt=times(0.7, 1.6),
        realistic=Sourced(
            {2006: 880, 2011: 208, 2024: 130}, f"Menzies 2011; Tagar 2014; {SYNTHESIS}"
        ),
    )
    price_growth: Growth = parameter("Rise in that price since 2005", "a year", paper=duke(0.02))

    def first_year(self, name: str) -> int:
        return min(self.coverage.first_year_above(0), self.by_budget_from or LAST_YEAR + 1)

    def price_in(self, year: int) -> float:
        return money.grown(self.price.at(year), self.price_growth, year)

    def is_by_budget(self, year: int) -> bool:
        return self.by_budget_from is not None and year >= self.by_budget_from


class Resistance(Section):
    chance: ShareOverTime = parameter(
        "Chance that the virus turns resistant, at each check that finds poor adherence",
        "per check, over time",
        paper=duke(0.05),
        doubt=times(0.5, 2),
        realistic=Sourced(
            {2018: 0.4, 2022: 0.03},
            "4% of patients a year (Stadeli and Richman); 1/13 of it on dolutegravir (Synthesis)",
        ),
    )
    below_adherence: Annotated[float | None, checked(or_never(share))] = parameter(
        "Adherence is poor when under this share of all treated years",
        "share",
        paper=duke(0.9),
        otherwise="never",
    )
    from_check: Annotated[int, checked(whole(1, 100))] = parameter(
        "The first yearly check at which resistance can arise", "count", paper=duke(3), otherwise=1
    )
    replaces_ordinary: Switch = parameter(
        "Whether someone with the ordinary strain can catch the resistant one",
        "true or false",
        paper=duke(True),
        otherwise=False,
    )
    effect_left: Share = parameter(
        "Part of first-line ART's effect left against a resistant strain",
        "share",
        realistic=Sourced(0.5, f"{OPTIMA}, for patients who are not suppressed"),
    )
    second_line_rate: RateOverTime = parameter(
        "Patients with a resistant strain who move to drugs that work",
        "a year, over time",
        realistic=assumed({2018: 0.3, 2022: 1}, "faster with viral load tests and dolutegravir"),
    )
    second_line_price: Dollars = parameter(
        "What a year of those drugs adds to the price", "US$", realistic=Sourced(209, SYNTHESIS)
    )
    reversion_rate: Rate = parameter(
        "Loss of a caught resistant strain, before any ART",
        "a year",
        realistic=Sourced(0.06, f"{SYNTHESIS}: 1.5% a quarter"),
    )
