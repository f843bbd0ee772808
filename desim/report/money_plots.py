"""The cost-effectiveness plane, and the splits of a budget."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from desim.report import canvas, words
from desim.report.grids import Summary
from desim.study.analyse.comparison import difference, totals_of
from desim.study.analyse.cost_effectiveness import CHEAPEST, EFFICIENT
from desim.study.analyse.tables import Tables
from desim.study.plan.baseline import BASELINE

_COUNTS = FuncFormatter(lambda value, _: words.short_count(value))
_MOST_SPLITS = 12


def cost_effectiveness_plane(
    axes: Axes, record: Mapping[str, Any], tables: Tables, summary: Summary
) -> None:
    sums, frontier = totals_of(record, tables), []
    for row, colour in zip(summary["scenarios"], cycle(canvas.COLOURS)):
        x, y = (
            difference(sums, measure, row["name"], BASELINE)
            for measure in ("dalys_averted", "extra_discounted_cost")
        )
        worth_having = row["cost_effectiveness"]["status"] in (CHEAPEST, EFFICIENT)
        frontier += [(x.mean(), y.mean())] * worth_having
        axes.plot(x, y, ".", color=colour, alpha=0.35)
        face = colour if worth_having else "white"
        axes.plot(
            x.mean(), y.mean(), "o", color=colour, mfc=face, ms=8, label=f" {row['name']}", zorder=4
        )
    axes.plot(*zip(*sorted(frontier), strict=True), color="black", linewidth=1, label="Frontier")
    for line in (axes.axhline, axes.axvline):
        line(0, color=canvas.GREY, linewidth=0.5)
    axes.set_title("Cost-effectiveness plane", loc="left", fontsize=11)
    axes.set(xlabel="DALYs averted, discounted", ylabel="Extra cost in US$, discounted")
    axes.xaxis.set_major_formatter(_COUNTS)
    axes.yaxis.set_major_formatter(_COUNTS)
    axes.locator_params("x", nbins=6)
    canvas.add_legend(axes)


def split_shares(axes: Axes, summary: Summary) -> None:
    rows = summary["splits"][:_MOST_SPLITS]
    names, left = [row["name"] for row in rows], [0.0] * len(rows)
    for programme, colour in zip(summary["allocation"]["programmes"], cycle(canvas.COLOURS)):
        if any(shares := [row["shares"][programme] for row in rows]):
            axes.barh(names, shares, left=left, color=colour, label=words.PROGRAMMES[programme])
            left = [before + share for before, share in zip(left, shares, strict=True)]
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.45, -0.09), ncols=3, frameon=False, fontsize=9
    )
    _finish_rows(axes, "The leading splits of the budget")


def split_gains(axes: Axes, summary: Summary) -> None:
    rows = summary["splits"][:_MOST_SPLITS]
    searched = [row["averted_in_search"]["mean"] for row in rows]
    names = [row["name"] for row in rows]
    axes.plot(searched, names, "o", color=canvas.GREY, mfc="white", label="In the search")
    fresh = [row["averted"] for row in rows if row["averted"]]
    means = [each["mean"] for each in fresh]
    margins = [0 if each["low"] is None else each["mean"] - each["low"] for each in fresh]
    label = "On fresh seeds"
    axes.errorbar(means, names[: len(fresh)], xerr=margins, fmt="o", color=canvas.BLUE, label=label)
    axes.xaxis.set_major_formatter(_COUNTS)
    axes.locator_params("x", nbins=6)
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.45, -0.09), ncols=2, frameon=False, fontsize=9
    )
    _finish_rows(axes, f"The {words.MEASURES[summary['allocation']['objective']]} that each averts")


def _finish_rows(axes: Axes, title: str) -> None:
    axes.invert_yaxis()
    axes.grid(visible=False)
    axes.set_title(title, loc="left", fontsize=11)


def plot_allocation(summary: Summary) -> Figure:
    figure, (shares, gains) = canvas.panels(1, 2, f"{summary['country']}: splitting the budget")
    split_shares(shares, summary)
    split_gains(gains, summary)
    return figure
