"""The share of each year's infections that each key population's own route must give.

A group's hazard by its route rises with the nation's, and falls more slowly. Its multiple is that
at which expected numbers meet the level of its surveys, so the fit follows none of their jumps.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from desim.countries.country import Country
from desim.countries.demography import AGES, Floats
from desim.countries.series import Indicator
from desim.engine.rules.projection import RISK_BY_AGE, Projection
from desim.engine.rules.spells import NOW, Spells, share_begun
from desim.parameters.parameters import Parameters

USUAL_YEAR = 2015
"""The middle of the surveys from which each region's usual prevalence comes."""
_MULTIPLES = np.geomspace(0.3, 3000, 41)[:, None]
_LOWEST_SURVEY, _HIGHEST_SURVEY = 0.001, 0.9
_MOST_IN_ALL = {True: 0.85, False: 0.75}
"""By whether there are surveys. The nation's figure comes first where they cannot all be right."""
_MOST_FOR_SEX_WORKERS = 0.25
_ADULT_RISK = np.interp(np.arange(AGES), [14, 15], [0, 1])


class KeyPopulation(NamedTuple):
    name: str
    usual_prevalence: float
    with_the_nation: float
    """How its log odds of HIV rise with the nation's, across countries."""
    members: Floats
    """By age: their share of both sexes together."""
    staying: float
    risk: Floats
    """By age: from their own route, against its peak."""
    other_risk: float
    """From sex with the other sex, against that of everyone of their age."""
    falls_with_the_nation: float
    """The power of a fall in the nation's incidence that is its own fall."""


def _key_populations(parameters: Parameters) -> list[KeyPopulation]:
    """In the order of `Origin`."""
    selling, injecting = Spells(parameters.sex_work), Spells(parameters.injecting)
    fit, behaviour = parameters.fit, parameters.behaviour
    between_men = behaviour.between_men_share * share_begun(behaviour.first_sex_men)
    return [
        KeyPopulation(
            "sex_workers", fit.sex_workers, 0.7, selling.shares[NOW] / 2, selling.staying,
            _ADULT_RISK, 1.2, 1.0,
        ),
        KeyPopulation(
            "men_who_have_sex_with_men", fit.between_men, 0.5, between_men / 2, 1.0,
            RISK_BY_AGE, 0.25, 0.4,
        ),
        KeyPopulation(
            "people_who_inject", fit.injecting, 0.5, injecting.shares[NOW], injecting.staying,
            _ADULT_RISK, 0.8, 0.7,
        ),
    ]  # fmt: skip


def usual_prevalence(at_one_percent: float, with_the_nation: float, national: float) -> float:
    gap = logit(min(max(national, 1e-5), 0.6)) - logit(0.01)
    return float(expit(logit(at_one_percent) + with_the_nation * gap))


def shares_of_infections(country: Country, projection: Projection) -> dict[int, Floats]:
    """By year, and then in the order of `Origin`."""
    years, shares, surveyed = list(projection.years), [], False
    for group in _key_populations(projection.parameters):
        if series := country.history.get(Indicator.GROUP_PREVALENCE.of(group.name)):
            levels, surveyed = {point.year: point.value for point in series.points}, True
        else:
            year = min(USUAL_YEAR, projection.curve.last_year)
            national = projection.curve.adult_prevalence(year)
            levels = {
                year: usual_prevalence(group.usual_prevalence, group.with_the_nation, national)
            }
        prevalence, share = _courses(group, projection)
        gaps = [
            logit(prevalence[min(max(year, years[0]), years[-1]) - years[0]].clip(1e-9, 1 - 1e-9))
            - logit(min(max(level, _LOWEST_SURVEY), _HIGHEST_SURVEY))
            for year, level in levels.items()
        ]
        rising = np.maximum.accumulate(np.median(gaps, axis=0))
        place = float(np.interp(0, rising, np.arange(len(rising))))
        shares.append(share @ (1 - abs(np.arange(len(rising)) - place)).clip(0))
    table = np.array(shares).T
    table[:, 0] = table[:, 0].clip(max=_MOST_FOR_SEX_WORKERS)
    table /= np.maximum(table.sum(axis=1, keepdims=True) / _MOST_IN_ALL[surveyed], 1)
    return dict(zip(years, table, strict=True))


def _courses(group: KeyPopulation, projection: Projection) -> tuple[Floats, Floats]:
    """By year and multiple: the group's prevalence, and its route's share of all infections."""
    members = group.members[:AGES]
    stayed = np.concatenate([[0], members[:-1] * group.staying / (members[1:] + 1e-30)]).clip(0, 1)
    infected = np.zeros((len(_MULTIPLES), AGES))
    prevalence, shares, highest = [], [], 0.0
    for year in projection.years.values():
        with_hiv = (year.untreated + year.treated - year.infections).clip(0, year.people)
        dying = year.deaths.sum() / (with_hiv.sum() + year.deaths.sum() + 1e-30)
        infected[:, 1:] = (infected * (1 - dying) / (1 - infected * dying))[:, :-1]
        others = (group.other_risk * with_hiv / (year.people + 1e-30)).clip(0, 1)
        infected = stayed * infected + (1 - stayed) * others
        at_risk = RISK_BY_AGE @ (year.people - with_hiv) + 1e-30
        peak, people = year.infections.sum() / at_risk + 1e-12, members * year.people
        highest = max(highest, peak)
        own = _MULTIPLES * group.risk * highest * (peak / highest) ** group.falls_with_the_nation
        hazard = own + group.other_risk * RISK_BY_AGE * peak + 1e-30
        caught = (1 - infected) * -np.expm1(-hazard)
        infected += caught
        prevalence.append(infected @ people / (people.sum() + 1e-30))
        shares.append((caught * own / hazard) @ people / (peak * at_risk))
    return np.array(prevalence), np.array(shares)
