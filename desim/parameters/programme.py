"""What every programme has: a coverage over time, a target group, a price, and perhaps a budget."""

from enum import StrEnum
from typing import Annotated, Any

from desim.errors import did_you_mean
from desim.parameters.definition import Section, Sourced, assumed, parameter, times
from desim.parameters.values import DollarsOverTime, ShareOverTime, checked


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


def targets(value: object) -> tuple[Target, ...]:
    """One group or a list of them, with spaces, hyphens or underscores."""
    names = value if isinstance(value, list | tuple) and value else [value]
    written = ["_".join(str(name).lower().replace("-", " ").split()) for name in names]
    written = [name.removesuffix("_drugs") for name in written]
    if unknown := [name for name in written if name not in list(Target)]:
        hint = did_you_mean(unknown[0], list(Target)).replace(" Did you mean", ". Try").rstrip("?")
        raise ValueError(f"must be one of {', '.join(Target)}, or a list of them{hint}")
    return tuple(target for target in Target if target in written)


Targets = Annotated[tuple[Target, ...], checked(targets)]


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
        "Spending on it, which raises its coverage as far as budget.most_coverage",
        "US$ a year, over time",
        realistic=assumed(0),
    )
    price: float

    def first_year(self, name: str) -> int:
        return min(self.coverage.first_year_above(0), self.budget.first_year_above(0))
