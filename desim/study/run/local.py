"""Running replicates on this machine's cores.

The workers are plain subprocesses, because `multiprocessing` on Windows and macOS runs the user's
script again in each one, and fails in a script without a `__main__` guard.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue
from typing import Any

from desim.engine.outcome import Outcome
from desim.engine.replicate import Replicate
from desim.errors import DesimError
from desim.study.run.worker import DONE, FAILED, PROGRESS

MOST_JOBS = 1024
Finished = tuple[Replicate, list[Outcome]]
OnProgress = Callable[[Replicate, float], None]


def usable_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(
    replicates: Sequence[Replicate], jobs: int, on_progress: OnProgress
) -> Generator[Finished, None, None]:
    """Each replicate with its outcomes, in the order in which they finish."""
    jobs = min(jobs, len(replicates))
    # Only a worker can share the scenarios' past, and that repays starting one.
    if jobs <= 1 and not any(
        len(each.scenarios) > 1 and each.people >= 1000 for each in replicates
    ):
        for replicate in replicates:
            yield replicate, replicate.simulate(lambda share: on_progress(replicate, share))  # noqa: B023
    else:
        yield from _on_workers(replicates, jobs, on_progress)


def simulate_in_a_worker(replicate: Replicate) -> list[Outcome]:
    [(_, outcomes)] = _on_workers([replicate], 1, lambda *_: None)
    return outcomes


def _on_workers(
    replicates: Sequence[Replicate], jobs: int, on_progress: OnProgress
) -> Generator[Finished, None, None]:
    waiting = iter(replicates)
    news: SimpleQueue[tuple[_Worker, str, Any]] = SimpleQueue()
    with ExitStack() as stack:
        workers = [stack.enter_context(_Worker(news)) for _ in range(jobs)]
        for worker in workers:
            worker.begin(next(waiting))
        for _ in replicates:
            while (message := _next_message(news))[1] == PROGRESS:
                on_progress(message[0].replicate, message[2])
            worker, kind, content = message
            if kind == FAILED:
                raise content
            finished = worker.replicate
            if following := next(waiting, None):
                worker.begin(following)
            yield finished, content


def _next_message(news: SimpleQueue[tuple["_Worker", str, Any]]) -> tuple["_Worker", str, Any]:
    while True:
        with suppress(Empty):  # Windows notices Ctrl-C only between waits
            return news.get(timeout=0.2)


class _Worker:
    replicate: Replicate

    def __init__(self, news: SimpleQueue[tuple["_Worker", str, Any]]) -> None:
        self._news = news
        self._listener: threading.Thread | None = None
        search_path = os.pathsep.join(os.path.abspath(path) for path in sys.path)  # noqa: PTH100
        # In a process group of its own, a worker never sees Ctrl-C: it is stopped from here.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "desim.study.run.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def __enter__(self) -> "_Worker":
        return self

    def __exit__(self, *_: object) -> None:
        if sys.platform == "win32":
            self._process.kill()
        else:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        if self._listener:
            self._listener.join()
        with suppress(OSError), self._process:
            pass  # closes its pipes and waits for it

    def begin(self, replicate: Replicate) -> None:
        self.replicate = replicate
        self._listener = threading.Thread(target=self._converse, daemon=True)
        self._listener.start()

    def _converse(self) -> None:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        kind = PROGRESS
        try:
            pickle.dump(self.replicate, requests)
            requests.flush()
            while kind not in (DONE, FAILED):
                kind, content = pickle.load(answers)
                self._news.put((self, kind, content))
        except (EOFError, OSError, pickle.UnpicklingError):
            died = DesimError(
                f"The worker for replicate {self.replicate.number} died, perhaps for lack of "
                "memory. Try fewer --jobs or fewer --people."
            )
            self._news.put((self, FAILED, died))
