"""How far the nation's future may lie from a forecast.

Each source of doubt is run through the projection of expected numbers, at both its ends, and the
gaps are added as if independent. Their sizes are those by which forecasts from past years missed.
"""

import numpy as np

from desim.countries.country import Country
from desim.countries.demography import Floats
from desim.engine.rules.projection import Otherwise, Projection
from desim.parameters.parameters import Parameters

FIGURES = ["population", "prevalence_15_49", "plhiv", "on_art", "new_infections", "hiv_deaths"]
NINETY_PERCENT = 1.645
"""In standard deviations."""
_DOUBTS = [Otherwise(rate=0.1), Otherwise(drift=0.025), Otherwise(deaths=0.1)]
"""A standard deviation of each: the fitted rate of transmission, its drift, and the parameters."""
_AT_FIRST = np.array([0.01, 0.02, 0.07, 0.07, 0.18, 0.2])
"""And of each figure as the data end, against the published one."""
_OF_POPULATION = np.array([1, 0, 1, 1, 1, 1]) * 0.0018
"""For each year ahead: about that of the UN's own projections."""
_ROUNDING = 0.0005
"""Prevalence is published to a tenth of a percent, so where it is low its trend is ill known."""
_MOST_WIDENING = 3.0
_WIDEST = np.log(100)
"""Where one end of the doubt leaves almost no infections, a multiplier would round to 0."""


def forecast_ranges(
    country: Country, parameters: Parameters, until: int
) -> dict[str, dict[str, list[float]]]:
    """By figure and year after the data: what multiplies the forecast, for its 90% range."""
    usual = Projection(country, parameters, until)
    years = range(usual.curve.last_year + 1, until + 1)
    if not years:
        return {}
    prevalence = usual.curve.adult_prevalence(usual.curve.last_year)
    widening = min(1 + 10 * _ROUNDING / (prevalence + 1e-9), _MOST_WIDENING)
    ahead = np.arange(1, len(years) + 1)[:, None]
    squares = np.array([NINETY_PERCENT**2 * (_AT_FIRST**2 + (_OF_POPULATION * ahead) ** 2)] * 2)
    for doubt in _DOUBTS:
        gaps = []
        for end in (-NINETY_PERCENT * widening, NINETY_PERCENT * widening):
            otherwise = Otherwise(*(end * each for each in doubt))
            other = Projection(country, parameters, until, otherwise)
            gaps.append(_logarithms(other, years) - _logarithms(usual, years))
        squares += np.array([np.min(gaps, axis=0).clip(max=0), np.max(gaps, axis=0).clip(0)]) ** 2
    low, high = np.exp(np.sqrt(squares).clip(max=_WIDEST) * [[[-1]], [[1]]]).round(4).tolist()
    return {
        figure: {str(year): [low[n][index], high[n][index]] for n, year in enumerate(years)}
        for index, figure in enumerate(FIGURES)
    }


def _logarithms(projection: Projection, years: range) -> Floats:
    rows = []
    for year in years:
        people, untreated, treated, infections, deaths = map(np.sum, projection.years[year])
        prevalence = projection.prevalence[year]
        rows.append([people, prevalence, untreated + treated, treated, infections, deaths])
    logarithms: Floats = np.log(np.array(rows) + 1e-12)
    return logarithms
