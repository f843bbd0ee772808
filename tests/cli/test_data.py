import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import desim
from desim.countries import download, store
from desim.countries.reading.labels import WORLD_BANK_CODES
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
    assert json.loads(store.path().read_text())["format_version"] == 1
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
    ("content", "said"), [("{", "damaged"), ('{"format_version": 2}', "newer desim")]
)
def test_a_store_that_cannot_be_read_is_never_overwritten(cli, content, said):
    store.path().parent.mkdir()
    store.path().write_text(content)
    assert cli("data", "add", table("mine.csv", "Kenya", {2000: 0.08})).refused(said)
    assert store.path().read_text() == content


@pytest.fixture
def bank(monkeypatch):
    """A World Bank on loopback. Put misbehaviours in its `first` list."""

    class Bank(BaseHTTPRequestHandler):
        def do_GET(self):
            code = self.path.split("/")[-1].partition("?")[0]
            status, missing = 200, 0
            body = f"Country Code,Indicator Code,2015\nKEN,{code},5\n".encode()
            match server.first.pop(0) if server.first else None:
                case int(status):
                    pass
                case "page":
                    body = b"<html>Down for maintenance</html>"
                case "cut":
                    missing = 10
                case "silent":
                    done.wait(5)
                    return
            self.send_response(status)
            self.send_header("Content-Length", str(len(body) + missing))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    done = threading.Event()
    with ThreadingHTTPServer(("127.0.0.1", 0), Bank) as server:
        server.first = []
        monkeypatch.setenv("DESIM_WORLD_BANK_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "PAUSES_BEFORE_RETRYING", (0, 0))
        monkeypatch.setattr(download, "TIMEOUT_SECONDS", 0.5)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        done.set()
        server.shutdown()


@pytest.mark.parametrize("first", [[], [503, "cut"], ["silent"]])
def test_update_adds_every_series_and_retries(cli, bank, first):
    bank.first += first
    assert "Added World Bank" in cli("data", "update").out
    assert set(desim.list_data().indicator) == set(WORLD_BANK_CODES.values())


@pytest.mark.parametrize(
    ("first", "said"), [([None, "page"], "error page"), ([404], "404"), ([500] * 3, "500")]
)
def test_a_failed_update_says_why_and_changes_nothing(cli, bank, first, said):
    bank.first += first
    ran = cli("data", "update")
    assert ran.code == 1 and said in ran.err and desim.list_data().empty


def test_update_asks_whether_one_is_offline(cli, bank):
    with socket.socket() as ours:  # bound here, and not listening
        ours.bind(("127.0.0.1", 0))
        ran = cli("data", "update", "--server", f"http://127.0.0.1:{ours.getsockname()[1]}")
    assert ran.code == 1 and "offline" in ran.err


def test_a_run_warns_of_skipped_rows_that_may_be_for_its_country(tmp_path):
    rows = ["Guyana,2000,0.01", "GUYANNA,2010,0.02", "Caribbean,2010,0.01", "Kenia,2010,0.05"]
    (tmp_path / "mine.csv").write_text("\n".join(["country,year,prevalence_15_49", *rows]))
    result = desim.run(data=tmp_path / "mine.csv", people=50, replicates=1, until=1991, jobs=1)
    (warning,) = [each for each in result.summary()["warnings"] if "skipped" in each]
    assert "'GUYANNA'" in warning and "Guyana" in warning
