"""Yearly rates of birth, death and migration that, together with HIV, give the UN's population.

The UN's death rates hold AIDS deaths, which the engine makes for itself, so they are taken out.
Its migration is published for single years only, so migration is found here as what is left over:
each birth cohort's change over a decade that births and deaths do not explain.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from desim.countries.country import Country
from desim.countries.demography import (
    AGES,
    DECADES,
    FEMALE,
    FIRST_YEAR,
    LAST_YEAR,
    Demography,
    Floats,
)
from desim.countries.epidemic_curve import EpidemicCurve
from desim.countries.series import Indicator

YEARS = range(FIRST_YEAR, LAST_YEAR + 1)
_BEFORE_AIDS, _AFTER_AIDS = 1980, 2040
# A rough rule for AIDS deaths. It need only be good enough to say which deaths are not background.
_YEARLY_DEATHS_FOR_EACH_CASE, _LAG, _ART_SAVES = 0.075, 4, 0.93
_AGES_OF_DEATH = [0, 1, 5, 15, 20, 30, 40, 50, 65, 85]
_RELATIVE_DEATHS = [
    [1.2, 0.25, 0.05, 0.1, 0.45, 1.6, 1.6, 1.0, 0.3, 0],
    [1.2, 0.25, 0.05, 0.08, 0.15, 0.95, 1.7, 1.35, 0.5, 0],
]
_MOST_MIGRATION = 0.2
_FERTILE_FROM = 15


@dataclass(frozen=True, eq=False)
class VitalRates:
    """Each is by year from 1950, then by sex, then by age at the start of that year."""

    background_deaths: Floats
    fertility: Floats
    """Women only, so it has no axis for sex."""
    emigration: Floats
    immigrants: Floats
    """People a year, for the nation."""

    @classmethod
    @lru_cache(maxsize=2)
    def of(cls, country: Country, hiv_arrives: int, male_share: float) -> "VitalRates":
        demography = country.demography
        all_causes = np.array([demography.death_rates(year) for year in YEARS])
        aids = _aids_deaths(country, EpidemicCurve.of(country, hiv_arrives))
        background = np.maximum(all_causes - aids, np.minimum(all_causes, _trend(all_causes)))
        fertility = _fertility(demography)
        migration, people = _migration(demography, background + aids, fertility, male_share)
        return cls(
            background, fertility, np.maximum(-migration, 0), np.maximum(migration, 0) * people
        )


def _aids_deaths(country: Country, curve: EpidemicCurve) -> Floats:
    art = country.history.get(Indicator.ART)
    known = art.yearly if art else {FIRST_YEAR: 0.0}
    treated = np.interp(YEARS, list(known), list(known.values()), left=0)
    # People die some years after infection, so deaths lag a rising curve, but not a falling one.
    cases = np.array([min(map(curve.adult_prevalence, (year - _LAG, year))) for year in YEARS])
    level = _YEARLY_DEATHS_FOR_EACH_CASE * cases * (1 - _ART_SAVES * np.sqrt(treated))
    by_age = np.array([np.interp(range(AGES), _AGES_OF_DEATH, row) for row in _RELATIVE_DEATHS])
    deaths: Floats = level[:, None, None] * by_age
    return deaths


def _trend(all_causes: Floats) -> Floats:
    """Death rates had they fallen evenly through the years of AIDS."""
    first, last = _BEFORE_AIDS - FIRST_YEAR, _AFTER_AIDS - FIRST_YEAR
    trend = all_causes.copy()
    trend[first : last + 1] = np.geomspace(all_causes[first], all_causes[last], last - first + 1)
    return trend


def _single_years(pyramid: Floats) -> Floats:
    return np.repeat(pyramid / 5, 5, axis=1)


def _fertility(demography: Demography) -> Floats:
    """The 2022 revision's pattern by age, at the level of the 2024 revision's births."""
    rates = np.array([demography.fertility(year) for year in YEARS])
    rates[:, :_FERTILE_FROM] = 0
    ratios = [
        birth_rate * demography.population(year)
        / (rates[year - FIRST_YEAR] @ _single_years(demography.pyramid(year))[FEMALE])
        for year, birth_rate in zip(DECADES.tolist(), demography.decade_birth_rates, strict=True)
    ]  # fmt: skip
    rates *= np.interp(YEARS, DECADES, ratios)[:, None]
    return rates


def _migration(
    demography: Demography, deaths: Floats, fertility: Floats, male_share: float
) -> tuple[Floats, Floats]:
    """Net migration as a rate, and the people to whom it applies."""
    migration, people = np.zeros_like(deaths), np.zeros_like(deaths)
    years_lived = np.minimum(np.arange(2.5, AGES, 5), 10)
    for decade in DECADES[:-1]:
        wanted = np.maximum(demography.pyramid(decade + 10), 1e-3)
        by_final_band = np.zeros_like(wanted)
        for _ in range(4):  # migrants have children too, so the answer moves a little each time
            alive = _single_years(demography.pyramid(decade))
            for step in range(10):
                year = decade + step - FIRST_YEAR
                final_band = np.minimum(np.arange(AGES) + 10 - step, AGES - 1) // 5
                migration[year], people[year] = by_final_band[:, final_band], alive
                alive = _a_year_on(
                    alive, deaths[year], migration[year], fertility[year], male_share
                )
            reached = np.maximum(alive.reshape(2, -1, 5).sum(axis=2), 1e-3)
            by_final_band += np.log(wanted / reached) / years_lived
            by_final_band = by_final_band.clip(-_MOST_MIGRATION, _MOST_MIGRATION)
    migration[-1], people[-1] = migration[-2], people[-2]
    return migration, people


def _a_year_on(
    alive: Floats, deaths: Floats, migration: Floats, fertility: Floats, male_share: float
) -> Floats:
    # A cohort spends half the year at each of two ages.
    hazard = (deaths[:, :-1] + deaths[:, 1:]) / 2
    later = np.zeros_like(alive)
    later[:, 1:] = alive[:, :-1] * np.exp(migration[:, :-1] - hazard)
    births = fertility @ (alive[FEMALE] + later[FEMALE]) / 2
    later[:, 0] = (
        births * np.array([1 - male_share, male_share]) * np.exp((migration - deaths)[:, 0] / 2)
    )
    return later
