"""The scenarios that `compare-art` sets against the baseline."""

from collections.abc import Sequence

from desim.errors import InputError
from desim.parameters.scenario import Scenario
from desim.parameters.values import share
from desim.study.plan import Baseline
from desim.text import excerpt

POOR_ADHERENCE = 0.7
ShareLike = float | str


def first_year_to_change(baseline: Baseline) -> int:
    return baseline.model.hiv_arrives


def art_scenarios(
    baseline: Baseline, coverages: Sequence[ShareLike], adherence: ShareLike | None, year: int
) -> list[Scenario]:
    kept_to = None if adherence is None else _share("--adherence", adherence)
    if coverages:
        levels = dict.fromkeys(_share("--coverage", coverage) for coverage in coverages)
        return [_at_coverage(level, kept_to, year) for level in levels]
    poor = POOR_ADHERENCE if kept_to is None else kept_to
    by_budget = {"art.by_budget_from": year}
    return [
        Scenario("What the budget buys", by_budget),
        Scenario(
            f"Budget, {_percent(poor)} adherence", by_budget | {"art.adherence": {year: poor}}
        ),
        Scenario("ART for all", {"art.coverage": {year: 1}, "art.by_budget_from": "never"}),
    ]


def _at_coverage(coverage: float, adherence: float | None, year: int) -> Scenario:
    name = f"{_percent(coverage)} on ART"
    settings = {"art.coverage": {year: coverage}, "art.by_budget_from": "never"}
    if adherence is None:
        return Scenario(name, settings)
    return Scenario(
        f"{name}, {_percent(adherence)} adherence", settings | {"art.adherence": {year: adherence}}
    )


def _percent(value: float) -> str:
    return f"{100 * value:.10g}%"


def _share(option: str, value: ShareLike) -> float:
    try:
        return share(value)
    except ValueError as error:
        raise InputError(f"{option} is {excerpt(value)}, but it {error}.") from None
