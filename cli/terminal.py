"""Writing to the terminal: results on standard output, everything else on standard error."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from desim.text import printable

if TYPE_CHECKING:
    from desim.report.grids import Grid

WIDTH = 80


def _console(*, stderr: bool = False) -> Console:
    # Markup is off everywhere, so that a scenario called [bold] is shown as that.
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    console.width = min(console.width, WIDTH) if console.is_terminal else WIDTH
    return console


def can_show(characters: str) -> bool:
    encoding = sys.stdout.encoding or "ascii"
    return characters.encode(encoding, "replace").decode(encoding) == characters


def show(*parts: RenderableType) -> None:
    console = _console()
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    sys.stdout.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))
    sys.stdout.flush()


def write_data(text: str) -> None:
    """CSV or JSON, as the same bytes on every system."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    sys.stdout.write(text)
    sys.stdout.flush()


def tell(message: str) -> None:
    _console(stderr=True).print(Text(printable(message), "yellow"), soft_wrap=True)


def title(text: str) -> Text:
    return Text(printable(text), "bold")


def note(text: str) -> Text:
    return Text(printable(text), "dim")


def table(headers: Iterable[str], left: int = 1) -> Table:
    """A table whose first columns are text, and the rest numbers."""
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        text = index < left
        made.add_column(
            header, justify="left" if text else "right", overflow="fold", no_wrap=not text
        )
    return made


def grid(content: "Grid | None") -> Iterator[RenderableType]:
    if content is None:
        return
    drawn = table(content.headers, content.text_columns)
    for row in content.rows:
        drawn.add_row(
            *(Text.assemble(text, (under and f"\n{under}", "dim")) for text, under in row)
        )
    if content.title:
        yield title(content.title)
    yield drawn
    if content.note:
        yield note(content.note)
    yield ""


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A bar that appears with the first progress, and only on a terminal."""
    bar = Progress(
        label,
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
        console=_console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )
    task = bar.add_task(label, total=1)

    def advance(share: float) -> None:
        bar.start()
        bar.update(task, completed=share)

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
