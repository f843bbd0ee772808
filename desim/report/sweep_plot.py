"""A sweep's plots: lines for one key, and heat maps for two."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from desim.parameters.schema.values import as_toml
from desim.report import canvas, words
from desim.report.grids import Summary
from desim.study.analyse.sweep import sweep_table

PANELS = {
    "net_benefit": "Net benefit, US$",
    "added_cost": "Added cost in US$, discounted",
    "infections_averted": "Infections averted",
    "hiv_deaths_averted": "HIV deaths averted",
}
_MOST_NUMBERS_ACROSS, _DARK = 8, 0.6


def plot_sweep(summary: Summary) -> Figure:
    figure, panels = canvas.panels(2, 2, f"{summary['country']}: {summary['swept']}")
    for axes, column in zip(panels, PANELS, strict=True):
        against_values(axes, summary, column)
    return figure


def against_values(axes: Axes, summary: Summary, column: str) -> None:
    (_line if len(summary["varied"]) == 1 else _heat_map)(axes, summary, column)


def _labels(values: list[object]) -> list[str]:
    return [as_toml(value).replace('"', "") for value in values]


def _line(axes: Axes, summary: Summary, column: str) -> None:
    [(key, values)], table = summary["varied"].items(), sweep_table(summary)
    is_numeric = table[key].dtype.kind in "if"
    table = table.sort_values(key) if is_numeric else table.assign(**{key: range(len(table))})
    low, high = (table[f"{column}_{end}"].astype(float) for end in ("low", "high"))
    axes.fill_between(table[key], low, high, color=canvas.BLUE, alpha=0.18, linewidth=0)
    axes.plot(table[key], table[column], "o-", color=canvas.BLUE)
    axes.axhline(0, color=canvas.GREY, linewidth=0.6)
    canvas.finish(axes, PANELS[column], legend=False)
    axes.locator_params("x", integer=False)
    if not is_numeric:
        axes.set_xticks(table[key], _labels(values), parse_math=False)
    axes.set_xlabel(key, parse_math=False)


def _heat_map(axes: Axes, summary: Summary, column: str) -> None:
    (down, rows), (across, columns) = summary["varied"].items()
    cells = sweep_table(summary)[column].to_numpy().reshape(len(rows), len(columns))
    most, colours = abs(cells).max() or 1, "RdBu_r" if column == "added_cost" else "RdBu"
    shown = axes.imshow(cells, colours, vmin=-most, vmax=most, origin="lower", aspect="auto")
    if max(cells.shape) > _MOST_NUMBERS_ACROSS:
        axes.figure.colorbar(shown, ax=axes)
    else:
        for (y, x), value in np.ndenumerate(cells):
            colour = "white" if abs(value) > _DARK * most else "black"
            axes.text(x, y, words.count(value, 2), ha="center", va="center", color=colour, size=9)
    axes.set_xticks(range(len(columns)), _labels(columns), parse_math=False)
    axes.set_yticks(range(len(rows)), _labels(rows), parse_math=False)
    axes.set_xlabel(across, parse_math=False)
    axes.set_ylabel(down, parse_math=False)
    axes.grid(visible=False)
    axes.set_title(PANELS[column], loc="left", fontsize=11)
