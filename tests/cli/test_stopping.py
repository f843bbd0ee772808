"""Ctrl-C, deaths and closed pipes. Only processes that the test itself started are signalled."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil
import pytest

from tests.outputs import printed
from tests.support import files_in, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="sends POSIX signals")
DESIM = [sys.executable, "-m", "desim"]
PAPER = ["--model", "paper", "--country", "Botswana", "--jobs", "2"]
LONG = ["run", *PAPER, "--people", "20000"]
SHORT = ["compare", "vaccine-2015", *PAPER, "--people", "300", "--until", "2018"]
SHORT += ["--replicates", "2", "--format", "csv"]


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def workers_of(pid):
    found = []
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children():
            found += [child] * ("--process-name" in child.cmdline())
    return found


@contextmanager
def started(arguments, **options):
    with subprocess.Popen(
        [*DESIM, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
        **options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def running():
    with started(LONG) as process:
        wait_for(lambda: len(workers_of(process.pid)) == 2)
        workers = workers_of(process.pid)
        wait_for(lambda: all(each.cpu_times().user > 0.05 for each in workers))
        yield process, workers


def test_ctrl_c_stops_every_worker_and_prints_no_traceback(running):
    process, workers = running
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130 and not any(map(is_running, workers))


def test_workers_do_not_outlive_a_killed_command(running):
    process, workers = running
    process.kill()
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert wait_for(lambda: not any(map(is_running, workers)))


@pytest.fixture(scope="module")
def undisturbed():
    return printed(" ".join(SHORT), "--jobs", "1")


@pytest.mark.xdist_group("undisturbed")
@pytest.mark.parametrize("victim", ["worker", "its copy"])
def test_a_killed_workers_replicate_is_tried_again_to_the_same_bytes(undisturbed, victim):
    with started(SHORT) as process:
        worker = wait_for(lambda: workers_of(process.pid))[0]
        (worker if victim == "worker" else wait_for(worker.children)[0]).kill()
        out, errors = process.communicate(timeout=90)
    assert out == undisturbed and "Traceback" not in errors


def test_a_worker_that_dies_every_time_gives_the_cause(running):
    process, _ = running

    def kill_its_workers():
        for worker in workers_of(process.pid):
            with suppress(psutil.NoSuchProcess):
                worker.kill()
        return process.poll() is not None

    wait_for(kill_its_workers)
    errors = process.communicate()[1]
    assert "died 3 times" in errors and "memory" in errors and "Traceback" not in errors
    assert process.returncode == 1


@pytest.mark.xdist_group("undisturbed")
def test_what_python_prints_as_it_starts_stays_out_of_the_workers_results(undisturbed, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', flush=True)")
    with started(SHORT, env=os.environ | {"PYTHONPATH": str(tmp_path)}) as process:
        assert process.communicate(timeout=90)[0] == "Welcome\n" + undisturbed


@pytest.mark.parametrize(
    ("arguments", "closed"),
    [
        ("params", "stdout"),
        ("params --format csv", "both"),
        ("--help", "stdout"),
        ("run --seed x", "stderr"),
    ],
)
def test_a_reader_that_has_gone_causes_no_traceback(arguments, closed):
    reading, writing = os.pipe()
    os.close(reading)
    streams = {
        name: writing if closed in (name, "both") else subprocess.PIPE
        for name in ("stdout", "stderr")
    }
    ran = subprocess.run([*DESIM, *arguments.split()], **streams)
    os.close(writing)
    assert ran.returncode in (0, 1, 2) and b"BrokenPipe" not in (ran.stderr or b"")


def test_after_a_kill_the_same_command_gives_the_same_bytes(cli, tmp_path):
    study = ["run", "--model", "paper", "--people", "200", "--until", "2012", "--replicates", "8"]
    with subprocess.Popen([*DESIM, *study, "--out", "killed"]) as process:
        wait_for(lambda: list(tmp_path.glob("killed/replicates/*-*.json")))
        process.kill()
    assert "already saved" in cli(*study, "--out", "killed").err
    cli(*study, "--out", "whole", "--jobs", 1)
    assert files_in(tmp_path / "killed") == files_in(tmp_path / "whole")
