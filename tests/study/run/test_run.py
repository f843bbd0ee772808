import json
import subprocess
import sys

import pandas as pd
import pytest

import desim

SMALL = {"model": "paper", "people": 100, "until": 2015, "settings": {"hiv.initial_share": 0.1}}
COLUMNS = (
    "scenario,replicate,year,population,births,deaths,net_migration,plhiv,prevalence_15_49,"
    "new_infections,child_infections,hiv_deaths,on_art,resistant,vaccinated,orphans,cost"
)
TABLES = ["years", "ages", "infections", "details"]


@pytest.fixture(scope="module")
def result():
    return desim.run("Guyana", replicates=3, jobs=1, **SMALL)


def test_the_table_of_years_keeps_its_contract(result):
    years = result.years
    assert ",".join(years.columns) == COLUMNS
    assert list(years.year) == list(range(2005, 2016)) * 3
    change = years.groupby("replicate").population.diff()
    assert (change == years.births - years.deaths + years.net_migration)[years.year > 2005].all()
    assert years.population[years.year == 2005].tolist() == pytest.approx([760_000] * 3, rel=0.02)


def test_ages_add_up_to_the_years(result):
    summed = result.ages.groupby(["replicate", "year"])[["population", "plhiv"]].sum()
    assert (summed.to_numpy() == result.years[["population", "plhiv"]].to_numpy()).all()


def test_a_replicate_is_the_same_whatever_the_number_of_replicates(result):
    fewer = desim.run("Guyana", replicates=2, jobs=1, **SMALL).years
    pd.testing.assert_frame_equal(fewer, result.years[result.years.replicate <= 2])
    assert not desim.run("Guyana", replicates=2, jobs=1, seed=2, **SMALL).years.equals(fewer)


def test_an_unguarded_script_gives_the_same_bytes_on_workers(result, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import desim, multiprocessing\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print('ran')\n"
        f"desim.run('Guyana', replicates=3, jobs=2, **{SMALL!r}).save('there')\n"
    )
    ran = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("ran\n", "")
    result.save(tmp_path / "here")
    for path in (tmp_path / "here").iterdir():
        assert path.read_bytes() == (tmp_path / "there" / path.name).read_bytes()


def test_a_saved_run_opens_whole(result, tmp_path):
    result.save(tmp_path)
    loaded = desim.load(tmp_path)
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(result, name))
    assert loaded.summary() == result.summary()
    assert loaded.record["scenarios"][0]["parameters"]["hiv.initial_share"] == 0.1


def test_a_run_without_hiv_is_counted_warned_of_and_saved(tmp_path):
    options = SMALL | {"settings": {"hiv.initial_share": 0}}
    desim.run("Tonga", replicates=2, jobs=1, out=tmp_path, **options)
    summary = desim.load(tmp_path).summary()
    assert summary["died_out"] == 2 and len(summary["warnings"]) == 2


@pytest.mark.parametrize(
    ("file", "content", "said"),
    [
        ("run.json", "{", "damaged"),
        ("run.json", "[]", "damaged"),
        ("run.json", json.dumps({"format_version": 99}), "newer desim"),
        ("years.csv", "", "damaged"),
        ("years.csv", COLUMNS, "damaged"),
        ("ages.csv", "a,b\n1,2\n", "damaged"),
    ],
)
def test_a_damaged_run_is_refused(result, tmp_path, file, content, said):
    result.save(tmp_path)
    (tmp_path / file).write_text(content)
    with pytest.raises(desim.InputError, match=said):
        desim.load(tmp_path)


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("years.csv", "baseline,2,2010,", "baseline,2,2010,#N/A", "population is '#N/A"),
        ("years.csv", "baseline,2,2010,", "baseline,2,2009,", "missing or repeated"),
        ("years.csv", "hiv_deaths", "HIV deaths", "no column hiv_deaths"),
        ("ages.csv", ",", ";", "no column scenario"),
        ("infections.csv", "casual", "Casual", "route is 'Casual'"),
        ("run.json", '"fitted"', '"fited"', "does not describe"),
    ],
)
def test_an_edited_run_is_refused_by_file_and_cause(result, tmp_path, file, old, new, said):
    result.save(tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(desim.InputError, match=f"{file} is damaged.*{said}"):
        desim.load(tmp_path)


def test_progress_moves_within_a_replicate():
    shares = []
    desim.run("Tonga", replicates=1, on_progress=shares.append, **SMALL)
    assert len(shares) > 10 and shares == sorted(shares) and shares[-1] == 1


def test_a_misspelt_option_is_not_ignored():
    with pytest.raises(TypeError, match="Did you mean replicates"):
        desim.run("Tonga", replicate=2)


def test_the_public_names_exist_and_are_documented():
    assert all(getattr(desim, name).__doc__ for name in desim.__all__)
