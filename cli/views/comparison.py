from collections.abc import Iterator
from itertools import cycle

from rich.console import RenderableType

from desim.api.results import AidAllocation, Comparison
from desim.report import grids, money_grids, words
from desim.report.grids import Grid, Summary, lettered

from .. import terminal
from ..charts import STYLES, Trace, chart


def art_view(result: Comparison, summary: Summary) -> Iterator[RenderableType]:
    health = grids.changes(summary, "infections_averted", "hiv_deaths_averted", "life_years_gained")
    return _view(
        result, summary, health, grids.resistance_and_cost(summary), money_grids.worth(summary)
    )


def view(result: Comparison, summary: Summary) -> Iterator[RenderableType]:
    health = grids.changes(summary, "infections_averted", "hiv_deaths_averted", "orphans_averted")
    return _view(
        result, summary, health, money_grids.value_for_money(summary), money_grids.worth(summary)
    )


def _view(result: Comparison, summary: Summary, *tables: Grid) -> Iterator[RenderableType]:
    yield from (summary["finding"], "", summary["recommendation"], "")
    for table in (*tables, grids.cascade(summary), grids.drivers(summary)):
        yield from terminal.grid(table)
    yield from infections_chart(result, summary)
    yield from ("", summary["caveat"])


def allocation_view(_: Comparison, summary: Summary) -> Iterator[RenderableType]:
    measures = ("infections_averted", "dalys_averted", "extra_discounted_cost")
    if summary["allocation"]["objective"] == "hiv_deaths_averted":
        measures = ("hiv_deaths_averted", *measures[1:])
    yield from (summary["finding"], "")
    for table in (
        money_grids.splits(summary),
        money_grids.by_budget(summary),
        grids.changes(summary, *measures),
        grids.drivers(summary),
    ):
        yield from terminal.grid(table)
    yield summary["caveat"]


def sweep_view(_: Comparison, summary: Summary) -> Iterator[RenderableType]:
    yield from (summary["finding"], "", *terminal.grid(money_grids.sweep(summary)))
    yield summary["caveat"]


def aid_view(_: AidAllocation, summary: Summary) -> Iterator[RenderableType]:
    yield from (summary["finding"], "")
    for table in (money_grids.countries(summary), money_grids.rules(summary)):
        yield from terminal.grid(table)
    yield summary["caveat"]


def infections_chart(result: Comparison, summary: Summary) -> Iterator[RenderableType]:
    years = result.years[result.years.year >= summary["compared_from"]]
    running = years.pivot_table("new_infections", "year", "scenario").cumsum()
    traces = [
        Trace(dict(running[row["name"]]), letter, style)
        for (letter, row), style in zip(lettered(summary), cycle(STYLES))
    ]
    yield terminal.title(f"Infections since the start of {summary['compared_from']}")
    yield chart(traces[::-1], words.short_count)
