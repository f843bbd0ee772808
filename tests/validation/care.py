"""Remake the care table of docs/validation.md: `python -m tests.validation.care`."""

from math import log
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import desim
from desim.countries.country import bundled_histories
from tests.validation import published
from tests.validation.pages import fill, markdown, verdict

JEWELL = {"interruption": {"from": "2020-01", "months": 6, "share": 0.5, "services": ["art"]}}
# Diagnoses fall from 26.0 to 22.6, retention from 92.2% to 82.0%, and prevention's cut from 4% to
# 0.5%, which here comes out of condoms.
GANDHI = {
    "care.testing_rate": {2025: f"{22.6 / 26:.3f} x baseline"},
    "care.dropout_rate": {2025: f"{log(0.82) / log(0.922):.3f} x baseline"},
    "condoms.use_casual": {2025: "0.9 x baseline"},
}
PAUSE = {"interruption": {"from": "2027-04", "months": 3, "share": 0.5, "services": ["art"]}}
CUT = {"art.coverage": {2027: "0.8 x baseline"}}
CHILDREN = [(2005, 2014), (2015, 2024)]


def by_scenario(result, column, first, last):
    years = result.years[result.years.year.between(first, last)]
    return years.groupby("scenario", sort=False)[column].sum() / result.record["replicates"]


def jewell(folder, **size):
    ratios = []
    for iso3 in ["ZAF", "BWA", "SWZ", *["KEN"] * published.are_here()]:
        data = published.data_for(iso3, folder)
        result = desim.compare(desim.Scenario("pause", JEWELL), iso3, until=2020, data=data, **size)
        deaths = by_scenario(result, "hiv_deaths", 2020, 2020)
        ratios.append(deaths["pause"] / deaths["baseline"])
    return [
        "half of patients off ART for six months; HIV deaths that year",
        "x1.63, from 1.39 to 1.87 (Jewell 2020)",
        "median 1.35 to 2.0",
        f"x{np.median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}",
        verdict(1.35 <= np.median(ratios) <= 2),
    ]


def gandhi(**size):
    result = desim.compare(desim.Scenario("cut", GANDHI), "South Africa", until=2034, **size)
    infections, deaths = (
        by_scenario(result, c, 2025, 2034) for c in ("new_infections", "hiv_deaths")
    )
    rise, more = infections["cut"] / infections["baseline"] - 1, deaths["cut"] - deaths["baseline"]
    return [
        "South Africa with less testing and retention, ten years",
        "infections +47%, deaths +601,000 (Gandhi 2025)",
        "each within a factor of 1.5",
        f"{rise:+.0%}, {round(more, -3):+,.0f}",
        verdict(max(abs(log(rise / 0.47)), abs(log(more / 601e3))) <= log(1.5)),
    ]


def cascade_of(result):
    """The baseline's shares by year, under the names that UNAIDS's table has."""
    groups = (
        result.groups.query("scenario == 'baseline'")
        .groupby(["group", "year"])
        .sum(numeric_only=True)
    )
    nation = groups.loc[["women", "men", "children"]].groupby("year").sum()
    shares = {"know_status": "diagnosed", "on_art": "on_art", "suppressed": "suppressed"}
    return pd.DataFrame(
        {name: nation[column] / nation.plhiv for name, column in shares.items()}
        | {f"on_art_{g}": groups.on_art[g] / groups.plhiv[g] for g in ("women", "men", "children")}
    )


def steered_figures(iso3, result):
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


def bundled_countries(**size):
    scenarios = [desim.Scenario("cut", CUT), desim.Scenario("pause", PAUSE)]
    wrong, errors, off_art = [], {}, {}
    for iso3 in published.bundled():
        result = desim.compare(scenarios, iso3, until=2036, **size)
        for column in ("hiv_deaths", "new_infections"):
            for last in (2027, 2036):
                sums = by_scenario(result, column, 2027, last)
                wrong += [
                    (iso3, name, column, last)
                    for name in ("cut", "pause")
                    if sums[name] <= sums["baseline"]
                ]
        shares = cascade_of(result)
        for column, year, value in steered_figures(iso3, result):
            errors[iso3, column, year] = 100 * abs(shares[column][year] - value)
        years = shares.index[shares.on_art.between(0.8, 0.95)]
        if len(years := years[years < 2027]):
            here = "scenario == 'baseline' and year in @years"
            adults = result.groups.query(f"{here} and group in ['women', 'men']").hiv_deaths.sum()
            off_art[iso3] = result.details.query(here).adult_hiv_deaths_off_art.sum() / adults
    errors, off_art, checks = pd.Series(errors), pd.Series(off_art), 8 * len(published.bundled())
    print(wrong, errors[errors > 3].round(1).to_dict(), off_art.round(2).to_dict(), sep="\n")
    return [
        [
            f"a cut of a fifth, and a three-month pause for half, in {checks // 8} countries",
            "",
            "more deaths and infections, in the first year and in ten",
            f"{checks - len(wrong)} of {checks}",
            verdict(not wrong),
        ],
        [
            "diagnosed, on ART, suppressed; ART for women, men and children",
            "UNAIDS 2025",
            "within 3 points where steered",
            f"{(errors <= 3).sum()} of {len(errors)}; worst {errors.max():.1f}",
            verdict(errors.max() <= 3),
        ],
        [
            f"adult HIV deaths off ART, in {len(off_art)} countries with 80% to 95% on it",
            "",
            "at least a quarter",
            f"median {off_art.median():.0%}, lowest {off_art.min():.0%}",
            verdict(off_art.min() >= 0.25),
        ],
    ]


def against_unaids(folder, every=1, **size):
    """Each country's totals over UNAIDS's, where it has deaths for all of 2015-24."""
    ratios = {}
    runnable = set(desim.list_countries().iso3)
    countries = [
        iso3
        for iso3 in published.estimates().index.unique("iso3")
        if iso3 in runnable
        and published.total(iso3, "hiv_deaths", 2015, 2024)
        and published.total(iso3, "prevalence_15_49", 2015, 2024)
    ]
    for iso3 in countries[::every]:
        result = desim.run(iso3, until=2024, data=published.data_for(iso3, folder), **size)
        ratios[iso3] = {
            (column, first): by_scenario(result, column, first, last)["baseline"] / theirs
            for column in ("child_infections", "hiv_deaths", "new_infections")
            for first, last in CHILDREN
            if (theirs := published.total(iso3, column, first, last))
        }
    return pd.DataFrame(ratios).T


def totals(ratios):
    print(ratios.round(2).to_string(), ratios.median().round(2), sep="\n")
    children, deaths = ratios["child_infections"].stack().dropna(), ratios["hiv_deaths", 2015]
    within = (abs(children - 1) <= 0.3).sum()
    return [
        [
            "children's infections, 2005-14 and 2015-24",
            "UNAIDS 2025",
            "four fifths within 30%",
            f"{within} of {len(children)}; median {children.median() - 1:+.0%}",
            verdict(within >= 0.8 * len(children)),
        ],
        [
            f"HIV deaths in 2015-24, {len(deaths)} countries",
            "UNAIDS 2025",
            "median within 10%",
            f"{deaths.median() - 1:+.0%}",
            verdict(abs(deaths.median() - 1) <= 0.1),
        ],
    ]


def budgets(**size):
    spent = []
    for country, sums in {"Ghana": (3e6, 15e6, 20e6, 30e6), "Eswatini": (3e6, 15e6, 20e6)}.items():
        scenarios = [
            desim.Scenario(str(each), {"art.by_budget_from": 2027, "budget.yearly": each})
            for each in sums
        ]
        result = desim.compare(scenarios, country, until=2040, **size)
        costs = by_scenario(result, "cost", 2032, 2040)
        spent += [costs[str(each)] / 9 / each for each in sums]
    return [
        f"{len(spent)} budgets for ART, once grown into",
        "",
        "95% to 101% spent",
        f"{min(spent):.1%} to {max(spent):.1%}",
        verdict(min(spent) >= 0.95 and max(spent) <= 1.01),
    ]


def main():
    with TemporaryDirectory() as folder:
        rows = [jewell(folder), gandhi(), *bundled_countries()]
        if published.are_here():
            rows += totals(against_unaids(folder, replicates=2))
    fill(
        "validation.md",
        "care",
        markdown(["check", "published", "accept", "desim", ""], [*rows, budgets()]),
    )


if __name__ == "__main__":
    main()
