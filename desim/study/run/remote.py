"""Running replicates on a Dask cluster, or on any executor that the user brings."""

import logging
import pickle
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import ExitStack, contextmanager
from typing import Any

from desim.engine.outcome import Outcome
from desim.engine.replicate import Replicate
from desim.errors import DesimError, InputError
from desim.study.run.local import Finished, simulate_in_a_worker
from desim.text import excerpt
from desim.version import VERSION

_SECONDS_TO_CONNECT = 10


def as_executor(given: Any) -> Executor:
    """A Dask client offers one."""
    if hasattr(given, "get_executor"):
        given = given.get_executor(pure=False)
    if not isinstance(given, Executor):
        raise InputError("executor must be a concurrent.futures.Executor, or a Dask Client.")
    return given


@contextmanager
def connected(address: str, on_notice: Callable[[str], None]) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it with: pip install "dask[distributed]"'
        ) from None
    with ExitStack() as stack:
        # Dask logs tracebacks of failures that end in one of our own messages.
        log = logging.getLogger("distributed")
        stack.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
        connect: Any = Client
        try:
            client = connect(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise InputError(
                f"No Dask scheduler answers at '{excerpt(address)}'. Start one with "
                "`dask scheduler`, and give the address that it prints, like tcp://host:8786."
            ) from None
        stack.enter_context(client)
        if not client.nthreads():
            on_notice("The cluster has no workers yet. The run will begin when one joins.")
        yield as_executor(client)


def run_remotely(
    replicates: Sequence[Replicate], executor: Executor
) -> Generator[Finished, None, None]:
    """Each replicate with its outcomes, in the order in which they finish."""
    waiting: dict[Future[list[Outcome]], Replicate] = {}
    try:
        for replicate in replicates:
            waiting[executor.submit(simulate, VERSION, pickle.dumps(replicate))] = replicate
        while waiting:
            # A short wait, since Windows notices Ctrl-C only between waits.
            for future in wait(waiting, timeout=0.2, return_when=FIRST_COMPLETED).done:
                yield waiting.pop(future), future.result()
    except DesimError:
        raise
    except (Exception, CancelledError) as error:
        raise DesimError(
            f"The cluster failed ({type(error).__name__}: {excerpt(error, 120)}). Check that it is "
            f"up, and that its workers have desim {VERSION} and enough memory."
        ) from error
    finally:
        for future in waiting:
            future.cancel()


def simulate(version: str, replicate: bytes) -> list[Outcome]:
    """On the cluster. A process of its own keeps Dask's worker free to answer its scheduler."""
    if version != VERSION:
        raise DesimError(f"A worker has desim {VERSION}. Install {version} there, as here.")
    return simulate_in_a_worker(pickle.loads(replicate))
