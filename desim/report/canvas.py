"""What all plots share: their look, and how they are saved."""

import io
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from desim.files import PathLike, write_atomically
from desim.report import words
from desim.report.file_names import checked_plot_path

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, RED, GREY = "#0072B2", "#D55E00", "#555555"
COLOURS = [GREY, BLUE, RED, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#F0E442", "#000000"]


class Plot(Figure):
    """A figure that shows itself in a notebook, without pyplot's global state."""

    def _repr_png_(self) -> bytes:
        return render(self, "png")


def panels(rows: int, columns: int, title: str = "") -> tuple[Figure, list[Axes]]:
    figure = Plot(figsize=(5.4 * columns, 3.6 * rows + 0.4), layout="constrained")
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(rows * columns)]
    for each in axes:
        each.spines[["top", "right"]].set_visible(False)
        each.grid(axis="y", alpha=0.25)
        each.set_axisbelow(True)
    if title:
        figure.suptitle(title, fontweight="bold", parse_math=False)
    return figure, axes


def line_of(index: int) -> dict[str, Any]:
    """Each scenario's is thinner than the last, and broken, so that none can hide another."""
    dashes = ["-", "-", (0, (5, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)), (0, (3, 3))]
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": dashes[index] if index < 2 else dashes[2 + (index - 2) % 4],
        "linewidth": (4.0, 2.2)[index] if index < 2 else 1.7,
        "alpha": 1.0 if index else 0.45,
    }


def band(axes: Axes, spread: pd.DataFrame, colour: str, label: str) -> None:
    """A mean over the years, with the spread of replicates behind it."""
    axes.fill_between(spread.index, spread.low, spread.high, color=colour, alpha=0.18, linewidth=0)
    axes.plot(spread.index, spread["mean"], color=colour, label=label)


def finish(axes: Axes, title: str, *, shares: bool = False, legend: bool = True) -> None:
    axes.set_title(title, loc="left", fontsize=11)
    axes.set_ylim(bottom=min(0, axes.dataLim.y0))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], nbins=8))
    label = (lambda y, _: f"{100 * y:g}%") if shares else (lambda y, _: words.short_count(y))
    axes.yaxis.set_major_formatter(FuncFormatter(label))
    if legend:
        add_legend(axes)


def mark_end_of_data(axes: Axes, record: Mapping[str, Any], labelled: bool = False) -> None:
    if record["fitted"] and (last := record["fitted"]["until"]) < record["until"]:
        axes.axvline(last + 0.5, color=GREY, linestyle=":", linewidth=1)
        if labelled:
            where = axes.get_xaxis_transform()
            axes.text(
                last, 0.03, f"fitted to {last} ", transform=where, ha="right", color=GREY, size=9
            )


def add_legend(axes: Axes, **place: Any) -> None:
    """A legend that shows users' names as they are, whether they hold a $ or begin with a _."""
    drawn: list[Any] = [*axes.lines, *axes.containers, *axes.collections]
    named = [artist for artist in drawn if not str(artist.get_label()).startswith(("_c", "_no"))]
    legend = axes.legend(named, ["-"] * len(named), frameon=False, fontsize=9, **place)
    for text, artist in zip(legend.get_texts(), named, strict=True):
        text.set(text=str(artist.get_label()).lstrip(), parse_math=False)


def render(figure: Figure, kind: str, real_text: bool = False) -> bytes:
    """The same bytes for the same figure: no date and no random ids."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    content = io.BytesIO()
    with (
        mpl.rc_context({"svg.hashsalt": "desim", "svg.fonttype": "none" if real_text else "path"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=120, metadata=undated)
    return content.getvalue()


def save(figure: Figure, file: PathLike | None) -> Figure:
    if file is not None:
        path: Path = checked_plot_path(file)
        write_atomically(path, render(figure, path.suffix[1:].lower()))
    return figure
