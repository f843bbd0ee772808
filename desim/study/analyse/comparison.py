"""What a comparison of scenarios comes to."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from desim.study.analyse.care import cascade, cascade_in
from desim.study.analyse.cost_effectiveness import Option, standings
from desim.study.analyse.differences import estimate, is_clear
from desim.study.analyse.sensitivity import sensitivity
from desim.study.analyse.summary import heading
from desim.study.analyse.tables import KEYS, Tables
from desim.study.plan.baseline import BASELINE

INTERVALS_MEAN = (
    "Intervals are 95% intervals of the mean difference, taken replicate by replicate. "
    "They cover the chance of a small sample. They leave out doubt about the parameters, which "
    "--uncertainty adds, and about the epidemic's future size."
)
RANGES_MEAN = (
    "Each replicate has its own draw of the parameters. Under each mean is the middle 95% of "
    "their differences, which holds the chance of a small sample too."
)
_TOTALS = {
    "new_infections": "infections",
    "hiv_deaths": "hiv_deaths",
    "life_years": "life_years",
    "orphaned": "orphans",
    "dalys": "dalys",
    "cost": "cost",
    "discounted_cost": "discounted_cost",
    "art_withdrawn": "art_withdrawn",
}
# Each difference: its total, and the sign that its name gives to a rise in that total.
DIFFERENCES = {
    "infections_averted": ("infections", -1),
    "hiv_deaths_averted": ("hiv_deaths", -1),
    "life_years_gained": ("life_years", +1),
    "orphans_averted": ("orphans", -1),
    "dalys_averted": ("dalys", -1),
    "extra_cost": ("cost", +1),
    "extra_discounted_cost": ("discounted_cost", +1),
}


def discount_rate(record: Mapping[str, Any]) -> float:
    return float(record["scenarios"][0]["parameters"]["burden.discount_rate"])


def totals(tables: Tables, first_year: int, rate: float) -> pd.DataFrame:
    """By scenario and replicate, sums from a first year, which is not itself discounted."""
    years = tables.years.merge(tables.details, on=KEYS)
    years = years[years.year >= first_year]
    worth = (1 + rate) ** (first_year - years.year)
    years = years.assign(
        dalys=worth * (years.discounted_lost_years + years.disabled_years),
        discounted_cost=worth * years.cost,
    )
    sums: pd.DataFrame = years.groupby(KEYS[:2])[list(_TOTALS)].sum()
    return sums.rename(columns=_TOTALS)


def totals_of(record: Mapping[str, Any], tables: Tables) -> pd.DataFrame:
    return totals(tables, record["compared_from"], discount_rate(record))


def difference(sums: pd.DataFrame, measure: str, name: str, base: str) -> "pd.Series[float]":
    """One of `DIFFERENCES` between two scenarios, replicate by replicate."""
    total, sign = DIFFERENCES[measure]
    by_replicate: pd.Series[float] = sign * (sums[total][name] - sums[total][base])
    return by_replicate


def summarise_comparison(record: Mapping[str, Any], tables: Tables) -> dict[str, Any]:
    sums = totals_of(record, tables)
    last = tables.years[tables.years.year == record["until"]].groupby("scenario")
    at_end = last[["resistant", "plhiv"]].sum()
    resistant_shares = (at_end.resistant / at_end.plhiv).fillna(0.0)
    rows: list[dict[str, Any]] = [
        {
            "name": (name := scenario["name"]),
            "description": scenario["description"],
            **{total: estimate(sums[total][name]) for total in _TOTALS.values()},
            "resistant_share": float(resistant_shares[name]),
            "cascade": cascade_in(cascade(tables, name), record["until"]),
            **({} if name == BASELINE else _against_baseline(record, sums, name)),
        }
        for scenario in record["scenarios"]
    ]
    ranked = standings(
        {row["name"]: Option(row["discounted_cost"]["mean"], row["dalys"]["mean"]) for row in rows}
    )
    for row in rows:
        standing = ranked[row["name"]]
        gap = difference(sums, "dalys_averted", row["name"], standing["against"] or row["name"])
        row["cost_effectiveness"] = {**standing, "clear": is_clear(estimate(gap))}
    return heading(record, tables) | {
        "compared_from": record["compared_from"],
        "discount_rate": discount_rate(record),
        "intervals": RANGES_MEAN if record["uncertainty"] else INTERVALS_MEAN,
        "scenarios": rows,
    }


def _against_baseline(record: Mapping[str, Any], sums: pd.DataFrame, name: str) -> dict[str, Any]:
    paired = {measure: difference(sums, measure, name, BASELINE) for measure in DIFFERENCES}
    means = {measure: estimate(each) for measure, each in paired.items()}

    def price(cost: str, good: str) -> float | None:
        worthwhile = is_clear(means[good]) and means[good]["mean"] > 0
        return means[cost]["mean"] / means[good]["mean"] if worthwhile else None

    return {
        **means,
        "cost_per_infection_averted": price("extra_cost", "infections_averted"),
        "cost_per_daly_averted": price("extra_discounted_cost", "dalys_averted"),
        "uncertainty": record["uncertainty"]
        and {measure: sensitivity(record, each) for measure, each in paired.items()},
    }
