from collections.abc import Iterator
from string import ascii_uppercase

from rich.console import RenderableType

from desim.api.equation_results import Solution
from desim.report import words

from .. import terminal
from ..charts import STYLES, Trace, chart


def view(solution: Solution) -> Iterator[RenderableType]:
    summary, until = solution.summary(), solution.years.year.max()
    yield terminal.title(f"{solution.country}: the {solution.model} model, ages 15-49, to {until}")
    yield "Fitted: " + ", ".join(f"{name}={value:.3g}" for name, value in solution.fitted.items())
    errors = (f"{error:.1%} in {what}" for what, error in solution.errors.items())
    yield from (f"Mean error over 1990-2005: {' and '.join(errors)}", "")

    costed = "cost" in solution.years
    headers = ["", "Scenario", f"Infected\nin {until}", "Share", "Peak\nyear"]
    table = terminal.table(
        headers + costed * ["Population", "Cost since\n2006", "Of the\nbudget"], left=2
    )
    traces = []
    for letter, style, row in zip(ascii_uppercase, STYLES, summary["scenarios"], strict=False):
        alive = row.get("population", row["susceptible"] + row["infected"])
        cells = [
            words.count(row["infected"]),
            words.percent(row["infected"] / max(alive, 1), 2),
            str(row["peak_year"]),
        ]
        if money := row.get("totals_since_2006"):
            of_budget = f"{money['cost'] / money['budget']:.0%}" if money["budget"] else "-"
            cells += [words.count(alive), words.dollars(money["cost"]), of_budget]
        table.add_row(letter, row["scenario"], *cells)
        years = solution.years[solution.years.scenario == row["scenario"]]
        traces.append(Trace(dict(zip(years.year, years.infected, strict=True)), letter, style))
    yield table
    if money := summary["scenarios"][0].get("totals_since_2006"):
        budget, aid, advanced = (
            words.dollars(money[name]) for name in ("budget", "world_aid", "cost_of_advanced_cases")
        )
        yield terminal.note(
            f"From 2006, the paper's funding curves give the country {budget}, and the world {aid} "
            f"of aid. Treating only the unchecked epidemic's advanced cases would cost {advanced}."
        )
    data = Trace(dict(solution.cases), "o", "bold", joined=False)
    yield from ("", terminal.title("People living with HIV   ") + terminal.note("o data"))
    yield chart([*reversed(traces), data], words.short_count)
    yield "\nThis reproduces a 2006 model in which behaviour never changes. It is not a forecast."
