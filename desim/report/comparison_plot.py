"""The plots of a comparison."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from desim.report import canvas
from desim.report.money_plots import cost_effectiveness_plane
from desim.study.analyse.fit_report import published
from desim.study.analyse.tables import Tables

PANELS = {
    "new_infections": "New infections a year",
    "hiv_deaths": "HIV deaths a year",
    "prevalence_15_49": "Prevalence at ages 15-49",
    "incidence_15_49": "Incidence at ages 15-49, a year",
    "on_art": "People on ART",
    "suppressed": "People who are virally suppressed",
    "resistant": "People with a resistant strain",
    "cost": "Spending a year, US$",
}


def plot_comparison(
    record: Mapping[str, Any], tables: Tables, summary: Mapping[str, Any]
) -> Figure:
    title = (
        f"{record['country']}, {record['model']} model: means of {record['replicates']} replicates"
    )
    years = yearly(tables)
    columns = [column for column in PANELS if column in years]
    figure, panels = canvas.panels(len(columns) // 2, 2, title)
    if record["command"] == "compare":
        columns.remove("resistant")
        cost_effectiveness_plane(panels.pop(), record, tables, summary)
    for axes, column in zip(panels, columns, strict=True):
        scenario_curves(axes, record, years, column, legend=axes is panels[0])
    return figure


def yearly(tables: Tables) -> pd.DataFrame:
    """Without the columns that an earlier format lacks."""
    return tables.years.merge(tables.details).dropna(axis=1, how="all")


def scenario_curves(
    axes: Axes, record: Mapping[str, Any], years: pd.DataFrame, column: str, legend: bool = True
) -> None:
    means = years.pivot_table(column, "year", "scenario")
    for index, (scenario, colour) in enumerate(zip(record["scenarios"], cycle(canvas.COLOURS))):
        name = scenario["name"]
        # The baseline lies on top where the scenarios share their past.
        axes.plot(
            means.index, means[name], color=colour, label=f" {name}", zorder=2 if index else 3
        )
    if record["fitted"] and record["fitted"]["indicator"] == column:
        points = published(record).loc[: record["until"]]
        axes.plot(points.index, points, "o", color="black", markersize=3, label="Published")
    canvas.mark_end_of_data(axes, record, labelled=legend)
    canvas.finish(axes, PANELS[column], shares=column.endswith("_15_49"), legend=legend)
