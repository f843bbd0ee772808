from typing import Annotated

from .options import FromOption, Shared, option, with_shared_options


@with_shared_options
def allocate(
    shared: Shared,
    budget: Annotated[
        str | None,
        option(
            "--budget",
            "DOLLARS",
            "US$ a year, like 2.5m. [default: about a quarter more than today's ART costs]",
        ),
    ] = None,
    programmes: Annotated[
        list[str] | None,
        option(
            "--programme",
            "NAME[:GROUP]",
            "art, testing, adherence_support, prep, long_acting_prep, condoms, circumcision, "
            "needles or vaccine. Repeatable. [default: all that exist]",
        ),
    ] = None,
    objective: Annotated[
        str, option("--objective", "WHAT", "Avert dalys, infections or deaths. [default: dalys]")
    ] = "dalys",
    from_year: FromOption = None,
) -> None:
    """How is a budget best split?

    Without art among the programmes, the budget comes on top of today's ART. With --model paper, it
    sets ART against vaccination.

    Example: desim allocate --country Malawi --budget 200m
    """
    import desim

    from .study import carry_out
    from .views.comparison import allocation_view

    carry_out(
        shared,
        desim.allocate,
        allocation_view,
        budget=budget,
        programmes=programmes,
        objective=objective,
        from_year=from_year,
    )
