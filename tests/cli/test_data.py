import json
import warnings
from pathlib import Path

import openpyxl
import pytest

import desim
from desim.countries import store
from desim.study.plan.baseline import Baseline

TINY = ["--people", 100, "--replicates", 1, "--until", 2025]


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    monkeypatch.setenv("DESIM_DATA_DIR", str(tmp_path / "store"))


def table(name, country, values, indicator="prevalence_15_49"):
    rows = "".join(f"{country},{year},{value}\n" for year, value in values.items())
    Path(name).write_text(f"country,year,{indicator}\n{rows}World,2015,0.5\n")
    return name


def test_added_data_are_described_used_credited_and_removed(cli):
    added = cli("data", "add", table("mine.csv", "Kenya", {2000: 0.08, 2020: 0.04}))
    assert all(
        said in added.out
        for said in ("Prevalence", "Kenya", "2000-2020", "Skipped regions", "World")
    )
    for command in (["data", "list"], ["countries"], ["run", "--country", "Kenya", *TINY]):
        assert "mine.csv" in cli(*command).out
    assert json.loads(store.path().read_text())["format_version"] == 3
    assert cli("data", "remove", "min.csv").refused("Did you mean mine.csv")
    assert cli("data", "remove", "mine.csv").code == 0
    assert cli("run", "--country", "Kenya").refused("desim data add")


def test_data_for_one_run_is_not_kept_and_a_count_is_enough(cli):
    cases = table("cases.csv", "Kenya", {2000: 1_500_000, 2020: 1_400_000}, "plhiv")
    ran = cli(
        "run",
        "--country",
        "Kenya",
        "--data",
        cases,
        "--people",
        1500,
        "--replicates",
        1,
        "--until",
        2020,
        "--format",
        "json",
    )
    assert json.loads(ran.out)["fit"]["mean_relative_error"] < 0.15
    assert desim.list_data().empty
    assert cli("run", "--data", cases).refused("no figures for Guyana")


def test_a_failed_add_changes_nothing(cli, monkeypatch):
    cli("data", "add", table("first.csv", "Kenya", {2000: 0.08}))
    before = store.path().read_bytes()
    assert cli(
        "data", "add", table("good.csv", "Peru", {2000: 0.01}), table("bad.csv", "Peru", {2001: 7})
    ).refused("bad.csv")

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    assert "No space left" in cli("data", "add", "good.csv").err
    assert store.path().read_bytes() == before and not list(store.path().parent.glob("*.partial"))


def test_a_file_replaces_its_span_and_leaves_the_other_years(cli):
    desim.add_data(table("mine.csv", "Guyana", {2003: 0.02, 2012: 0.02}))
    desim.add_data(table("mine.csv", "Guyana", {2024: 0.03}))
    points = Baseline.resolve("Guyana", {}).published["prevalence_15_49"].points
    assert {point.year: point.value for point in points} == {
        1990: 0.002, 1995: 0.005, 2000: 0.009, 2003: 0.02, 2012: 0.02, 2015: 0.014,
        2020: 0.015, 2024: 0.03,
    }  # fmt: skip
    assert list(desim.list_data().name) == ["mine.csv", "mine.csv (2)"]


def steepest_rise(country):
    curve = Baseline.resolve(country, {}).curve
    return max(curve.at(year + 1) / curve.at(year) for year in range(2001, 2023)) - 1


def test_neither_a_join_nor_rounding_reads_as_a_burst(cli):
    desim.add_data(table("old.csv", "Kenya", dict.fromkeys(range(1990, 2021), 0.05)))
    desim.add_data(table("new.csv", "Kenya", dict.fromkeys(range(2015, 2025), 0.06)))
    assert steepest_rise("Kenya") < 0.02  # unbent, it is 20% in 2015
    desim.add_data(
        table("low.csv", "Peru", {y: 0.002 if y < 2012 else 0.003 for y in range(1990, 2025)})
    )
    assert steepest_rise("Peru") < 0.08  # as rounded, it is 50% in 2012


@pytest.mark.parametrize(
    ("content", "said"), [("{", "damaged"), ('{"format_version": 4}', "newer desim")]
)
def test_a_store_that_cannot_be_read_is_never_overwritten(cli, content, said):
    store.path().parent.mkdir()
    store.path().write_text(content)
    assert cli("data", "add", table("mine.csv", "Kenya", {2000: 0.08})).refused(said)
    assert store.path().read_text() == content


def test_a_run_warns_of_skipped_rows_that_may_be_for_its_country(tmp_path):
    rows = ["Guyana,2000,0.01", "GUYANNA,2010,0.02", "Caribbean,2010,0.01", "Kenia,2010,0.05"]
    (tmp_path / "mine.csv").write_text("\n".join(["country,year,prevalence_15_49", *rows]))
    result = desim.run(data=tmp_path / "mine.csv", people=50, replicates=1, until=1991, jobs=1)
    (warning,) = [each for each in result.summary()["warnings"] if "skipped" in each]
    assert "'GUYANNA'" in warning and "Guyana" in warning


def test_show_lists_the_points_that_a_run_would_use(cli):
    Path("mine.csv").write_text(
        "country,year,group,prevalence\nGuyana,2019,sex_workers,5%\nGuyana,2019,prisoners,2%\n"
    )
    shown = cli("data", "show", "--country", "Guyana", "--data", "mine.csv", "--format", "csv")
    header, *rows = shown.out.splitlines()
    assert header == "country,indicator,group,year,value,source"
    assert "Guyana,prevalence,sex_workers,2019,0.05,mine.csv" in rows
    assert any(row.startswith("Guyana,prevalence_15_49,all,2024,0.016,") for row in rows)
    assert "prisoners" in shown.err


def test_show_lists_groups_and_marks_bounds(cli):
    Path("mine.csv").write_text(
        "country,year,group,plhiv,hiv_deaths\nKenya,2020,women,880000,\nKenya,2020,children,,<200\n"
    )
    assert "1 value like <0.1 taken as an upper limit" in cli("data", "add", "mine.csv").out
    shown = cli("data", "show", "--country", "Kenya").out
    assert "People living with HIV, women" in shown and "2020: 880,000" in shown
    assert "HIV deaths, children" in shown and "2020: <200" in shown
    rows = cli("data", "show", "--country", "Kenya", "--format", "csv").out.splitlines()
    assert [row.split(",")[1:3] for row in rows[1:]] == [
        ["plhiv", "women"],
        ["hiv_deaths", "children"],
    ]


def test_a_run_says_which_series_it_left_out(cli):
    Path("mine.csv").write_text(
        "Country,Year,HIV prevalence 15-49 (%),HIV prevalence in prisons (%)\nGhana,2015,1.8,3\n"
    )
    assert "prisons" in cli("run", "--country", "Ghana", "--data", "mine.csv", *TINY).err


def test_a_table_without_countries_is_for_the_one_given(cli):
    Path("ours.csv").write_text("year,prevalence_15_49\n2000,0.08\n2020,0.04\n")
    assert cli("data", "add", "ours.csv").refused("--country")
    assert "Kenya" in cli("run", "--country", "Kenya", "--data", "ours.csv", *TINY).out


def test_the_cascade_follows_added_figures(tmp_path):
    """With Malawi's own testing of nearly all mothers, over 70% would be diagnosed."""
    (care := tmp_path / "care.csv").write_text(
        "country,year,diagnosed_share,art_coverage,suppressed_share,mothers_on_art\n"
        "Malawi,2015,0.5,0.4,0.3,0.45\nMalawi,2024,0.7,0.6,0.45,0.65\n"
    )
    groups = desim.run("Malawi", data=care, people=1500, replicates=1, until=2024).groups
    last = groups.query("year == 2024 and group in ('women', 'men', 'children')").sum()
    shares = [last[step] / last.plhiv for step in ("diagnosed", "on_art", "suppressed")]
    assert shares == pytest.approx([0.7, 0.6, 0.45], abs=0.05)


def test_no_warning_of_a_library_reaches_the_user(cli, monkeypatch):
    read = openpyxl.load_workbook

    def warn_and_read(*arguments, **options):
        warnings.warn("Data Validation extension is not supported", stacklevel=1)
        return read(*arguments, **options)

    book = openpyxl.Workbook()
    for row in (["country", "year", "prevalence_15_49"], ["Kenya", 2015, 0.047]):
        book.active.append(row)
    book.save("mine.xlsx")
    monkeypatch.setattr(openpyxl, "load_workbook", warn_and_read)
    with warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("always")
        assert cli("data", "add", "mine.xlsx").code == 0
    assert not shown
