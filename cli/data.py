from pathlib import Path
from typing import Annotated

import typer

from .options import Format, FormatOption, IndicatorOption, UnitOption, option

app = typer.Typer(rich_markup_mode=None, no_args_is_help=True, help="Use newer data, or my own.")


@app.command()
def add(
    files: Annotated[
        list[Path], typer.Argument(help="CSV, TSV, xls, xlsx or zip.", show_default=False)
    ],
    indicator: IndicatorOption = None,
    unit: UnitOption = None,
) -> None:
    """Keep data files for every later run.

    It reads downloads from the World Bank, UNAIDS, WHO and Our World in Data as they come, and a
    plain table with the columns country, year and any of prevalence_15_49, art_coverage, plhiv.
    """
    import desim

    from . import terminal
    from .views.data import added

    terminal.show(*added(desim.add_data(*files, indicator=indicator, unit=unit)))


@app.command("list")
def list_(format: FormatOption = Format.TABLE) -> None:
    """Show the data that have been added."""
    import desim

    from . import terminal
    from .listing import write_rows
    from .views.data import listed

    if format is Format.TABLE:
        terminal.show(*listed(desim.list_data()))
    else:
        write_rows(desim.list_data(), format)


@app.command()
def remove(
    names: Annotated[
        list[str] | None,
        typer.Argument(help="Names or numbers from `desim data list`.", show_default=False),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Remove all added data.")] = False,
) -> None:
    """Forget added data. The files that they came from are not touched."""
    import desim

    from . import terminal

    if everything == bool(names):
        raise desim.InputError("Give names from `desim data list`, or --all.")
    removed = desim.remove_data(*(names or desim.list_data().name.unique()))
    terminal.show(*(f"Removed {name}" for name in removed))


@app.command()
def update(
    server: Annotated[
        str | None, option("--server", "URL", "A mirror of the World Bank's API.")
    ] = None,
) -> None:
    """Download the World Bank's series and add them.

    This is the only command that uses the internet.
    """
    import desim

    from . import terminal
    from .views.data import added

    with terminal.progress_bar("Downloading") as advance:
        table = desim.update_data(server=server, on_progress=advance)
    terminal.show(*added(table))
