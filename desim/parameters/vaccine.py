"""Parameters of vaccines."""

from typing import Annotated, Literal

from desim.countries.demography import FIRST_YEAR, LAST_YEAR
from desim.parameters import from_country
from desim.parameters.definition import MUDD, Section, Sourced, duke, parameter
from desim.parameters.from_country import as_published
from desim.parameters.values import (
    Price,
    Share,
    Span,
    checked,
    number,
    or_never,
    or_random,
    share,
    span,
)

Date = float | Literal["random"] | None
_date, _delay = number(FIRST_YEAR, LAST_YEAR + 50), number(0, 100)


def _inner_share(value: object) -> float:
    return number(0.001, 0.999)(share(value))


class Vaccine(Section):
    year: Annotated[Date, checked(or_never(or_random(_date)))] = parameter(
        'When a vaccine is found: a year, "random" or "never"', "year", paper=duke("never")
    )
    random_years: Annotated[Span, checked(span(_date))] = parameter(
        "A random date falls evenly between these, one for each replicate",
        "years",
        paper=duke([2015, 2048.333]),
    )
    efficacy: Share = parameter("Protection that a vaccine gives", "share", paper=duke(1))
    child_ceiling: Share = parameter(
        "Children whom the roll-out reaches in the end",
        "share",
        paper=as_published("child_vaccine_ceiling", from_country.child_vaccine_ceiling),
    )
    adult_ceiling: Share = parameter(
        "Adults whom the roll-out reaches in the end",
        "share",
        paper=as_published("adult_vaccine_ceiling", from_country.figure("tetanus_coverage")),
    )
    after_one_year: Annotated[float, checked(_inner_share)] = parameter(
        "Part of the ceiling reached after one year", "share", paper=duke(0.1)
    )
    after_ten_years: Annotated[float, checked(_inner_share)] = parameter(
        "Part of the ceiling reached after ten years", "share", paper=duke(0.95)
    )
    price: Price = parameter("One course: three doses", "US$", paper=Sourced(2.25, MUDD))
    second_after: Annotated[Span | None, checked(or_never(span(_delay)))] = parameter(
        "From the first vaccine to one against the resistant strain, drawn for each replicate",
        "years",
        paper=duke([0, 33.333]),
    )

    def first_year(self) -> int:
        if self.year is None:
            return LAST_YEAR + 1
        return int(self.random_years.low if self.year == "random" else self.year)
