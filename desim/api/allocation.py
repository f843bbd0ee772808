"""Splitting a budget."""

from collections.abc import Iterable
from typing import Unpack

from desim.api.results import Allocation
from desim.errors import InputError
from desim.study.allocate import rounds
from desim.study.allocate.budget import YearlyBudget
from desim.study.plan.art_scenarios import first_year_to_change
from desim.study.plan.baseline import Baseline
from desim.study.plan.options import Options
from desim.study.plan.plan import make_plan
from desim.text import excerpt


def allocate(
    country: str | None = None,
    *,
    budget: float | str | None = None,
    programmes: str | Iterable[str] | None = None,
    objective: str = "dalys",
    from_year: int | None = None,
    **options: Unpack[Options],
) -> Allocation:
    """Split a yearly budget among programmes. It takes the options of `run` too.

    Args:
        budget: US dollars a year. If left out, about a quarter more than today's ART costs; in the
            paper model, the paper's own budget.
        programmes: Names like "art" or "prep:sex_workers"; all if left out. Without "art", the
            budget comes on top of the baseline's ART.
        objective: What to avert most of: "dalys", "infections" or "deaths".
        from_year: The budget's first year; the first after the data if left out.
    """
    baseline, aim = Baseline.resolve(country, options), str(objective).strip().lower()
    if aim not in rounds.OBJECTIVES:
        raise InputError(f"--objective is {excerpt(objective)}. Use dalys, infections or deaths.")
    if options.get("replicates") is None:
        options["replicates"] = rounds.USUAL_REPLICATES * (4 if options.get("uncertainty") else 1)
    plan = make_plan(baseline, [], options)
    names = [programmes] if isinstance(programmes, str) else list(programmes or [])
    money = YearlyBudget.of(
        baseline, budget, names, first_year_to_change(baseline, from_year, plan.until)
    )
    return Allocation(*rounds.allocate(plan, money, aim, options))
