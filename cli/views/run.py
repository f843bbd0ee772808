from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import RenderableType
from rich.table import Table

from desim.report import words
from desim.report.finding import fit_note
from desim.results import Result
from desim.study.summary import yearly_spread

from .. import terminal
from ..charts import Trace, chart, share_bars

_COLUMNS = {
    "population": "Population",
    "prevalence_15_49": "Prevalence\nat 15-49",
    "plhiv": "Living\nwith HIV",
    "on_art": "On ART",
    "new_infections": "Infections\na year",
    "hiv_deaths": "HIV deaths\na year",
}


def view(result: Result, summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    yield _key_figures(summary)
    yield terminal.note(
        (
            f"+ Projected: the fitted data end in {summary['fit']['until']}. "
            if summary["fit"]
            else ""
        )
        + "Yearly figures average the years since the row above. "
        f"{summary['spread']}"
    )
    yield ""
    yield from fitted_chart(result, summary)
    if summary["infections_by_route"]:
        both = Table.grid(padding=(0, 2))
        both.add_row(
            share_bars("Infections by route", summary["infections_by_route"]),
            share_bars("Who was infected", summary["infections_by_group"]),
        )
        yield from ("", both)
    yield from ("", summary["caveat"])


def _key_figures(summary: Mapping[str, Any]) -> Table:
    fit = summary["fit"]
    columns = {
        name: heading
        for name, heading in _COLUMNS.items()
        if name != "on_art" or any(row["on_art"]["mean"] for row in summary["key_figures"])
    }
    table = terminal.table(["Year", *columns.values()])
    for row in summary["key_figures"]:
        means, spreads = [], []
        for column in columns:
            say = words.sayer(column)
            means.append(say(row[column]["mean"], 3))
            spreads.append(f"{say(row[column]['low'], 2)}-{say(row[column]['high'], 2)}")
        beyond_the_data = fit and row["year"] > fit["until"]
        table.add_row(f"{row['year']}{'+' if beyond_the_data else ''}", *means)
        if summary["replicates"] > 1:
            table.add_row("", *spreads, style="dim")
    return table


def fitted_chart(result: Result, summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    fit = summary["fit"]
    column = fit["indicator"] if fit else "prevalence_15_49"
    spread = yearly_spread(result.years, column)
    traces = [
        Trace(dict(spread.high), ".", "dim", down_to=dict(spread.low)),
        Trace(dict(spread["mean"]), "*", "bold red"),
    ]
    key = "* mean   . spread"
    if fit:
        points = {point["year"]: point["published"] for point in fit["points"]}
        traces.append(Trace(points, "o", "bold blue", joined=False))
        key += f"   o published   : fitted to {fit['until']}"
    yield terminal.title(f"{words.LABELS[column]}   ") + terminal.note(key)
    label = words.short_count if column == "plhiv" else lambda share: f"{100 * share:.3g}%"
    yield chart(traces, label, divider=fit and fit["until"])
    if fit:
        yield terminal.note(fit_note(fit))
