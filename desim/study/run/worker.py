"""A worker process: it reads replicates on standard input and answers on standard output."""

import os
import pickle
import sys
from typing import BinaryIO

from desim.study.run.shared_past import simulate_sharing_the_past

PROGRESS, DONE, FAILED = "progress", "done", "failed"


def serve(requests: BinaryIO, answers: BinaryIO) -> None:
    def answer(kind: str, content: object) -> None:
        pickle.dump((kind, content), answers)
        answers.flush()

    while True:
        replicate = pickle.load(requests)
        try:
            answer(
                DONE, simulate_sharing_the_past(replicate, lambda share: answer(PROGRESS, share))
            )
        except Exception as error:
            answer(FAILED, error)


if __name__ == "__main__":
    try:
        serve(sys.stdin.buffer, sys.stdout.buffer)
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)  # whoever asked has gone
