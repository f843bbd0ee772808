from pathlib import Path
from typing import Annotated

from typer import Argument

from .options import option


def report(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="A folder that --out wrote.", show_default=False)
    ],
    out: Annotated[
        Path | None, option("--out", "FILE", "Where to write it. [default: DIR/report.html]")
    ] = None,
) -> None:
    """Make one HTML page from a saved run, comparison or allocation.

    Example: desim run --out guyana && desim report guyana
    """
    import desim

    from . import terminal

    file = out or folder / "report.html"
    desim.load(folder).report(file)
    terminal.show(terminal.title(f"Saved {file}"))
