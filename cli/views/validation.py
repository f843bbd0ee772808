from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import RenderableType

from desim.api.results import Validation
from desim.report import grids

from .. import terminal
from .run import fitted_chart


def view(result: Validation, summary: Mapping[str, Any]) -> Iterator[RenderableType]:
    yield from (summary["use"], "", summary["finding"], "", *terminal.grid(grids.checks(summary)))
    yield from terminal.grid(grids.against_published(summary))
    yield from fitted_chart(result, summary)
    yield from ("", summary["caveat"])
