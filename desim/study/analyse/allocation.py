"""What an allocation comes to: the splits that were tried, and which can be told apart."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from desim.study.analyse.comparison import summarise_comparison
from desim.study.analyse.differences import estimate, is_clear
from desim.study.analyse.tables import Tables
from desim.study.analyse.totals import difference, totals_of
from desim.study.plan.baseline import BASELINE

BEST = "best"


def split_name(number: int) -> str:
    return f"Split {number}"


def splits(record: Mapping[str, Any], tables: Tables) -> list[dict[str, Any]]:
    """The best first, then the others that were run again, and then the rest, by their gain."""
    objective, sums = record["allocation"]["objective"], totals_of(record, tables)
    finalists = [scenario["name"] for scenario in record["scenarios"][1:]]
    searched = {split_name(t["split"]): pd.Series(t["averted"]) for t in record["search"]}
    best, rows = finalists[0], []
    for trial in record["search"]:
        name = split_name(trial["split"])
        fresh = name in finalists
        behind = estimate(
            difference(sums, objective, best, name) if fresh else searched[best] - searched[name]
        )
        rows.append(
            {
                "name": name,
                "number": trial["split"],
                "round": trial["round"],
                "label": trial.get("label", ""),
                "shares": {
                    p: trial["shares"].get(p, 0.0) for p in record["allocation"]["programmes"]
                },
                "best": name == best,
                "averted_in_search": estimate(searched[name]),
                "averted": estimate(difference(sums, objective, name, BASELINE)) if fresh else None,
                "behind_best": behind,
                "told_from_best": is_clear(behind),
            }
        )
    return sorted(
        rows,
        key=lambda row: (not row["best"], not row["averted"], -row["averted_in_search"]["mean"]),
    )


def splits_table(record: Mapping[str, Any], tables: Tables) -> pd.DataFrame:
    rows = [
        {
            "split": row["name"],
            **row["shares"],
            "best": row["best"],
            "averted_in_search": row["averted_in_search"]["mean"],
            "averted": (fresh := row["averted"] or {}).get("mean"),
            "averted_low": fresh.get("low"),
            "averted_high": fresh.get("high"),
            "told_from_best": row["told_from_best"],
        }
        for row in splits(record, tables)
    ]
    return pd.DataFrame(rows).round(
        {column: 4 for column in rows[0] if column.startswith("averted")}
    )


def summarise_allocation(record: Mapping[str, Any], tables: Tables) -> dict[str, Any]:
    summary = summarise_comparison(record, tables)
    baseline, best, *_ = summary["scenarios"]
    allocation: dict[str, Any] = {"replaces_art": "art" in record["allocation"]["programmes"]}
    allocation |= record["allocation"]
    withdrawn = best["art_withdrawn"]["mean"] - baseline["art_withdrawn"]["mean"]
    if allocation["replaces_art"] and withdrawn > 0:
        summary["warnings"].append(
            f"The best split stops ART for some patients: about "
            f"{float(f'{withdrawn:.2g}'):,.0f} people lose it by {record['until']}. "
            "The search gives that no weight beyond its effect on health."
        )
    first_year = tables.years[
        (tables.years.scenario == BASELINE) & (tables.years.year == allocation["from"])
    ]
    today = float(first_year.cost.mean())
    if (
        allocation["replaces_art"]
        and allocation["budget"] != "formula"
        and allocation["budget"] < today
    ):
        summary["warnings"].append(
            f"The budget replaces today's spending, and is below the ${float(f'{today:.2g}'):,.0f} "
            "a year that the baseline spends. If you meant further money, use --extra."
        )
    return summary | {
        "allocation": allocation,
        "splits": splits(record, tables),
        "by_budget": record.get("by_budget", []),
    }
