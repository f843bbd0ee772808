"""One HTML page that needs no other file, no script and no network."""

import shlex
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
import pandas as pd

from desim.engine.people import Group, Route
from desim.parameters.definition import ASSUMED
from desim.parameters.parameters import catalogue
from desim.parameters.values import as_toml, as_toml_lines
from desim.report import canvas, comparison_plot, grids, money_plots, run_plot, words
from desim.report.finding import fit_note
from desim.report.grids import Cell, Grid, Summary
from desim.study.analyse.tables import Tables
from desim.study.plan.baseline import BASELINE

Record = Mapping[str, Any]
_TITLES = {
    "run": "the course of the epidemic",
    "validate": "the model on years that it has not seen",
    "compare": "options compared",
    "compare-art": "what treatment would change",
    "allocate": "how to split the budget",
}


class Picture(NamedTuple):
    description: str
    address: str


def page(record: Record, tables: Tables, summary: Summary) -> str:
    folder = files("desim.report")
    templates = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    baseline = tables.years[tables.years.scenario == BASELINE]
    fit, compared = summary["fit"], "scenarios" in summary
    since = record["compared_from"] if compared else int(baseline.year.min())
    ages_in = min(fit["until"], record["until"]) if fit else record["until"]
    return templates.from_string((folder / "page.html").read_text("utf-8")).render(
        style=(folder / "page.css").read_text("utf-8"),
        title=f"HIV in {summary['country']}: {_TITLES[record['command']]}",
        method=words.method(summary),
        summary=summary,
        record=record,
        headline=list(_headline(summary)),
        splits=[_picture(f, summary) for f in (money_plots.split_shares, money_plots.split_gains)]
        if "splits" in summary
        else [],
        fit=fit and _picture(run_plot.fit_to_data, record, baseline),
        fit_note=fit and fit_note(fit),
        curves=list(_curves(record, tables, compared)),
        spread=list(_who_infects_whom(tables.infections, since)),
        ages=_picture(run_plot.prevalence_by_age, tables.ages, ages_in),
        plane=compared and _picture(money_plots.cost_effectiveness_plane, record, tables, summary),
        value=compared and grids.value_for_money(summary),
        drivers=grids.drivers(summary),
        labels=words.LABELS,
        series_label=words.series_label,
        settings={
            each["name"]: "\n".join(as_toml_lines(each["set"])) for each in record["scenarios"]
        },
        parameters=_parameters(record),
        assumed=sum(source.startswith(ASSUMED) for source in record["sources"].values()),
        command=shlex.join(["desim", *record["reproduce"]["arguments"]]),
    )


def _picture(draw: Callable[..., None], *arguments: object) -> Picture:
    figure, [axes] = canvas.panels(1, 1)
    draw(axes, *arguments)
    content = b64encode(canvas.render(figure, "svg", real_text=True)).decode()
    return Picture(axes.get_title("left"), f"data:image/svg+xml;base64,{content}")


def _headline(summary: Summary) -> Iterator[Grid]:
    if "key_figures" in summary:
        yield grids.key_figures(summary)
    if "checks" in summary:
        yield grids.checks(summary)
    if "splits" in summary:
        yield grids.splits(summary)
    if "scenarios" in summary:
        health = (
            "infections_averted",
            "hiv_deaths_averted",
            "orphans_averted",
            "life_years_gained",
        )
        yield grids.changes(summary, *health)
        yield grids.resistance_and_cost(summary)
    if "checks" not in summary and (care := grids.cascade(summary)):
        yield care


def _curves(record: Record, tables: Tables, compared: bool) -> Iterator[Picture]:
    years = comparison_plot.yearly(tables)
    if compared:
        for column in filter(years.__contains__, comparison_plot.PANELS):
            yield _picture(comparison_plot.scenario_curves, record, years, column)
    else:
        yield _picture(run_plot.infections_and_deaths, record, years)
        yield _picture(run_plot.cases_and_patients, record, years)
        if not tables.groups.empty:
            yield _picture(run_plot.care_cascade, record, tables)
            yield _picture(run_plot.incidence, record, tables)


def _who_infects_whom(infections: pd.DataFrame, since: int) -> Iterator[Grid]:
    found = infections[(infections.scenario == BASELINE) & (infections.time >= since)]
    if found.empty:
        return
    note = f"Shares of the baseline's {len(found):,} simulated infections from {since} on."
    sources = found.source_group.fillna(Route.OUTSIDE.value)
    for title, heading, labels, order in (
        ("By group", "From", sources, [*Group, Route.OUTSIDE]),
        ("By route", "Route", found.route, list(Route)),
    ):
        shares = pd.crosstab(labels, found.person_group, found.weight, aggfunc="sum", margins=True)
        shares = shares.fillna(0) / found.weight.sum()
        infected = [name for name in [*map(str, Group), "All"] if name in shares.columns]
        rows = [
            [Cell(words.LABELS.get(name, name)), *(_share(shares[to][name]) for to in infected)]
            for name in [*map(str, order), "All"]
            if name in shares.index
        ]
        headers = [f"To {words.LABELS.get(name, name).lower()}" for name in infected]
        yield Grid(title, [heading, *headers], rows, note, text_columns=1)


def _share(share: float) -> Cell:
    return Cell(words.whole_percent(share) if share else "-")


def _parameters(record: Record) -> Grid:
    rows, ranges = [], record["uncertainty"] or {}
    for key, value in record["scenarios"][0]["parameters"].items():
        entry, drawn = catalogue().get(key), ranges.get(key)
        meaning = f"{entry.about.meaning} ({entry.about.unit})" if entry else ""
        doubt = f"drawn from {words.doubt(**drawn)}" if drawn else ""
        rows.append([Cell(key, meaning), Cell(as_toml(value), doubt), Cell(record["sources"][key])])
    return Grid("", ["Parameter", "Value", "Source"], rows, text_columns=3)
