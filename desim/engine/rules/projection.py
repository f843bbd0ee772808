"""The course of incidence after the data, from expected numbers by age, as UNAIDS's EPP finds it.

A level epidemic sits on a knife's edge: a sample that misjudges transmission by a tenth is out by
a third in twenty years. So the baseline's future is worked out here, where there is no chance.
"""

from functools import cached_property
from math import exp, inf
from typing import NamedTuple

import numpy as np

from desim.countries.country import Country
from desim.countries.demography import AGES, FIRST_YEAR, LAST_YEAR, Floats
from desim.countries.epidemic_curve import EpidemicCurve
from desim.countries.series import Indicator
from desim.countries.vital_rates import VitalRates
from desim.parameters.parameters import Parameters

_ALL = np.arange(AGES)
RISK_BY_AGE = np.interp(_ALL, [14, 20, 25, 35, 50, 75], [0, 1, 1, 0.55, 0.25, 0])
"""Incidence against its peak, about as the individuals have it."""
_STAGES = 4
"""Of equal length, before ART. They give survival about the shape that the CD4 states do."""
_MEAN_OVER_MEDIAN = 1.09
_FIRST_TO_ART = np.array([0.3, 0.6, 2.0, 8.0])[:, None]
_DEATHS_ON_ART = 0.011
_USUAL_DRIFT = [0.003, 0.012, 0.06, 0.16], [0, -0.03, -0.03, 0.015]
"""By prevalence: how the rate of transmission moved in a year, after past cut-offs."""
_LOWEST_RATE = 0.05
"""Just below any bundled country's. A rounded series that ends with a step down would give 0."""
_FADING_YEARS = 8
"""A drift fades over about so many years."""


class ProjectedYear(NamedTuple):
    """By age, for both sexes together."""

    people: Floats
    untreated: Floats
    treated: Floats
    infections: Floats
    deaths: Floats


class Otherwise(NamedTuple):
    """How the truth might differ from what is assumed, in logarithms."""

    rate: float = 0.0
    """Of transmission, in all years after the data."""
    drift: float = 0.0
    """Of that rate, a year."""
    deaths: float = 0.0


class Projection:
    def __init__(
        self,
        country: Country,
        parameters: Parameters,
        until: int = LAST_YEAR,
        otherwise: Otherwise = Otherwise(),  # noqa: B008
    ) -> None:
        self.otherwise = otherwise
        self.parameters, self.demography = parameters, country.demography
        model, course = parameters.model, parameters.course
        self.curve = EpidemicCurve.of(country, model.hiv_arrives)
        rates = VitalRates.of(country, model.hiv_arrives, parameters.life.male_share)
        self.staying = np.exp(-(rates.background_deaths + rates.emigration).mean(axis=1))
        survival = np.array([course.median_survival.at(age - 5) for age in range(AGES)])
        self.declining = np.minimum(
            exp(otherwise.deaths) * _STAGES / (_MEAN_OVER_MEDIAN * survival), 1
        )
        self.dying_on_art = _DEATHS_ON_ART * exp(2 * otherwise.deaths)
        self.activity = np.array(parameters.behaviour.acts_by_age.by_age()[:AGES])
        self.counted = (
            slice(15, 50) if self.curve.indicator is Indicator.PREVALENCE else slice(None)
        )
        self.untreated, self.treated = np.zeros((_STAGES, AGES)), np.zeros(AGES)
        self.incidence: dict[int, float] = {}
        """By year: infections for each person without HIV, among those whom the curve counts."""
        self.prevalence: dict[int, float] = {}
        self._past: list[tuple[float, float]] = []
        """By year: incidence, and the infectiousness that gave it."""
        self.years: dict[int, ProjectedYear] = {}
        for year in range(model.hiv_arrives, until + 1):
            self._live(year)

    def _live(self, year: int) -> None:
        people = np.repeat(self.demography.pyramid(year + 0.5).sum(axis=0) / 5, 5)
        deaths = self.untreated[-1] * self.declining + self.treated * self.dying_on_art
        self._grow_older(year)
        self._treat(self.parameters.art.coverage.at(year))
        with_hiv = self.untreated.sum(axis=0) + self.treated
        everyone, cases = people[self.counted].sum(), with_hiv[self.counted].sum()
        pressure, at_risk = self._infectiousness(year) / everyone, max(everyone - cases, 1.0)
        if year <= self.curve.last_year:
            incidence = max(self.curve.at(year) * everyone - cases, 0) / at_risk
            self._past.append((incidence, pressure))
        else:
            # Those at most risk run out, so a rising epidemic levels off.
            room = min(self.prevalence[self.curve.last_year] / (self.prevalence[year - 1] or 1), 1)
            ahead = _FADING_YEARS * (1 - exp((self.curve.last_year - year) / _FADING_YEARS))
            drift = self._usual_drift + self.otherwise.drift
            rate = self._transmission_rate * exp(self.otherwise.rate + drift * ahead)
            incidence = min(rate * pressure * room, 0.5)
        by_age = RISK_BY_AGE * (people - with_hiv).clip(0)
        infections = by_age * incidence * at_risk / (by_age[self.counted].sum() or inf)
        self.untreated[0] += infections
        self.years[year] = ProjectedYear(
            people, self.untreated.sum(axis=0), self.treated.copy(), infections, deaths
        )
        self.incidence[year] = float(incidence)
        self.prevalence[year] = float((cases + incidence * at_risk) / everyone)

    def _grow_older(self, year: int) -> None:
        declined = self.untreated * self.declining
        self.untreated -= declined
        self.untreated[1:] += declined[:-1]
        staying = self.staying[year - FIRST_YEAR]
        self.untreated = _a_year_on(self.untreated * staying)
        self.treated = _a_year_on(self.treated * staying * (1 - self.dying_on_art))

    def _treat(self, coverage: float) -> None:
        more = coverage * (self.untreated.sum() + self.treated.sum()) - self.treated.sum()
        if more < 0:
            stopping = self.treated * -more / self.treated.sum()
            self.treated -= stopping
            self.untreated[_STAGES // 2] += stopping
        elif more > 0:
            waiting = self.untreated * _FIRST_TO_ART
            starting = np.minimum(waiting * more / waiting.sum(), self.untreated)
            self.untreated -= starting
            self.treated += starting.sum(axis=0)

    def _infectiousness(self, year: int) -> float:
        art = self.parameters.art
        suppressed = art.adherence.at(year)
        left = 1 - art.efficacy * (suppressed + (1 - suppressed) * art.effect_in_lapse)
        return float((self.untreated.sum(axis=0) + left * self.treated) @ self.activity)

    @cached_property
    def _usual_drift(self) -> float:
        return float(np.interp(self.curve.adult_prevalence(self.curve.last_year), *_USUAL_DRIFT))

    @cached_property
    def _transmission_rate(self) -> float:
        """That of the last years with data, in which the latest weigh most."""
        years_ago = np.arange(len(self._past))[::-1]
        weights = (1 - (years_ago / self.parameters.fit.held_years) ** 2).clip(0)
        incidence, pressure = weights @ np.array(self._past)
        return max(float(incidence / pressure), _LOWEST_RATE) if pressure else 0.0


def _a_year_on(by_age: Floats) -> Floats:
    older = np.zeros_like(by_age)
    older[..., 1:] = by_age[..., :-1]
    return older
