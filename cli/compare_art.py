from typing import Annotated

from .options import FromOption, Shared, option, with_shared_options


@with_shared_options
def compare_art(
    shared: Shared,
    coverage: Annotated[
        list[str] | None,
        option(
            "--coverage", "SHARE", "A share on ART, like 0.9 or 90%. Repeatable: a scenario each."
        ),
    ] = None,
    adherence: Annotated[
        str | None, option("--adherence", "SHARE", "The adherence in those scenarios.")
    ] = None,
    from_year: FromOption = None,
) -> None:
    """What does more, less or worse-kept ART change?

    With no --coverage, it compares the scenarios that a planner would ask for first.

    Example: desim compare-art --coverage 50% --coverage 95%
    """
    import desim

    from .study import carry_out
    from .views.comparison import art_view

    carry_out(
        shared,
        desim.compare_art,
        art_view,
        coverage=coverage,
        adherence=adherence,
        from_year=from_year,
    )
