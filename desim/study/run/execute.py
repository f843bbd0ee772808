"""Carrying out plans: here or on a cluster, and saving each replicate as it finishes."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from desim.engine.outcome import Outcome
from desim.engine.replicate import Replicate
from desim.errors import InputError
from desim.study.analyse.precision import replicates_wanted
from desim.study.analyse.tables import Tables, tabulate
from desim.study.plan import sizing
from desim.study.plan.options import Options, whole_number
from desim.study.plan.plan import Plan
from desim.study.plan.reproduce import recipe
from desim.study.run import memory, remote
from desim.study.run.local import MOST_JOBS, run_locally
from desim.study.run.machine import usable_cores
from desim.study.save import saved
from desim.study.save.replicates import SavedReplicates

Record = dict[str, Any]


def execute(
    plan: Plan, command: str, options: Options, own_arguments: Sequence[object] = ()
) -> tuple[Record, Tables]:
    record = plan.record(command) | {"reproduce": recipe(plan, command, options, own_arguments)}
    with running(plan, record, options) as runner:
        runner.announce([plan])
        return runner.finish(plan, record)


@contextmanager
def running(largest: Plan, record: Record, options: Options) -> Iterator["Runner"]:
    """Whatever can be refused is refused here, before any simulating."""
    runner = Runner(options)
    address, executor = options.get("scheduler"), options.get("executor")
    if address is not None and executor is not None:
        raise InputError("Give a scheduler or an executor, and not both.")
    if address is None and executor is None:
        jobs = runner.jobs if largest.precision else min(runner.jobs, largest.replicates)
        runner.jobs = memory.jobs_that_fit(largest, jobs, options.get("jobs") is not None)
    else:
        memory.check_results_fit(largest)
    with ExitStack() as stack:
        if runner.out:
            stack.enter_context(saved.claimed(runner.out, record, options.get("overwrite", False)))
        if address is not None:
            runner.executor = stack.enter_context(remote.connected(str(address), runner.notice))
        elif executor is not None:
            runner.executor = remote.as_executor(executor)
        if runner.out:
            saved.begin(runner.out, record)
        yield runner


class Runner:
    def __init__(self, options: Options) -> None:
        self.jobs = whole_number("jobs", options.get("jobs"), 1, MOST_JOBS, usable_cores())
        self.executor: Executor | None = None
        self.out = None if (out := options.get("out")) is None else Path(out).expanduser()
        self.notice = options.get("on_notice") or (lambda _: None)
        self.person_years = 0
        self._on_progress = options.get("on_progress") or (lambda _: None)
        self._progress = 0.0

    def announce(self, plans: Sequence[Plan]) -> None:
        for warning in plans[-1].warnings:
            self.notice(warning)
        on_each_core = sum(
            sizing.seconds(plan.baseline, plan.parameters, plan.people, plan.until)
            * -(-plan.replicates // self.jobs)
            for plan in plans
        )
        if not self.executor and (slow := sizing.time_notice(on_each_core)):
            self.notice(slow)

    def carry_out(
        self, plan: Plan, progress_at_end: float, outcomes: dict[int, list[Outcome]] | None = None
    ) -> Tables:
        """`outcomes` holds any replicates that are already done, and gains the others."""
        numbers = range(1, plan.replicates + 1)
        kept = self._saved_replicates(plan)
        outcomes = {} if outcomes is None else outcomes
        new = [number for number in numbers if number not in outcomes]
        if found := {number: each for number in new if kept and (each := kept.read(number))}:
            outcomes |= found
            self.notice(f"Replicates already saved in {self.out} are not simulated again.")
        shares_done = dict.fromkeys(outcomes, 1.0)

        def note_progress(replicate: Replicate, share: float) -> None:
            shares_done[replicate.number] = share
            left = 1 - sum(shares_done.values()) / plan.replicates
            self._on_progress(progress_at_end - left * (progress_at_end - self._progress))

        replicates = [plan.replicate(number) for number in numbers if number not in outcomes]
        with closing(
            remote.run_remotely(replicates, self.executor)
            if self.executor
            else run_locally(replicates, self.jobs, note_progress)
        ) as finished:
            for replicate, each in finished:
                outcomes[replicate.number] = each
                if kept:
                    kept.write(replicate.number, each)
                note_progress(replicate, 1)
        self._progress = progress_at_end
        self.person_years += sum(round(o.person_years) for number in new for o in outcomes[number])
        return tabulate([scenario.name for scenario in plan.scenarios], outcomes)

    def finish(self, plan: Plan, record: Record) -> tuple[Record, Tables]:
        """Carry out the last plan, whose tables are the result."""
        outcomes: dict[int, list[Outcome]] = {}
        tables = self.carry_out(plan, 1, outcomes)
        while (wanted := replicates_wanted(record, tables)) > plan.replicates:
            self.notice(f"Going on to {wanted} replicates, for --precision.")
            plan, self._progress = replace(plan, replicates=wanted), 0.0
            memory.check_results_fit(plan)
            tables = self.carry_out(plan, 1, outcomes)
            record = record | {"replicates": wanted, "draws": plan.draws and plan.draws.numbers}
        record = record | {"person_years": self.person_years}
        if self.out and (kept := self._saved_replicates(plan)):
            saved.write(self.out, record, tables)
            kept.remove_all_else()
        return record, tables

    def _saved_replicates(self, plan: Plan) -> SavedReplicates | None:
        return SavedReplicates(self.out, plan.record(command="")) if self.out else None
