"""One country's run, fitted to national prevalence alone, beside what is published for it."""

from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.special import expit, logit

import desim
from desim.calibration.key_populations import USUAL_YEAR
from desim.countries import names
from desim.countries.country import Country
from tests.validation import published

PERIODS = [(2005, 2014), (2015, 2024)]
YEARS_AHEAD = 10
# By group: its parameter, and how its log odds rise with the nation's.
KEY_POPULATIONS = {
    "sex_workers": ("fit.sex_workers", 0.7),
    "men_who_have_sex_with_men": ("fit.between_men", 0.5),
    "people_who_inject": ("fit.injecting", 0.5),
}
_WEIGHT_OF_THE_WORLD = 2


def run(iso3, cases, settings=None, **options):
    """With about so many cases in each replicate."""
    with TemporaryDirectory() as folder:
        data = published.data_for(iso3, folder)
        prevalence = published.estimates().prevalence_15_49[iso3].dropna()
        demography = Country.load(names.find(iso3), {}).demography
        with_hiv = [share * demography.aged_15_to_49(year) for year, share in prevalence.items()]
        people = cases * demography.population(1975) / max(with_hiv[-1], max(with_hiv) / 2)
        settings = {"fit.to": ["prevalence_15_49"], **(settings or {})}
        return desim.run(iso3, data=data, people=int(people), settings=settings, jobs=1, **options)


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


def figures(iso3, cases=300, replicates=1, settings=None):
    """Rows of (check, what, model, published)."""
    settings = without_own_surveys(iso3) | (settings or {})
    result = run(iso3, cases, settings, replicates=replicates, until=PERIODS[-1][1])
    years = result.years.groupby("year").mean(numeric_only=True)
    groups = result.groups.groupby(["group", "year"]).mean(numeric_only=True)
    theirs, rows = published.estimates().loc[iso3], []
    for column in ("new_infections", "hiv_deaths", "child_infections"):
        for first, last in PERIODS:
            total = published.total(iso3, column, first, last)
            rows.append((column, f"{first}-{last}", years[column].loc[first:last].sum(), total))
    recent = theirs.reindex(columns=["plhiv", "plhiv_children", "plhiv_women_15plus"]).loc[2020:]
    plhiv = groups.plhiv.unstack("group").loc[2020:].sum()
    children = recent.plhiv_children.fillna(0).sum()
    rows += [
        (
            "women",
            "over 1%" if theirs.prevalence_15_49.dropna().iloc[-1] > 0.01 else "elsewhere",
            plhiv.women / (plhiv.women + plhiv.men),
            recent.plhiv_women_15plus.sum(skipna=False) / (recent.plhiv.sum() - children or np.nan),
        ),
    ]
    for group in KEY_POPULATIONS:
        ours = groups.loc[group].loc[2011:2018].sum()
        rows.append(("groups", group, ours.plhiv / ours.population, reported(group).get(iso3)))
    return rows


def high_surveys():
    """The five-year bands of the household surveys that found over 5%."""
    if (surveys := published.table("surveys")) is None:
        return pd.DataFrame(columns=["iso3"])
    bands = surveys.query("age_to - age_from == 4 and sex != 'both' and age_from >= 15")
    adults = bands[bands.age_from < 50]
    overall = (adults.prevalence * adults.n).groupby(adults.survey).sum()
    overall /= adults.groupby("survey").n.sum()
    return bands[bands.survey.isin(overall.index[overall > 0.05])]


def ages(iso3, cases=1000, replicates=1, settings=None):
    bands = high_surveys().query("iso3 == @iso3")
    result = run(iso3, cases, settings, replicates=replicates, until=int(bands.year.max()))
    people = result.ages.groupby(["year", "sex", "age_from"])[["population", "plhiv"]].sum()
    ours = people.plhiv / people.population
    return [
        ("ages", f"{b.sex} {b.age_from}", ours[b.year, b.sex, b.age_from], b.prevalence)
        for b in bands.itertuples()
    ]


def forecast(iso3, cut_off, cases=300, replicates=2):
    """Ten years past the fit: each figure's mean and 90% range, and the published one."""
    year = cut_off + YEARS_AHEAD
    result = run(iso3, cases, fit_until=cut_off, until=year, replicates=replicates)
    ours = result.summary()["key_figures"][-1]
    rows = []
    for column in ("prevalence_15_49", "plhiv", "new_infections", "hiv_deaths"):
        first = year if column in ("prevalence_15_49", "plhiv") else ours["flows_from"]
        total, figure = published.total(iso3, column, first, year), ours[column]
        if total:
            truth = total / (year + 1 - first)
            ends = figure["forecast_low"], figure["forecast_high"]
            rows.append((column, cut_off, figure["mean"], truth, *ends))
    return rows


def can_be_forecast(iso3, cut_off, above=0.01):
    prevalence = published.estimates().prevalence_15_49[iso3]
    return prevalence.get(cut_off, 0) > above and prevalence.get(cut_off + YEARS_AHEAD, 0) > 0
