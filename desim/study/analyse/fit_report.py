"""How a run's fit went: the published points beside the model, and the factor that it needed."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from desim.study.analyse.tables import Tables
from desim.study.plan.baseline import BASELINE

FAR_FROM_1 = 4
DRIFTING = 3
"""The factor is far from 1, or drifting, when it is out by these ratios."""
_JUDGED_FROM = 1995


def published(record: Mapping[str, Any], indicator: str | None = None) -> "pd.Series[float]":
    """A series by year, with those that the fit did not see; the fitted one if none is named."""
    values = record["data"].get(indicator or record["fitted"]["indicator"], {}).get("values", {})
    return pd.Series({int(year): value for year, value in values.items()}, dtype=float)


def calibrated(record: Mapping[str, Any], key: str, of: str = "calibration") -> "pd.Series[float]":
    """Return the calibration's series by year. It is empty for a run saved without one."""
    values = (record.get(of) or {}).get("series", {}).get(key, {})
    return pd.Series({int(year): value for year, value in values.items()}, dtype=float)


def describe_fit(record: Mapping[str, Any], tables: Tables) -> dict[str, Any] | None:
    if not record["fitted"]:
        return None
    indicator, last = record["fitted"]["indicator"], record["fitted"]["until"]
    model = tables.years[tables.years.scenario == BASELINE].groupby("year")[indicator].mean()
    points = pd.DataFrame({"published": published(record), "model": model}).dropna().sort_index()
    judged = points[
        (points.index >= _JUDGED_FROM) & (points.index <= last) & (points.published > 0)
    ]
    factors = tables.details[tables.details.scenario == BASELINE].groupby("year").factor.mean()
    spans = {
        start: factors.loc[start : min(start + 9, last)] for start in range(1990, last + 1, 10)
    }
    return {
        "indicator": indicator,
        "until": last,
        "points": points.rename_axis("year").reset_index().to_dict("records"),
        "mean_relative_error": _mean((judged.model / judged.published - 1).abs()),
        "factor_by_decade": {str(start): _mean(span) for start, span in spans.items() if len(span)},
        "multipliers": {
            name: by_year[max(by_year)]
            for name, by_year in (record.get("calibration") or {}).get("multipliers", {}).items()
        },
        "earlier_factor": _mean(factors.loc[last - 19 : last - 10]),
        "held_factor": _mean(factors.loc[last + 1 :].tail(10)),
    }


def fit_warnings(fit: Mapping[str, Any]) -> list[str]:
    held, earlier = fit["held_factor"], fit["earlier_factor"]
    doubt = "The model's mechanisms fit this country poorly, so trust the years ahead less."
    if held is not None and not 1 / FAR_FROM_1 < held < FAR_FROM_1:
        return [f"The fit's factor ends at {held:.2g}, far from 1. {doubt}"]
    if held and earlier and not 1 / DRIFTING < held / earlier < DRIFTING:
        return [f"The fit's factor has drifted from {earlier:.2g} to {held:.2g}. {doubt}"]
    return []


def _mean(values: "pd.Series[float]") -> float | None:
    return float(values.mean()) if len(values) else None
