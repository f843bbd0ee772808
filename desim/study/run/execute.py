"""Carrying out plans: here or on a cluster, and saving each replicate as it finishes."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from desim.engine.outcome import Outcome
from desim.engine.replicate import Replicate
from desim.errors import InputError
from desim.study.analyse.tables import Tables, tabulate
from desim.study.plan import sizing
from desim.study.plan.options import Options, whole_number
from desim.study.plan.plan import Plan
from desim.study.plan.reproduce import recipe
from desim.study.run import memory, remote
from desim.study.run.local import MOST_JOBS, run_locally, usable_cores
from desim.study.save import saved
from desim.study.save.replicates import Journal

Record = dict[str, Any]


def execute(
    plan: Plan, command: str, options: Options, own_arguments: Sequence[object] = ()
) -> tuple[Record, Tables]:
    record = plan.record(command) | {"reproduce": recipe(plan, command, options, own_arguments)}
    with workbench(plan, record, options) as bench:
        bench.announce([plan])
        return bench.finish(plan, record)


@contextmanager
def workbench(largest: Plan, record: Record, options: Options) -> Iterator["Workbench"]:
    """Whatever can be refused is refused here, before any simulating."""
    bench = Workbench(options)
    address, executor = options.get("scheduler"), options.get("executor")
    if address is not None and executor is not None:
        raise InputError("Give a scheduler or an executor, and not both.")
    if address is None and executor is None:
        jobs = min(bench.jobs, largest.replicates)
        bench.jobs = memory.jobs_that_fit(largest, jobs, options.get("jobs") is not None)
    else:
        memory.check_results_fit(largest)
    if bench.out:
        saved.check_destination(bench.out, record, options.get("overwrite", False))
    with ExitStack() as stack:
        if address is not None:
            bench.executor = stack.enter_context(remote.connected(str(address), bench.notice))
        elif executor is not None:
            bench.executor = remote.as_executor(executor)
        if bench.out:
            saved.begin(bench.out, record)
        yield bench


class Workbench:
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
            plan.people
            * sizing.person_years(plan.baseline, plan.parameters, plan.until)
            * -(-plan.replicates // self.jobs)
            for plan in plans
        )
        if not self.executor and (slow := sizing.time_notice(on_each_core)):
            self.notice(slow)

    def carry_out(self, plan: Plan, progress_at_end: float) -> Tables:
        numbers = range(1, plan.replicates + 1)
        journal = self._journal(plan)
        outcomes: dict[int, list[Outcome]] = {
            number: found for number in numbers if journal and (found := journal.read(number))
        }
        if outcomes:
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
                if journal:
                    journal.write(replicate.number, each)
                note_progress(replicate, 1)
        self._progress = progress_at_end
        self.person_years += sum(round(o.person_years) for each in outcomes.values() for o in each)
        return tabulate([scenario.name for scenario in plan.scenarios], outcomes)

    def finish(self, plan: Plan, record: Record) -> tuple[Record, Tables]:
        """Carry out the last plan, whose tables are the result."""
        tables = self.carry_out(plan, progress_at_end=1)
        record = record | {"person_years": self.person_years}
        if self.out and (journal := self._journal(plan)):
            saved.write(self.out, record, tables)
            journal.remove_all_else()
        return record, tables

    def _journal(self, plan: Plan) -> Journal | None:
        return Journal(self.out, plan.record(command="")) if self.out else None
