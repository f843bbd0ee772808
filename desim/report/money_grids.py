"""The tables about money: value, sweeps, and splits of a budget."""

from collections.abc import Mapping
from typing import Any

from desim.report import words
from desim.report.grids import Cell, Grid, Row, Summary, change, lettered, with_interval
from desim.study.analyse import cost_effectiveness

_STOPS = {"coverage": "nearly all are reached", "ceilings": "the ceilings"}


def _dollars(value: float | None, low: float | None, high: float | None) -> Cell:
    if value is None:
        return Cell("-")
    ends = (
        ""
        if low is None or high is None
        else f"{words.dollars(low, 2)} to {words.dollars(high, 2)}"
    )
    return Cell(words.dollars(value), ends)


def worth(summary: Summary) -> Grid:
    rows, has_prices = [], False
    for letter, row in lettered(summary):
        standing, benefit = row["cost_effectiveness"], row["net_benefit"]
        each = [row.get(f"cost_per_daly_{part}") for part in ("averted", "low", "high")]
        price = [standing.get(f"break_even_{part}") for part in ("price", "low", "high")]
        has_prices |= price[0] is not None
        rows.append(
            [
                Cell(letter),
                Cell(row["name"]),
                Cell("saves money") if (each[0] or 0) < 0 else _dollars(*each),
                with_interval(benefit["mean"], benefit, say=words.dollars)
                if letter != "A"
                else Cell("-"),
                Cell(f"{row['probability_best']:.0%}"),
                Cell("none") if (price[0] or 0) < 0 else _dollars(*price),
            ]
        )
    headers = ["", "Scenario", "Cost of a\nDALY averted", "Net benefit", "Chance\nof best"]
    note = "Against the baseline. Net benefit is the worth of the DALYs averted, less the cost."
    if has_prices:
        headers.append("Break-even\nprice")
        note += " Below its break-even price, a programme is worth buying."
    title = f"Worth the money, at {words.dollars(summary['threshold'])} a DALY?"
    return Grid(title, headers, [row[: len(headers)] for row in rows], note)


def value_for_money(summary: Summary) -> Grid:
    letters = {row["name"]: letter for letter, row in lettered(summary)}
    cheapest_first = sorted(summary["scenarios"], key=lambda row: row["discounted_cost"]["mean"])
    rows = [
        [
            Cell(letters[row["name"]]),
            Cell(row["name"]),
            change(row, "dalys_averted"),
            change(row, "extra_discounted_cost"),
            _standing(row["cost_effectiveness"], letters),
        ]
        for row in cheapest_first
    ]
    statuses = {row["cost_effectiveness"]["status"] for row in cheapest_first}
    note = "Costs take in savings in ART."
    if cost_effectiveness.DOMINATED in statuses:
        note += " Dominated: another costs no more and does no less."
    if cost_effectiveness.EXTENDED in statuses:
        note += " Extendedly dominated: a dearer one averts DALYs at a lower price."
    if any(row[-1].under.endswith("?") for row in rows):
        note += " ? marks a pair whose DALYs cannot be told apart."
    title = (
        f"Value for money, cheapest first, discounted at {100 * summary['discount_rate']:g}% a year"
    )
    return Grid(title, ["", "Scenario", "DALYs", "Cost", "Each further\nDALY averted"], rows, note)


def _standing(standing: Row, letters: Mapping[str, str]) -> Cell:
    if standing["against"] is None:
        return Cell("cheapest")
    other, status = letters[standing["against"]], standing["status"]
    if status == cost_effectiveness.SAME:
        return Cell(f"same as {other}")
    other += "" if standing["clear"] else " ?"
    if standing["icer"] is not None:
        price = _dollars(*(standing[part] for part in ("icer", "icer_low", "icer_high")))
        return Cell(price.text, f"{price.under}\nagainst {other}".strip())
    extended = status == cost_effectiveness.EXTENDED
    return Cell("dominated", f"{'extendedly, ' * extended}by {other}")


def splits(summary: Summary) -> Grid:
    def verdict(row: Row) -> str:
        if row["best"] or not row["told_from_best"]:
            return "best" if row["best"] else "not told apart"
        return "worse" if row["behind_best"]["mean"] > 0 else "better"

    rows = [
        [
            Cell(str(row["number"])),
            Cell(words.split(row["shares"]), row["label"].removeprefix("best").lstrip(", ")),
            Cell(words.count(row["averted_in_search"]["mean"])),
            with_interval(fresh["mean"], fresh) if (fresh := row["averted"]) else Cell("-"),
            Cell(verdict(row)),
        ]
        for row in summary["splits"]
    ]
    allocation = summary["allocation"]
    groups = [
        f"{words.programme(name)} for {words.group(group)}"
        for name, group in allocation["programmes"].items()
        if group not in (None, "everyone")
    ]
    note = (
        f"The search used {allocation['search_replicates']} replicates, and flatters its winner; "
        "trust the fresh seeds. Those of its splits that were not run again are set against the "
        "best on its own seeds."
    )
    if "vaccine" in allocation["programmes"]:
        note += " Until a vaccine is found, its share goes to ART."
    if groups:
        note += f" Tried: {'; '.join(groups)}."
    title = f"{words.MEASURES[allocation['objective']]} averted by each split"
    headers = ["", "Split", "In the\nsearch", "On fresh\nseeds", "Against\nthe best"]
    return Grid(title[0].upper() + title[1:], headers, rows, note)


def by_budget(summary: Summary) -> Grid | None:
    rows = [
        [
            Cell(words.dollars(row["budget"])),
            Cell(words.split(row["shares"]), _unspent(row)),
            Cell(words.count(row["averted"])),
            Cell(words.count(row["last_million_averts"])),
        ]
        for row in summary["by_budget"]
    ]
    what = words.MEASURES[summary["allocation"]["objective"]]
    headers = ["A year", "Best split", f"{what}\naverted", "By the last\n$1m a year"]
    note = "From the search's curves, and not run again. The last is the rate over the last tenth."
    return Grid("With a smaller or a larger budget", headers, rows, note) if rows else None


def _unspent(row: Row) -> str:
    why = _STOPS.get(row["stopped_by"])
    return f"{words.dollars(row['unspent'])} buys nothing: {why}" if why else ""


def sweep(summary: Summary) -> Grid:
    rows = []
    for row in summary["scenarios"][1:]:
        cells = [
            change(row, name)
            for name in ("infections_averted", "dalys_averted", "extra_discounted_cost")
        ]
        benefit = with_interval(row["net_benefit"]["mean"], row["net_benefit"], say=words.dollars)
        rows.append([Cell(row["name"]), *cells, benefit])
    title = f"Change from the baseline, {summary['compared_from']}-{summary['until']}"
    headers = ["", "Infections", "DALYs", "Cost", "Net benefit"]
    return Grid(title, headers, rows, summary["intervals"], text_columns=1)


def countries(summary: Summary) -> Grid:
    rows = [
        [
            Cell(row["country"]),
            Cell(
                words.split(
                    {name: d / row["dollars"] for name, d in row["programmes"].items() if d}
                )
            ),
            Cell(words.dollars(row["dollars"])),
            with_interval(row["dalys_averted"]["mean"], row["dalys_averted"]),
            Cell(words.count(row["next_million_averts"])),
        ]
        for row in summary["countries"]
    ]
    headers = ["Country", "Spent on", "A year", "DALYs averted", "By the next\n$1m a year"]
    note = "The DALYs are from fresh seeds, with 95% intervals. The last column is from the search."
    return Grid("The best split", headers, rows, note)


def rules(summary: Summary) -> Grid:
    def cells(label: str, row: Mapping[str, Any]) -> list[Cell]:
        gains = (row[name] for name in ("dalys_averted", "infections_averted"))
        return [
            Cell(label),
            *(with_interval(g["mean"], g) for g in gains),
            Cell(words.dollars(row["unspent"])),
        ]

    rows = [cells("so that the last dollar buys the same", summary)]
    rows += [cells(words.RULES[row["name"]], row) for row in summary["alternatives"]]
    headers = ["Shared", "DALYs averted", "Infections\naverted", "Unspent\na year"]
    note = "Under each rule, a country spends its share as well as it can."
    return Grid("Against rules of thumb", headers, rows, note, text_columns=1)
