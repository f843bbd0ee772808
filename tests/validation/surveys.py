"""Surveys of households and of key populations, where at hand."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from desim.calibration.key_populations import USUAL_YEAR
from desim.countries import names
from tests.validation import published

# By group: its parameter, and how its log odds rise with the nation's.
KEY_POPULATIONS = {
    "sex_workers": ("fit.sex_workers", 0.7),
    "men_who_have_sex_with_men": ("fit.between_men", 0.5),
    "people_who_inject": ("fit.injecting", 0.5),
}
_WEIGHT_OF_THE_WORLD = 2


def reported(group):
    """By country: the median of its surveys, where that is above 0."""
    if (reports := published.table("key_populations")) is None:
        return pd.Series()
    own = reports[(reports.group == group) & (reports.indicator == "prevalence")]
    medians = own.groupby("iso3").value.median()
    return medians[(medians > 0) & medians.index.isin(published.countries())]


def without_own_surveys(iso3):
    """The region's usual prevalence in each group, worked out again from the other countries."""
    settings = {}
    for group, (key, slope) in KEY_POPULATIONS.items():
        if iso3 in (surveys := reported(group)):
            national = published.estimates().prevalence_15_49.xs(USUAL_YEAR, level="year")
            odds = (logit(surveys.drop(iso3)) - slope * (logit(national) - logit(0.01))).dropna()
            region = odds[[names.find(i).region == names.find(iso3).region for i in odds.index]]
            weights = len(region), _WEIGHT_OF_THE_WORLD
            medians = region.median() if len(region) else 0, odds.median()
            settings[key] = float(expit(np.average(medians, weights=weights)))
    return settings


def high_surveys():
    """The five-year bands of the household surveys that found over 5%."""
    if (surveys := published.table("surveys")) is None:
        return pd.DataFrame(columns=["iso3"])
    bands = surveys.query("age_to - age_from == 4 and sex != 'both' and age_from >= 15")
    adults = bands[bands.age_from < 50]
    overall = (adults.prevalence * adults.n).groupby(adults.survey).sum()
    overall /= adults.groupby("survey").n.sum()
    return bands[bands.survey.isin(overall.index[overall > 0.05])]
