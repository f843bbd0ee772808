"""Nothing is lost, and nothing is simulated twice."""

import errno
import os
from pathlib import Path

import pytest

import desim
from desim.engine.replicate import Replicate
from desim.study.plan.baseline import Baseline
from desim.study.plan.sizing import usual_people
from desim.study.run import machine
from tests.support import files_in

SMALL = {"model": "paper", "people": 60, "until": 2010, "jobs": 1, "replicates": 4}


def compare(**options):
    return desim.compare("vaccine-2015", "Botswana", **SMALL | options)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    compare(out=(folder := tmp_path_factory.mktemp("whole")))
    return files_in(folder)


@pytest.fixture
def simulated(monkeypatch):
    numbers, simulate = [], Replicate.simulate
    monkeypatch.setattr(
        Replicate,
        "simulate",
        lambda self, *rest: numbers.append(self.number) or simulate(self, *rest),
    )
    return numbers


def interrupted(folder, **options):
    def ctrl_c(share):
        if share > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(out=folder, on_progress=ctrl_c, **options)


def test_after_ctrl_c_it_goes_on_and_gives_the_same_bytes(whole, simulated, tmp_path):
    interrupted(tmp_path)
    with pytest.raises(desim.InputError, match="not finished"):
        desim.load(tmp_path)
    with pytest.raises(desim.InputError, match="differs in its seed"):
        compare(out=tmp_path, seed=2)
    compare(out=tmp_path)
    assert simulated == [1, 2, 3, 3, 4] and files_in(tmp_path) == whole


@pytest.mark.parametrize("writes", range(10))
def test_a_disk_that_fills_at_any_write_loses_nothing(whole, tmp_path, monkeypatch, writes):
    room = iter(range(writes))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(desim.DesimError, match="No space left"):
        patch.setattr(os, "fsync", fsync)
        compare(out=tmp_path)
    compare(out=tmp_path)
    assert files_in(tmp_path) == whole


@pytest.mark.parametrize("uncertainty", [False, True])
def test_more_replicates_add_to_a_run_and_fewer_are_refused(simulated, tmp_path, uncertainty):
    compare(out=tmp_path / "grown", replicates=2, uncertainty=uncertainty)
    compare(out=tmp_path / "grown", uncertainty=uncertainty)
    assert simulated == [1, 2, 3, 4]
    compare(out=tmp_path / "at once", uncertainty=uncertainty)
    assert files_in(tmp_path / "grown") == files_in(tmp_path / "at once")
    with pytest.raises(desim.InputError, match="with 4 replicates"):
        compare(out=tmp_path / "grown", replicates=3, uncertainty=uncertainty)


def test_a_damaged_replicate_is_simulated_again(whole, simulated, tmp_path):
    compare(out=tmp_path)
    next(tmp_path.glob("replicates/*-2.json")).write_text('[{"years": [')
    compare(out=tmp_path)
    assert simulated == [1, 2, 3, 4, 2] and files_in(tmp_path) == whole


def test_a_run_that_is_being_overwritten_stays_whole_until_the_new_one_is(whole, tmp_path):
    earlier = compare(out=tmp_path, seed=2)
    (tmp_path / "notes.txt").write_text("mine")
    interrupted(tmp_path, overwrite=True)
    assert desim.load(tmp_path).summary() == earlier.summary()
    compare(out=tmp_path, overwrite=True)
    assert files_in(tmp_path) == whole | {"notes.txt": b"mine"}


def test_a_run_that_cannot_fit_in_memory_is_refused_beforehand(cli, monkeypatch):
    monkeypatch.setattr(machine, "free_memory", lambda: 2e9)
    monkeypatch.setattr("desim.study.run.execute.run_locally", lambda *_: pytest.fail("it ran"))
    usual = usual_people(Baseline.resolve("Guyana", {}))
    alone = ["--replicates", 1, "--out", "big"]
    assert cli("run", "--people", 200 * usual, *alone).refused("GB", "fewer --people")
    assert cli("run", "--people", 50 * usual, "--jobs", 8).refused("fewer --jobs")
    assert cli("run", "--replicates", 10_000).refused("fewer --replicates")
    assert not list(Path().iterdir())


def test_a_sample_gives_the_same_bytes_when_resumed_and_on_workers(tmp_path):
    def sample(folder, **options):
        pause = desim.Scenario("pause", {"interruption": {"from": "1991-04", "months": 6}})
        small = {"people": 100, "until": 1992, "fit_until": 1990, "replicates": 3, "jobs": 1}
        settings = {"art.coverage": {1988: 0.4}}
        desim.compare(pause, "Eswatini", settings=settings, out=folder, **small | options)
        return files_in(folder)

    sample(tmp_path / "resumed", replicates=1)
    assert sample(tmp_path / "resumed", jobs=2) == sample(tmp_path / "at once")
