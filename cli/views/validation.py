from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import RenderableType

from desim.report import words
from desim.results import Validation

from .. import terminal
from .run import fitted_chart


def view(result: Validation, summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    say = words.sayer(summary["fit"]["indicator"])
    table = terminal.table(["Year", "Published", "Model", "Its error", "Trend", "Its error"])
    for check in summary["checks"]:
        cells = [say(check["published"], 3)]
        for method in ("model", "trend"):
            error = check[f"{method}_error"]
            cells += [say(check[method], 3), "-" if error is None else f"{error:+.0%}"]
        table.add_row(str(check["year"]), *cells)
    yield from (summary["finding"], "", table, "")
    yield from fitted_chart(result, summary)
    yield from ("", summary["caveat"])
