"""Warnings about a plan: what a user should know before reading its results."""

from collections.abc import Iterator, Sequence

from desim.countries.country import Country
from desim.parameters.parameters import Parameters

FEWEST_FIRST_CASES = 5
FEWEST_PLACES = 5


def before_running(country: Country, scenarios: Sequence[Parameters], people: int) -> Iterator[str]:
    first_cases = people * scenarios[0].hiv.initial_share
    if first_cases < FEWEST_FIRST_CASES:
        yield (
            f"Only about {first_cases:.1f} of {people:,} people have HIV at first, "
            "so chance decides when it spreads. More --people would steady that."
        )
    for parameters in scenarios:
        if year := parameters.art.by_budget_from:
            places = parameters.budget.dollars_in(year) / parameters.art.price_in(year)
            in_sample = places * people / country.demography.population(year)
            if in_sample < FEWEST_PLACES:
                yield (
                    f"The budget of {year} buys only about {in_sample:.1f} places among "
                    f"{people:,} people, and a part of a place goes unspent. Use more --people."
                )
                break
