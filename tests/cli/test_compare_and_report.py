import csv
import io
import json
import shlex
from base64 import b64decode
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import desim
from tests.support import files_in

SMALL = shlex.split("--country Eswatini --people 30 --replicates 2 --until 2028 --jobs 1")
EARLY = [*SMALL, "--until", 1995, "--fit-until", 1990]
HOSTILE = ["<script>alert(1)</script>", "[bold]x[/nope]", "=1+1", "$\\frac$ {{ 7 * 7 }}"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.addresses = [], [], []
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text.strip())

    @property
    def command(self):
        return next(text for text in self.texts if text.startswith("desim "))


def test_the_bundled_scenarios_are_compared_in_the_order_given_within_80_columns(cli):
    names = ["funding-cut", "95-95-95", "long-acting-prep", "vaccine-2035", "sex-workers-first"]
    ran = cli("compare", *names, *SMALL, "--out", "run", "--plot", "plot.png")
    assert ran.code == 0 and max(map(len, ran.out.splitlines())) <= 80
    assert all(word in ran.out for word in ("New orphans", "DALYs", "discounted at 3%", "cheapest"))
    years = desim.load("run").years
    assert list(years.scenario.unique())[1:] == [desim.list_scenarios()[n].name for n in names]
    on_art = years.pivot_table("on_art", "year", "scenario")
    assert on_art["Funding cut"][2027] < 0.7 * on_art.baseline[2027]
    assert on_art["Funding cut"][2026] == on_art.baseline[2026]


def test_hostile_names_stay_text_in_the_terminal_the_tables_and_the_page(cli):
    for number, name in enumerate(HOSTILE):
        text = f"name = {json.dumps(name)}\ndescription = {json.dumps(name)}\nvaccine.year = 1994"
        Path(f"{number}.toml").write_text(text)
    arguments = ["compare", *(f"{n}.toml" for n in range(len(HOSTILE))), *EARLY, "--out", "run"]
    assert all(name in cli(*arguments).out for name in HOSTILE)
    tables = [path.read_text() for path in Path("run").glob("*.csv")]
    for table in [*tables, cli(*arguments, "--format", "csv").out]:
        assert {row[0] for row in csv.reader(io.StringIO(table)) if "1+1" in row[0]} == {"'=1+1"}
    assert list(desim.load("run").years.scenario.unique())[1:] == HOSTILE

    assert cli("report", "run").code == 0
    page = Page("run/report.html")
    assert "script" not in page.tags and set(HOSTILE) <= set(page.texts)
    assert all(address.startswith("data:image/svg+xml;base64,") for address in page.addresses)
    pictures = [ElementTree.fromstring(b64decode(a.split(",")[1])) for a in page.addresses]
    assert set(HOSTILE) <= {text for picture in pictures for text in picture.itertext()}


@pytest.mark.parametrize(
    "arguments",
    [
        "run --set 'art.coverage={2030=\"50%\"}' --scenario mine.toml --fit-until 2015 --seed 7 "
        "--replicates 1",
        "run --model paper --set hiv.initial_share=0",
        "compare mine.toml --uncertainty --data mine.csv --replicates 1 --until 2020",
        pytest.param("validate", marks=pytest.mark.slow),
        pytest.param("compare-art --coverage 50% --adherence 0.8", marks=pytest.mark.slow),
        pytest.param("sweep mine.toml --vary art.coverage=0.2,30%", marks=pytest.mark.slow),
        pytest.param(
            "allocate --programme art --programme prep:clients,young_women --budget 1.5m "
            "--until 2026 --floor prep=10%",
            marks=pytest.mark.slow,
        ),
    ],
    ids=lambda arguments: arguments.split()[0],
)
def test_the_page_has_each_part_and_its_command_makes_the_same_run(cli, tmp_path, arguments):
    Path("mine.toml").write_text('name = "Mine"\n[art]\ncoverage = { 2020 = "0.9 x baseline" }')
    Path("mine.csv").write_text("country,year,art_coverage\nEswatini,2024,0.8\n")
    command, *own = shlex.split(arguments)
    assert cli(command, *SMALL, *own, "--out", "first").code == 0
    assert cli("report", "first", "--out", "page.html").code == 0
    page = Page("page.html")
    parts = ["In figures", "Who is infected", "Who infects whom", "Assumptions and sources"]
    assert [text for text in page.texts if text in parts] == parts
    assert ("Value for money" in page.texts) == (command not in ("run", "validate"))

    for name, text in desim.load("first").record["reproduce"]["files"].items():
        assert text.strip() in page.texts
        Path(name).write_text(text)
    assert cli(*shlex.split(page.command)[1:], "--jobs", 1, "--out", "second").code == 0
    first, second = files_in(tmp_path / "first"), files_in(tmp_path / "second")
    assert all(first[name] == second[name] for name in first if name.endswith(".csv"))


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("compare", "desim scenarios"),
        ("compare funding-cut funding-cut", "Two scenarios"),
        ("compare rate.toml", "Give it to --set"),
        ("report nowhere", "no saved run"),
        ("report rate.toml", "no saved run"),
    ],
)
def test_bad_input_is_refused(cli, arguments, said):
    Path("rate.toml").write_text("burden.discount_rate = 0.05")
    assert cli(*arguments.split()).refused(said)
