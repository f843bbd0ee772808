from .options import Shared, with_shared_options


@with_shared_options
def validate(shared: Shared) -> None:
    """How far can I trust it for this country?

    It fits to an earlier year (--fit-until, about nine years before the data end), predicts the
    rest, and shows the error beside that of extending the trend. Then it sets the model beside
    every series that desim holds for the country, and says which were fitted.

    Example: desim validate --country Botswana
    """
    import desim

    from .study import carry_out
    from .views.validation import view

    carry_out(shared, desim.validate, view)
