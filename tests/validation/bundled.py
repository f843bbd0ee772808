"""Remake the checks on the bundled countries: `python -m tests.validation.bundled`."""

from itertools import product

import numpy as np
import pandas as pd

import desim
from desim.countries.country import bundled_histories
from desim.countries.demography import Demography
from desim.study.analyse.differences import is_clear
from tests.support import added
from tests.validation import experiments, published
from tests.validation.pages import fill, markdown, verdict
from tests.validation.studies import by_scenario

PAGE, FLOWS = "validation.md", ("hiv_deaths", "new_infections")
PAUSE = {"interruption": {"from": "2027-04", "months": 3, "share": 0.5, "services": ["art"]}}
CUT = {"art.coverage": {2027: "0.8 x baseline"}}
PERIODS = [(1995, 2004), (2005, 2014), (2015, 2023)]
# UNAIDS 2024 estimates, in thousands: infections in each period, and then HIV deaths.
UNAIDS = {
    "ZAF": [4966, 3650, 1675, 1659, 1650, 524],
    "BWA": [274, 139, 67, 144, 73, 40],
    "THA": [572, 191, 95, 536, 377, 159],
    "GUY": [6.2, 5.1, 4.7, 2.2, 1.2, 1.1],
}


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


def of_care(results):
    wrong, errors, off_art = [], {}, {}
    for iso3, result in results.items():
        for column, last, name in product(FLOWS, (2027, 2032), ("cut", "pause")):
            if (more := added(result.years, name, column, 2027, last))["mean"] <= 0:
                wrong.append((iso3, name, column, last, is_clear(more)))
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
            "more deaths and infections, in the first year and in six",
            f"{checks - len(wrong)} of {checks}; {sum(w[-1] for w in wrong)} wrong beyond noise",
            verdict(not wrong),
        ],
        [
            "diagnosed, on ART, suppressed; ART for women, men and children",
            "within 3 points where steered",
            f"{(errors <= 3).sum()} of {len(errors)}; worst {errors.max():.1f}",
            verdict(errors.max() <= 3),
        ],
        [
            f"adult HIV deaths off ART, in {len(off_art)} countries with 80% to 95% on it",
            "at least a quarter",
            f"median {off_art.median():.0%}, lowest {off_art.min():.0%}",
            verdict(off_art.min() >= 0.25),
        ],
    ]


def of_the_fit(results):
    def gap(iso3, result, year):
        ours = result.years.query("scenario == 'baseline' and year == @year").population.mean()
        return abs(ours / Demography.load(iso3).population(year + 0.5) - 1)

    in_2020 = max(gap(iso3, result, 2020) for iso3, result in results.items())
    in_2050 = max(gap(iso3, desim.run(iso3, replicates=2, until=2050), 2050) for iso3 in results)
    errors = [result.summary()["fit"]["mean_relative_error"] for result in results.values()]
    faults = sum(len(experiments.impossible_figures(result)) for result in results.values())
    return [
        [
            "population in 2020 and 2050, against the UN's",
            "within 5% and 10%",
            f"worst {in_2020:.1%} and {in_2050:.1%}",
            verdict(in_2020 < 0.05 and in_2050 < 0.1),
        ],
        [
            "prevalence at 15-49 from 1995",
            "mean error under 10%",
            f"median {np.median(errors):.1%}, worst {max(errors):.1%}",
            verdict(max(errors) < 0.1),
        ],
        ["impossible or empty figures", "none", faults, verdict(not faults)],
    ]


def of_totals(results):
    rows, errors = [], []
    for iso3, totals in UNAIDS.items():
        ours = [
            by_scenario(results[iso3], column, *period)["baseline"] / 1000
            for column in ("new_infections", "hiv_deaths")
            for period in PERIODS
        ]
        errors += (own := [mine / theirs - 1 for mine, theirs in zip(ours, totals, strict=True)])
        cells = [f"{each:+.0%}" if abs(each) <= 0.3 else f"**{each:+.0%}**" for each in own]
        rows.append([results[iso3].record["country"], *cells])
    spans = [f"{what} {a}-{b}" for what in ("infections", "deaths") for a, b in PERIODS]
    fill(PAGE, "totals", markdown(["", *spans], rows))
    within = sum(abs(error) <= 0.3 for error in errors)
    ages = desim.run("ZAF", people=5000, replicates=2, until=2017).ages
    points = np.abs(list(experiments.survey_errors(ages).values())).mean()
    return [
        [
            "infections and HIV deaths by period, in the four countries below",
            "each within 30%",
            f"{within} of {len(errors)}",
            verdict(within == len(errors)),
        ],
        [
            "prevalence by age and sex, South Africa's surveys of 2008 and 2017",
            "mean error under 4 points",
            f"{points:.1f}",
            verdict(points < 4),
        ],
    ]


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
    return [
        f"{len(spent)} budgets for ART, once grown into",
        "95% to 101% spent",
        f"{min(spent):.1%} to {max(spent):.1%}",
        verdict(min(spent) >= 0.95 and max(spent) <= 1.01),
    ]


if __name__ == "__main__":
    scenarios = [desim.Scenario("cut", CUT), desim.Scenario("pause", PAUSE)]
    results = {
        iso3: desim.compare(scenarios, iso3, until=2032, replicates=6 if iso3 in UNAIDS else 4)
        for iso3 in published.bundled()
    }
    rows = [*of_the_fit(results), *of_totals(results), *of_care(results), budgets(replicates=2)]
    fill(PAGE, "bundled", markdown(["check", "accept", "desim", ""], rows))
