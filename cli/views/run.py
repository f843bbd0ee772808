from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import RenderableType
from rich.table import Table

from desim.report import words
from desim.results import Result
from desim.study.summary import yearly_spread

from .. import terminal
from ..charts import Trace, chart, share_bars

_COLUMNS = {
    "population": "Population",
    "prevalence_15_49": "Prevalence\nat 15-49",
    "plhiv": "Living\nwith HIV",
    "new_infections": "Infections\na year",
    "hiv_deaths": "HIV deaths\na year",
}


def view(result: Result, summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    yield _key_figures(summary)
    yield terminal.note(
        f"Means, with their spread. Yearly figures average the years since the row above. "
        f"{summary['spread']}"
    )
    yield ""
    yield terminal.title("Prevalence at ages 15-49")
    yield _prevalence(result)
    if summary["infections_by_route"]:
        both = Table.grid(padding=(0, 2))
        both.add_row(
            share_bars("Infections by route", summary["infections_by_route"]),
            share_bars("Who was infected", summary["infections_by_group"]),
        )
        yield from ("", both)
    yield from ("", summary["caveat"])


def _key_figures(summary: Mapping[str, Any]) -> Table:
    table = terminal.table(["Year", *_COLUMNS.values()])
    for row in summary["key_figures"]:
        means, spreads = [], []
        for column in _COLUMNS:
            say = words.percent if column == "prevalence_15_49" else words.count
            means.append(say(row[column]["mean"]))
            spreads.append(f"{say(row[column]['low'], 2)}-{say(row[column]['high'], 2)}")
        table.add_row(str(row["year"]), *means)
        if summary["replicates"] > 1:
            table.add_row("", *spreads, style="dim")
    return table


def _prevalence(result: Result) -> RenderableType:
    spread = yearly_spread(result.years, "prevalence_15_49")
    traces = [
        Trace(dict(spread.high), ".", "dim", down_to=dict(spread.low)),
        Trace(dict(spread["mean"]), "*", "bold red"),
    ]
    return chart(traces, lambda share: f"{100 * share:.3g}%")
