"""Remake the checks of the sample in docs/validation.md: `python -m tests.validation.sample`."""

import numpy as np
import pandas as pd
from scipy import stats

import desim
from tests.validation.pages import fill, markdown, verdict

PAGE, UNTIL = "validation.md", 2040
SCENARIOS = [
    desim.Scenario("cut", {"art.coverage": {2027: "0.5 x baseline"}}),
    desim.Scenario("PrEP", {"prep.group": "sex_workers", "prep.coverage": {2027: 0.9}}),
]
WHOLE_PEOPLE = {"Eswatini": 7000, "Guyana": 30_000}


def figures(result):
    """By replicate."""

    def total(table, column, where):
        return table.query(where).groupby("replicate")[column].sum()

    def prevalence(table, where):
        where += " and scenario == 'baseline' and 2010 <= year <= 2024"
        return 100 * total(table, "plhiv", where) / total(table, "population", where)

    years, past = result.years, "scenario == 'baseline' and year <= 2024"
    ahead = {
        name: total(years, "new_infections", f"scenario == '{name}' and year >= 2027") / 1000
        for name in years.scenario.unique()
    }
    found = {
        "infections to 2024": total(years, "new_infections", past) / 1000,
        "HIV deaths to 2024": total(years, "hiv_deaths", past) / 1000,
        "orphans in 2010": total(years, "orphans", f"{past} and year == 2010") / 1000,
        "infections from 2027": ahead["baseline"],
        "added by halving ART": ahead["cut"] - ahead["baseline"],
        "averted by PrEP for sex workers": ahead["baseline"] - ahead["PrEP"],
    }
    for low, high in ((15, 24), (25, 49), (50, 120)):
        name = f"% at {low}-{high}" if high < 120 else f"% at {low} and over"
        found[name] = prevalence(result.ages, f"{low} <= age_from <= {high}")
    for group in ("women", "sex_workers", "clients", "men_who_have_sex_with_men"):
        found[f"% of {group.replace('_', ' ')}"] = prevalence(result.groups, f"group == '{group}'")
    return pd.DataFrame(found)


def side_by_side(one, other, share):
    """Cells for each figure, in bold where two differ by more than a share and their noise."""
    cells = []
    for name in one:
        ratio, noise = (
            one[name].mean() / other[name].mean() - 1,
            np.hypot(one[name].sem(), other[name].sem()),
        )
        agree = abs(ratio) <= share or abs(one[name].mean() - other[name].mean()) <= 2 * noise
        text = " and ".join(
            f"{each[name].mean():.3g} ± {each[name].sem():.2g}" for each in (one, other)
        )
        cells.append(text if agree else f"**{text}**")
    return cells


def against_the_whole():
    columns = []
    for country, people in WHOLE_PEOPLE.items():
        whole = {"settings": {"sample.whole": True}, "people": people, "replicates": 4}
        sample, community = (
            figures(desim.compare(SCENARIOS, country, until=UNTIL, **size))
            for size in ({"replicates": 8}, whole)
        )
        columns.append(side_by_side(sample, community, 0.1))
    headers = [f"{country}: sample and whole" for country in WHOLE_PEOPLE]
    fill(PAGE, "whole", markdown(["", *headers], zip(sample.columns, *columns, strict=True)))


def sizes():
    rows = []
    for country in ("Botswana", "Guyana"):
        usual, totals = desim.run(country, replicates=1, until=1990).record["people"], []
        for people, replicates in ((usual // 4, 16), (usual * 4, 4)):
            years = desim.run(country, people=people, replicates=replicates).years
            sums = years.groupby(["replicate", years.year > 2024])[["new_infections", "hiv_deaths"]]
            totals.append(sums.sum().unstack() / 1000)
        rows.append([country, *side_by_side(*totals, 0.05)])
    spans = [f"{what} {span}" for what in ("infections", "deaths") for span in ("to 2024", "after")]
    fill(PAGE, "sizes", markdown(["", *spans], rows))


def intervals():
    """Replicates are independent, so any six of them are what some seed would give."""
    result = desim.compare(SCENARIOS[:1], "Lesotho", until=2035, people=300, replicates=60)
    sums = result.years.pivot_table("new_infections", "replicate", "scenario", "sum")
    added, size = (sums.cut - sums.baseline).to_numpy(), 6
    drawn = np.random.default_rng(1).choice(added, (5000, size))
    reach = stats.t.ppf(0.975, size - 1) * stats.sem(drawn, axis=1)
    held = np.mean(abs(drawn.mean(axis=1) - added.mean()) <= reach)
    fill(
        PAGE,
        "intervals",
        f"Of the 95% intervals from sets of six replicates, drawn from {len(added)} of a cut in "
        f"Lesotho, {held:.0%} hold the mean of all ({verdict(0.92 <= held <= 0.98)}).",
    )


if __name__ == "__main__":
    against_the_whole()
    sizes()
    intervals()
