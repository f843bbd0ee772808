"""Ctrl-C, and a worker that dies. Only processes that the test itself started are signalled."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import files_in, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")
LONG = ["run", "--model", "paper", "--country", "Botswana", "--people", "20000", "--jobs", "2"]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.fixture
def running():
    command = [sys.executable, "-m", "desim", *LONG]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        wait_for(lambda: len(children.read_text().split()) == 2)
        time.sleep(0.1)
        yield process, [int(pid) for pid in children.read_text().split()]
        process.kill()


def test_ctrl_c_stops_every_worker_and_prints_no_traceback(running):
    process, workers = running
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130 and not any(map(is_running, workers))


def test_a_worker_that_dies_gives_an_error_and_no_hang(running):
    process, workers = running
    os.kill(workers[0], signal.SIGKILL)
    assert "died" in process.communicate(timeout=60)[1]
    assert process.returncode == 1 and not any(map(is_running, workers))


def test_workers_do_not_outlive_a_killed_command(running):
    process, workers = running
    process.kill()
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert wait_for(lambda: not any(map(is_running, workers)))


def test_after_a_kill_the_same_command_gives_the_same_bytes(cli, tmp_path):
    study = ["run", "--model", "paper", "--people", "200", "--until", "2012", "--replicates", "8"]
    with subprocess.Popen([sys.executable, "-m", "desim", *study, "--out", "killed"]) as process:
        wait_for(lambda: list(tmp_path.glob("killed/replicates/*-*.json")))
        process.kill()
    assert "already saved" in cli(*study, "--out", "killed").err
    cli(*study, "--out", "whole", "--jobs", 1)
    assert files_in(tmp_path / "killed") == files_in(tmp_path / "whole")
