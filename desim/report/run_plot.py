"""The plots of a single run."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from desim.report import canvas
from desim.report.canvas import BLUE, RED
from desim.study.summary import yearly_spread
from desim.study.tables import Tables


def plot_run(record: Mapping[str, Any], tables: Tables) -> Figure:
    title = f"{record['country']} in the 2006 model: a reproduction, not a forecast"
    figure, (over_time, by_age) = canvas.panels(1, 2, title)
    cases_and_population(over_time, tables.years)
    infected_by_age(by_age, tables.ages, record["until"])
    return figure


def cases_and_population(axes: Axes, years: pd.DataFrame) -> None:
    canvas.band(axes, yearly_spread(years, "population"), BLUE, "Population")
    canvas.band(axes, yearly_spread(years, "plhiv"), RED, "Living with HIV")
    canvas.finish(axes, "Cases and population (mean, and 90% of replicates)")


def infected_by_age(axes: Axes, ages: pd.DataFrame, year: int) -> None:
    ages = ages[ages.year == year]
    people = ages.groupby("age_from")[["population", "plhiv"]].sum() / ages.replicate.nunique()
    middles, uninfected = people.index + 2.5, people.population - people.plhiv
    axes.bar(middles, people.plhiv, 4.5, color=RED, label="Living with HIV")
    axes.bar(middles, uninfected, 4.5, people.plhiv, color=BLUE, label="Uninfected")
    axes.set_xlabel("Age")
    canvas.finish(axes, f"People by age at the end of {year}")
