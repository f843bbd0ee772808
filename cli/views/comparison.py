from collections.abc import Callable, Iterator, Mapping
from itertools import cycle
from string import ascii_uppercase
from typing import Any

from rich.console import RenderableType
from rich.table import Table

from desim.report import words
from desim.results import Comparison
from desim.study.differences import Estimate

from .. import terminal
from ..charts import STYLES, Trace, chart

Summary = Mapping[str, Any]
Say = Callable[[float, int], str]
# Column heading: the baseline's total, the paired difference, and the sign that makes it a change.
HEALTH = {
    "Infections": ("infections", "infections_averted", -1),
    "HIV deaths": ("hiv_deaths", "hiv_deaths_averted", -1),
    "Life-years": ("life_years", "life_years_gained", +1),
}


def view(result: Comparison, summary: Summary) -> Iterator[RenderableType]:
    yield from (summary["finding"], "")
    yield terminal.title(f"Change from the baseline, {summary['compared_from']}-{summary['until']}")
    yield changes(summary, HEALTH)
    yield from ("", _money(summary), terminal.note(summary["intervals"]), "")
    yield from infections_chart(result, summary)
    yield from ("", summary["caveat"])


def lettered(summary: Summary) -> Iterator[tuple[str, Mapping[str, Any]]]:
    return zip(cycle(ascii_uppercase), summary["scenarios"])


def changes(summary: Summary, columns: Mapping[str, tuple[str, str, int]]) -> Table:
    table = terminal.table(["", "Scenario", *columns], left=2)
    for letter, row in lettered(summary):
        cells: list[RenderableType]
        if row is summary["scenarios"][0]:
            cells = [
                f"{words.count(row[total]['mean'])} in all" for total, _, _ in columns.values()
            ]
        else:
            cells = [change(row[key], sign) for _, key, sign in columns.values()]
        table.add_row(letter, row["name"], *cells)
    return table


def change(estimate: Estimate, sign: int = 1, say: Say = words.count) -> RenderableType:
    text = terminal.title(words.signed(sign * estimate["mean"], say))
    if estimate["low"] is not None and estimate["high"] is not None:
        ends = sorted((sign * estimate["low"], sign * estimate["high"]))
        text += "\n"
        text.append(" to ".join(words.signed(end, say, 2) for end in ends), "not bold dim")
    return text


def _money(summary: Summary) -> Table:
    headings = [
        f"Resistant\nin {summary['until']}",
        "Cost",
        "Extra cost for each\ninfection averted",
    ]
    table = terminal.table(["", "Scenario", *headings], left=2)
    for letter, row in lettered(summary):
        each = row.get("cost_per_infection_averted")
        table.add_row(
            letter,
            row["name"],
            words.percent(row["resistant_share"], 2),
            words.dollars(row["cost"]["mean"]),
            "-" if each is None else words.dollars(each) if each >= 0 else "saves money",
        )
    return table


def infections_chart(result: Comparison, summary: Summary) -> Iterator[RenderableType]:
    years = result.years[result.years.year >= summary["compared_from"]]
    running = years.pivot_table("new_infections", "year", "scenario").cumsum()
    traces = [
        Trace(dict(running[row["name"]]), letter, style)
        for (letter, row), style in zip(lettered(summary), cycle(STYLES))
    ]
    yield terminal.title(f"Infections since the start of {summary['compared_from']}")
    yield chart(traces[::-1], words.short_count)
