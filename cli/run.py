from .options import Shared, with_shared_options


@with_shared_options
def run(shared: Shared) -> None:
    """What happens to this country's epidemic?

    Example: desim run --country Guyana --plot guyana.png
    """
    import desim

    from .study import carry_out
    from .views.run import view

    carry_out(shared, desim.run, view)
