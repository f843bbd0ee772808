"""What runs inside a worker process."""

import os
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

from desim.engine.core.outcome import Outcome
from desim.engine.replicate import Replicate
from desim.study.run.shared_past import simulate_sharing_the_past

_to_parent: Connection


def begin(to_parent: Connection) -> None:
    global _to_parent
    _to_parent = to_parent
    threading.Thread(target=_end_with_parent, daemon=True).start()


def simulate(replicate: Replicate) -> list[Outcome]:
    return simulate_sharing_the_past(replicate, _to_parent.send)


def _end_with_parent() -> None:
    """The parent never writes, so the wait ends only when it has gone. It holds no lock."""
    with suppress(EOFError, OSError):
        _to_parent.recv()
    os._exit(0)
