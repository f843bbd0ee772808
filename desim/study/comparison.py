"""What a comparison of scenarios comes to."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from desim.study.baseline import BASELINE
from desim.study.differences import estimate, is_clear
from desim.study.summary import heading
from desim.study.tables import KEYS, Tables

INTERVALS_MEAN = (
    "Intervals are 95% intervals of the mean difference, taken replicate by replicate. "
    "They cover the chance of a small sample, not doubt about the parameters."
)
_TOTALS = {
    "new_infections": "infections",
    "hiv_deaths": "hiv_deaths",
    "life_years": "life_years",
    "cost": "cost",
}


def totals(record: Mapping[str, Any], tables: Tables) -> pd.DataFrame:
    """By scenario and replicate, sums over the years in which the scenarios differ."""
    years = tables.years.merge(tables.details, on=KEYS)
    compared = years[years.year >= record["compared_from"]]
    sums: pd.DataFrame = compared.groupby(KEYS[:2])[list(_TOTALS)].sum()
    return sums.rename(columns=_TOTALS)


def summarise_comparison(record: Mapping[str, Any], tables: Tables) -> dict[str, Any]:
    sums = totals(record, tables)
    last = tables.years[tables.years.year == record["until"]].groupby("scenario")
    at_end = last[["resistant", "plhiv"]].sum()
    resistant_shares = (at_end.resistant / at_end.plhiv).fillna(0.0)
    baseline = sums.xs(BASELINE)
    rows = []
    for scenario in record["scenarios"]:
        name = scenario["name"]
        own = sums.xs(name)
        row: dict[str, Any] = {
            "name": name,
            "description": scenario["description"],
            **{measure: estimate(own[measure]) for measure in _TOTALS.values()},
            "resistant_share": float(resistant_shares[name]),
        }
        if name != BASELINE:
            averted = estimate(baseline["infections"] - own["infections"])
            extra_cost = estimate(own["cost"] - baseline["cost"])
            worthwhile = is_clear(averted) and averted["mean"] > 0
            row |= {
                "infections_averted": averted,
                "hiv_deaths_averted": estimate(baseline["hiv_deaths"] - own["hiv_deaths"]),
                "life_years_gained": estimate(own["life_years"] - baseline["life_years"]),
                "extra_cost": extra_cost,
                "cost_per_infection_averted": extra_cost["mean"] / averted["mean"]
                if worthwhile
                else None,
            }
        rows.append(row)
    return heading(record, tables) | {
        "compared_from": record["compared_from"],
        "intervals": INTERVALS_MEAN,
        "scenarios": rows,
    }
