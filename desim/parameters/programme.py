"""What every programme has: a coverage over time, a target group, a price, and perhaps a budget."""

from enum import StrEnum
from typing import Annotated, Any

from desim.parameters.definition import Section, Sourced, assumed, parameter, times
from desim.parameters.values import DollarsOverTime, ShareOverTime, checked, names_of


class Target(StrEnum):
    EVERYONE = "everyone"
    KEY_POPULATIONS = "key_populations"
    """Sex workers, men who have sex with men, and people who inject drugs."""
    SEX_WORKERS = "sex_workers"
    CLIENTS = "clients"
    BETWEEN_MEN = "men_who_have_sex_with_men"
    INJECTS = "people_who_inject"
    YOUNG_WOMEN = "young_women"
    PREGNANT_WOMEN = "pregnant_women"


Targets = Annotated[tuple[Target, ...], checked(names_of(Target))]


def coverage_of(meaning: str) -> Any:
    return parameter(meaning, "share, over time", realistic=assumed(0, "none beyond today's"))


def price_of(meaning: str, price: Sourced) -> Any:
    return parameter(meaning, "US$", realistic=price, otherwise=1, doubt=times(0.6, 1.6))


def target_group() -> Any:
    return parameter(
        f"Whom it is for: {', '.join(Target)}, or a list of them",
        "group",
        realistic=assumed("everyone"),
        otherwise="everyone",
    )


class Programme(Section):
    coverage: ShareOverTime
    group: Targets = target_group()
    budget: DollarsOverTime = parameter(
        "Spending on it, which raises coverage within budget.most_growth and most_coverage",
        "US$ a year, over time",
        realistic=assumed(0),
    )
    price: float

    def first_year(self, name: str) -> int:
        return min(self.coverage.first_year_above(0), self.budget.first_year_above(0))
