"""Charts made of characters, which read the same without colour."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np
from rich.table import Table
from rich.text import Text

from desim.report import words

from .terminal import can_show

_ROWS, _COLUMNS, _MARGIN = 10, 70, 7
STYLES = ["default", "blue", "red", "green", "magenta", "yellow", "cyan"]


@dataclass(frozen=True)
class Trace:
    """Values by year. Later traces are drawn over earlier ones."""

    values: Mapping[int, float]
    mark: str
    style: str = "default"
    joined: bool = True
    down_to: Mapping[int, float] | None = None
    """The lower edge, for a band."""


def chart(
    traces: Sequence[Trace], label: Callable[[float], str], divider: int | None = None
) -> Text:
    joined = [year for trace in traces if trace.joined for year in trace.values]
    first, last = min(joined), max(joined)
    span = max(last - first, 1)
    top = _round_up(max(value for trace in traces for value in trace.values.values()))
    years = np.linspace(first, first + span, _COLUMNS)
    cells = [[(" ", "")] * _COLUMNS for _ in range(_ROWS + 1)]

    def column_of(year: float) -> int:
        return round((year - first) / span * (_COLUMNS - 1))

    def rows_of(values: Mapping[int, float]) -> list[int]:
        heights = np.interp(years, list(values), list(values.values()))
        return [round(max(height, 0) / top * _ROWS) for height in heights]

    if divider and first <= divider < last:
        for row_of_cells in cells:
            row_of_cells[column_of(divider + 0.5)] = (":", "dim")
    for trace in filter(lambda trace: trace.values, traces):
        shown = [year for year in trace.values if first <= year <= last]
        highs, lows = rows_of(trace.values), rows_of(trace.down_to or trace.values)
        if trace.joined and shown:
            for column in range(column_of(shown[0]), column_of(shown[-1]) + 1):
                for row in range(lows[column], highs[column] + 1):
                    cells[row][column] = (trace.mark, trace.style)
        else:
            for year in shown:
                row = round(trace.values[year] / top * _ROWS)
                cells[row][column_of(year)] = (trace.mark, trace.style)

    side = "│" if can_show("│") else "|"
    text = Text(no_wrap=True, overflow="crop")
    for row in range(_ROWS, -1, -1):
        height = label(top * row / _ROWS) if row % 5 == 0 else ""
        text.append(f"{height:>{_MARGIN}} {side}", "dim")
        text.append_tokens(cells[row])
        text.append("\n")
    axis = ""
    step = next(step for step in (1, 2, 5, 10, 20) if span / step <= 10 or step == 20)
    for year in range(ceil(first / step) * step, last + 1, step):
        axis = f"{axis:<{_MARGIN + column_of(year)}}{year}"
    return text.append(axis, "dim")


def _round_up(value: float) -> float:
    if value <= 0:
        return 1.0
    unit = 10.0 ** floor(log10(value))
    return unit * next(
        step for step in (1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8, 10) if step * unit >= value
    )


def share_bars(heading: str, shares: Mapping[str, float]) -> Table:
    block = "█" if can_show("█") else "#"
    bars = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    bars.add_column(heading)
    bars.add_column(justify="right")
    bars.add_column(style="blue", width=10)
    for name, share in shares.items():
        bars.add_row(words.LABELS[name], words.whole_percent(share), block * round(10 * share))
    return bars
