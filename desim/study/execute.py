"""Carrying out a plan."""

from contextlib import closing
from pathlib import Path
from typing import Any

from desim.engine.replicate import Replicate
from desim.study import saved
from desim.study.local import MOST_JOBS, run_locally, usable_cores
from desim.study.options import Options, whole_number
from desim.study.plan import Plan
from desim.study.sizing import time_notice
from desim.study.tables import Tables, tabulate


def execute(plan: Plan, command: str, options: Options) -> tuple[dict[str, Any], Tables]:
    jobs = whole_number("jobs", options.get("jobs"), 1, MOST_JOBS, usable_cores())
    record = plan.record(command)
    out = None if (given := options.get("out")) is None else Path(given).expanduser()
    if out:
        saved.check_destination(out, record, options.get("overwrite", False))
    if on_notice := options.get("on_notice"):
        for warning in plan.warnings:
            on_notice(warning)
        if slow := time_notice(
            plan.baseline, plan.parameters, plan.people, plan.until, plan.replicates, jobs
        ):
            on_notice(slow)

    shares_done: dict[int, float] = {}

    def note_progress(replicate: Replicate, share: float) -> None:
        shares_done[replicate.number] = share
        if on_progress := options.get("on_progress"):
            on_progress(sum(shares_done.values()) / plan.replicates)

    replicates = [plan.replicate(number) for number in range(1, plan.replicates + 1)]
    with closing(run_locally(replicates, jobs, note_progress)) as finished:
        outcomes = {replicate.number: each for replicate, each in finished}

    lived = (outcome.person_years for number in sorted(outcomes) for outcome in outcomes[number])
    record["person_years"] = round(sum(lived))
    tables = tabulate([scenario.name for scenario in plan.scenarios], outcomes)
    if out:
        saved.write(out, record, tables)
    return record, tables
