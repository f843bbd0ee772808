"""Check default runs of the bundled countries: `python -m tests.validation.bundled [FILE]`.

FILE is a download of UNAIDS's estimates, in any form that `desim data add` reads.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import pandas as pd

import desim
from desim.countries.country import bundled_histories
from desim.countries.demography import Demography
from tests.support import added
from tests.validation import experiments, published, surveys
from tests.validation.pages import fill, markdown
from tests.validation.studies import by_scenario

PAGE, FLOWS, UNTIL = "validation.md", ("new_infections", "hiv_deaths"), 2035
PAUSE = {"interruption": {"from": "2027-04", "months": 3, "share": 0.5, "services": ["art"]}}
CUT = {"art.coverage": {2027: "0.8 x baseline"}}
SERIES = ["prevalence_15_49", "plhiv", "on_art", *FLOWS, "plhiv:women", "plhiv:children"]


def baseline(table, *by):
    return table.query("scenario == 'baseline'").groupby([*by, "year"]).mean(numeric_only=True)


def cascade_of(result):
    """The baseline's shares by year, under the names that UNAIDS's table has."""
    groups = baseline(result.groups, "group")
    nation = groups.loc[["women", "men", "children"]].groupby("year").sum()
    shares = {"know_status": "diagnosed", "on_art": "on_art", "suppressed": "suppressed"}
    return pd.DataFrame(
        {name: nation[column] / nation.plhiv for name, column in shares.items()}
        | {f"on_art_{g}": groups.on_art[g] / groups.plhiv[g] for g in ("women", "men", "children")}
    )


def published_cascade(iso3):
    """Those of 2015 to 2024 that desim holds, by column and year."""
    names = {
        "diagnosed_share": "know_status",
        "art_coverage": "on_art",
        "suppressed_share": "suppressed",
        **{f"art_coverage:{group}": f"on_art_{group}" for group in ("women", "men", "children")},
    }
    for indicator, series in bundled_histories()[iso3].items():
        for year, value, *_ in series.points:
            if indicator in names and year >= 2015:
                yield names[indicator], year, value


def against_the_published(iso3, result):
    years, groups = baseline(result.years.merge(result.details)), baseline(result.groups, "group")
    ours = years.assign(**{f"plhiv:{g}": groups.plhiv[g] for g in ("women", "children")})
    ages = baseline(result.ages.query("15 <= age_from < 25"), "sex")
    for sex, name in (("female", "women"), ("male", "men")):
        ours[f"prevalence_{name}_15_24"] = ages.plhiv[sex] / ages.population[sex]
    if iso3 in published.estimates().index:
        theirs = published.estimates().loc[iso3].reindex(columns=ours.columns).loc[2010:]
        given = bundled_histories()[iso3]
        for key, errors in (ours.loc[theirs.index] / theirs - 1).items():
            is_young = key.endswith("15_24") and years.prevalence_15_49[2024] > 0.01
            if is_young or (key in SERIES and (key in given or key in SERIES[:3])):
                yield from ((key, error) for error in errors.dropna())
    bands = baseline(result.ages, "sex", "age_from")
    for band in surveys.high_surveys().query("iso3 == @iso3").itertuples():
        own = bands.loc[band.sex, band.age_from, band.year]
        yield "surveys", own.plhiv / own.population - band.prevalence
    shares = cascade_of(result)
    for column, year, value in published_cascade(iso3):
        yield "cascade", shares[column][year] - value


def of_itself(iso3, result):
    years = baseline(result.years.merge(result.details))
    yield "step", years.new_infections.loc[2014:].pct_change().abs().max()
    yield "factor", years.factor.loc[UNTIL - 4 :].mean() / years.factor.loc[2020:2024].mean() - 1
    yield "faults", len(experiments.impossible_figures(result))
    for column, last, name in product(FLOWS, (2027, UNTIL), ("cut", "pause")):
        yield "harm", added(result.years, name, column, 2027, last)["mean"] > 0
    later = desim.run(iso3, people=result.record["people"] // 3, replicates=1, until=2050, jobs=1)
    for year, ours in ((2020, years), (2050, baseline(later.years))):
        nation = Demography.load(iso3).population(year + 1)
        yield f"population {year}", ours.population[year] / nation - 1


def measure(iso3):
    scenarios = [desim.Scenario("cut", CUT), desim.Scenario("pause", PAUSE)]
    result = desim.compare(scenarios, iso3, until=UNTIL, jobs=1)
    found = *against_the_published(iso3, result), *of_itself(iso3, result)
    return (
        pd.DataFrame(found, columns=["check", "value"]).astype({"value": float}).assign(iso3=iso3)
    )


def summary(table):
    of = {check: rows.set_index("iso3").value for check, rows in table.groupby("check")}
    for key in SERIES:
        yield f"`{key}` from 2010: median error", f"{of[key].abs().median():.1%}"
    points = 100 * of["cascade"].abs()
    yield (
        "diagnosed, on ART and suppressed; ART for women, men and children",
        f"{(points <= 3).sum()} of {len(points)} within 3 points; worst {points.max():.1f}",
    )
    yield "largest change in infections in a year, 2015-35", f"{of['step'].max():.0%}"
    yield (
        "transmission factor in 2031-35, against 2020-24",
        "median {:+.0%}, from {:+.0%} to {:+.0%}".format(*of["factor"].quantile([0.5, 0, 1])),
    )
    yield (
        "population in 2020 and 2050, against the UN's: worst",
        " and ".join(f"{of[f'population {year}'].abs().max():.1%}" for year in (2020, 2050)),
    )
    yield (
        "prevalence at 15-24, where over 1% at 15-49: median bias in women and in men",
        " and ".join(f"{of[f'prevalence_{g}_15_24'].median():+.0%}" for g in ("women", "men")),
    )
    if "surveys" in of:
        yield (
            "prevalence by age and sex, in surveys that found over 5%: mean error",
            f"{100 * of['surveys'].abs().mean():.1f} points",
        )
    yield (
        "a cut of a fifth, and a pause of three months for half, add deaths and infections",
        f"{of['harm'].sum():.0f} of {len(of['harm'])} sums, for the first year and for nine",
    )
    yield "impossible or empty figures", f"{of['faults'].sum():.0f}"


def budgets(**size):
    spent = []
    for country, sums in {"Ghana": (3e6, 15e6, 30e6), "Eswatini": (3e6, 20e6)}.items():
        scenarios = [
            desim.Scenario(str(each), {"art.by_budget_from": 2027, "budget.yearly": each})
            for each in sums
        ]
        result = desim.compare(scenarios, country, until=2040, **size)
        costs = by_scenario(result, "cost", 2032, 2040)
        spent += [costs[str(each)] / 9 / each for each in sums]
    return (
        f"{len(spent)} budgets for ART, once grown into",
        f"{min(spent):.1%} to {max(spent):.1%} spent",
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        os.environ[published.OWN_FILE] = sys.argv[1]
    if not published.are_here():
        print("Skipped: name a download of UNAIDS's estimates, from aidsinfo.unaids.org.")
        sys.exit()
    with ProcessPoolExecutor() as pool:
        measured = pd.concat(pool.map(measure, published.bundled()))
    print(measured.pivot_table("value", "iso3", "check").round(2).to_string())
    rows = [*summary(measured), budgets(replicates=2)]
    fill(PAGE, "bundled", markdown(["check", "desim"], rows))
