"""Carrying out an allocation: a search on its own seeds, and then its best splits on fresh ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from desim.parameters.scenario import Scenario
from desim.study.allocate.budget import ART, YearlyBudget
from desim.study.allocate.split_search import MOST_IN_A_ROUND, Measured, Search, Trial
from desim.study.analyse.allocation import split_name
from desim.study.analyse.comparison import difference, totals
from desim.study.analyse.tables import Tables
from desim.study.plan.baseline import BASELINE
from desim.study.plan.options import Options
from desim.study.plan.plan import Plan
from desim.study.plan.reproduce import recipe
from desim.study.run.execute import Record, running

OBJECTIVES = {
    "dalys": "dalys_averted",
    "infections": "infections_averted",
    "deaths": "hiv_deaths_averted",
}
USUAL_REPLICATES = 8
_FINALISTS = 3
_PROGRESS_AFTER_ROUND = {1: 0.28, 2: 0.48, 3: 0.66}
_HIGH_SPENDING = 0.8
_SEARCH_SEEDS = 2**63  # above any seed that a user can give


def allocate(
    plan: Plan, money: YearlyBudget, objective: str, options: Options
) -> tuple[Record, Tables]:
    searching = replace(
        plan, seed=plan.seed + _SEARCH_SEEDS, replicates=max(plan.replicates // 2, 2)
    )
    asked = {
        "allocation": {
            "budget": money.dollars,
            "from": money.from_year,
            "objective": OBJECTIVES[objective],
            "programmes": money.groups,
            "search_replicates": searching.replicates,
        },
        "reproduce": recipe(
            plan, "allocate", options, [*money.arguments(), "--objective", objective]
        ),
    }
    typical = money.settings({name: 100 // len(money.groups) for name in money.groups})
    a_round = _trying(searching, [typical] * min(len(money.groups) + 1, MOST_IN_A_ROUND))
    the_final = _trying(plan, [typical] * (_FINALISTS + 1))

    with running(the_final, plan.record("allocate") | asked, options) as runner:
        runner.announce([a_round] * len(_PROGRESS_AFTER_ROUND) + [the_final])

        def measure(round: int, settings: Sequence[Mapping[str, Any]]) -> list[Measured]:
            tried = _trying(searching, settings)
            tables = runner.carry_out(tried, _PROGRESS_AFTER_ROUND[round])
            return _measured(tried, tables, money, OBJECTIVES[objective])

        search = Search(money, measure)
        finalists = search.run()[:_FINALISTS]
        finalists += [t for t in search.trials if t.split == {ART: 100} and t not in finalists]
        final = plan.with_scenarios(
            [Scenario(split_name(t.number), money.settings(t.split)) for t in finalists]
        )
        found = {"compared_from": money.from_year, "search": list(map(_as_record, search.trials))}
        return runner.finish(final, final.record("allocate") | asked | found)


def _trying(plan: Plan, settings: Sequence[Mapping[str, Any]]) -> Plan:
    return plan.with_scenarios([Scenario(str(n), each) for n, each in enumerate(settings)])


def _measured(plan: Plan, tables: Tables, money: YearlyBudget, objective: str) -> list[Measured]:
    sums = totals(tables, money.from_year, plan.parameters[0].burden.discount_rate)
    details = tables.details[tables.details.year >= money.from_year]
    yearly = details.groupby(["scenario", "year"]).mean()

    def high_spending(scenario: str, programme: str) -> float:
        by_year = yearly[f"{programme}_cost"][scenario]
        return float(by_year[by_year > 0].quantile(_HIGH_SPENDING)) if by_year.any() else 0.0

    return [
        Measured(
            difference(sums, objective, scenario.name, BASELINE).round(4).tolist(),
            {programme: high_spending(scenario.name, programme) for programme in money.groups},
        )
        for scenario in plan.scenarios[1:]
    ]


def _as_record(trial: Trial) -> dict[str, Any]:
    return {
        "split": trial.number,
        "round": trial.round,
        "shares": {name: percent / 100 for name, percent in trial.split.items()},
        "averted": trial.measured.averted,
    }
