"""What earlier releases offered and stored. Add a folder for each new format; never edit one."""

import inspect
import io
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.main import get_command

import desim
from desim.cli.app import app
from desim.parameters.parameters import catalogue
from desim.study.plan.options import Options
from tests.outputs import outputs

RELEASES = sorted(Path(__file__).with_name("releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def offered():
    """Every public name, argument, flag, key and bundled scenario."""
    names = [f"option {name}" for name in Options.__annotations__]
    for name in desim.__all__:
        thing = getattr(desim, name)
        if inspect.isfunction(thing):
            names += [f"{name}({argument})" for argument in inspect.signature(thing).parameters]
        own = set(dir(thing)) - set(dir(ValueError))
        names += [name, *(f"{name}.{member}" for member in own if not member.startswith("_"))]
    commands = dict(get_command(app).commands)
    commands |= {f"data {name}": each for name, each in commands["data"].commands.items()}
    for name, command in commands.items():
        flags = [flag for each in command.params for flag in each.opts if flag.startswith("-")]
        names += [f"desim {name} {flag}".strip() for flag in ["", *flags]]
    return {*names, *catalogue(), *desim.list_scenarios()}


@each_release
def test_all_that_it_offered_is_still_offered(release):
    assert set((release / "offered.txt").read_text().splitlines()) - offered() == set()


@pytest.mark.parametrize(
    "folder",
    [record.parent for release in RELEASES for record in sorted(release.glob("*/run.json"))],
    ids=lambda folder: f"{folder.parent.name}-{folder.name}",
)
def test_its_saved_runs_open_whole(folder):
    result = desim.load(folder)
    for table in folder.glob("*.csv"):
        stored = pd.read_csv(table)
        opened = pd.read_csv(io.StringIO(getattr(result, table.stem).to_csv(index=False)))
        pd.testing.assert_frame_equal(opened[stored.columns], stored)
    assert result.record.items() >= json.loads((folder / "run.json").read_text()).items()
    assert "Eswatini" in result.report() and result.plot().axes


@each_release
def test_its_scenario_file_means_the_same(release):
    table = desim.list_parameters("Guyana", scenario=release / "scenario.toml")
    values = table.set_index("key").value
    assert values["art.coverage"]["2032"] == 0.7 and values["art.adherence"] == 0.85
    assert values["prep.coverage"]["2030"] == 0.4
    assert values["prep.group"] == ["sex_workers", "young_women"]
    assert values["steady.seek_rate"] == [0.1, 0.2] and values["vaccine.year"] == "random"


@each_release
def test_its_added_data_open_and_can_be_added_to(release, tmp_path, monkeypatch):
    shutil.copy(release / "data.json", tmp_path)
    monkeypatch.setenv("DESIM_DATA_DIR", str(tmp_path))
    (tmp_path / "more.csv").write_text("country,year,plhiv\nFiji,2020,1000\n")
    stored = json.loads((release / "data.json").read_text())["datasets"]
    desim.add_data(tmp_path / "more.csv")
    kenya = desim.list_countries().set_index("country").loc["Kenya"]
    assert (kenya.prevalence_15_49, kenya.art_coverage) == (0.04, 0.8)
    assert list(desim.list_data().name.unique()) == [*(each["name"] for each in stored), "more.csv"]
    rewritten = json.loads((tmp_path / "data.json").read_text())["datasets"]
    assert all(old.items() <= new.items() for old, new in zip(stored, rewritten, strict=False))


def test_no_json_key_or_column_is_lost():
    promised = {
        line for each in RELEASES for line in (each / "outputs.txt").read_text().splitlines()
    }
    assert promised - outputs() == set()
