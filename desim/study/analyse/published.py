"""A run's baseline beside every series that is published for its country."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from desim.countries.series import EVERYONE, KEY_POPULATIONS, Indicator, parts_of
from desim.study.analyse.fit_report import published
from desim.study.analyse.tables import Tables
from desim.study.plan.baseline import BASELINE

_OF_THE_CASCADE = {
    Indicator.ART: "on_art",
    Indicator.DIAGNOSED: "diagnosed",
    Indicator.SUPPRESSED: "suppressed",
}
_YEARS_OF_A_SURVEY = 7
"""A key population has few individuals, so its figure is the mean of the years around."""


def against_published(record: Mapping[str, Any], tables: Tables) -> list[dict[str, Any]]:
    """Inputs that the model takes as they are, such as circumcision, are left out."""
    rows = []
    for key in record["data"] if "followed" in record else ():
        indicator, group = parts_of(key)
        if (model := _modelled(indicator, group, tables)) is None:
            continue
        points = pd.DataFrame({"published": published(record, key), "model": model}).dropna()
        if points.empty:
            continue
        seen = points.index[points.index <= record["followed"].get(key, 0)]
        errors = (points.model / points.published - 1).abs()[points.published > 0]
        rows.append(
            {
                "key": key,
                "indicator": indicator.value,
                "group": group,
                "fitted_until": int(seen.max()) if len(seen) else None,
                "median_error": float(errors.median()) if len(errors) else None,
                "points": points.sort_index().rename_axis("year").reset_index().to_dict("records"),
            }
        )
    return rows


def _modelled(indicator: Indicator, group: str, tables: Tables) -> "pd.Series[float] | None":
    def by_year(table: pd.DataFrame) -> pd.DataFrame:
        rows = table[table.scenario == BASELINE]
        return rows.groupby("year").sum(numeric_only=True) / rows.replicate.nunique()

    if group == EVERYONE:
        figures = by_year(tables.years.merge(tables.details))
    else:
        figures = by_year(tables.groups[tables.groups.group == group])
    if group in KEY_POPULATIONS:
        figures = figures.rolling(_YEARS_OF_A_SURVEY, min_periods=1, center=True).mean()
    if indicator in _OF_THE_CASCADE:
        return figures[_OF_THE_CASCADE[indicator]] / figures.plhiv
    if indicator is Indicator.GROUP_PREVALENCE:
        return figures.plhiv / figures.population
    return figures.get(indicator.value)
