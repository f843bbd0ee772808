"""Spectrum's files, on an invented one in the real layout."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import desim
from desim import InputError
from tests.countries.test_reading import read, zipped

YEARS = range(2010, 2020)


def block(tag, rows):
    """`rows` gives a value for every year, by row below the tag."""
    lines = [
        ",,," + ",".join([str(rows[n])] * len(YEARS)) if n in rows else ",a label"
        for n in range(1, max(rows) + 1)
    ]
    return [f"<{tag}>", *lines, "<End>"]


def results(people_of_each_age=240_000):
    ages = range(3, 165)
    return "\n".join(
        [
            *block("FirstYear MV2", {2: YEARS[0]}),
            *block("FinalYear MV2", {2: YEARS[-1]}),
            *block("ValidDate MV", {2: 43_200}),  # in 2018
            *block("BigPop MV3", dict.fromkeys(ages, people_of_each_age)),
            *block("HIVBySingleAge MV2", {n: 6000 if n < 84 else 12_000 for n in ages}),
            *block("HIV MV", {2: 1_458_000}),
            *block("NewInfections MV", {2: 60_000, 5: 5000, 8: 0, 11: 0}),
            *block("OnART MV", {2: 729_000}),
            *block("AIDSDeaths MV2", {3: 14_000, 21: 16_000}),
        ]
    )


def spectrum(dp=None, country=800):
    about = "\n".join(block("Projection Parameters", {2: country}))
    return zipped({"ours.PJN": about, "ours.DP": dp or results()})


def test_it_gives_its_country_and_each_series():
    found = read(spectrum(), "ours.PJNZ")
    assert {key: each["UGA"][2015] for key, each in found.items()} == {
        "prevalence_15_49": 0.0375, "plhiv": 1_458_000, "art_coverage": 0.5, "on_art": 729_000,
        "new_infections": 60_000, "child_infections": 5000, "hiv_deaths": 30_000,
        "prevalence:young_women": 0.05,
    }  # fmt: skip


@pytest.mark.parametrize(("asked", "last"), [(None, 2017), (2014, 2014), (2030, 2019)])
def test_its_projections_are_not_taken_for_data(asked, last):
    assert max(read(spectrum(), "ours.PJNZ", last_year=asked)["plhiv"]["UGA"]) == last


def test_a_run_takes_its_country_from_the_file_and_says_its_last_year(cli):
    Path("ours.pjnz").write_bytes(spectrum())
    ran = cli("run", "--data", "ours.pjnz", "--people", 200, "--replicates", 1, "--until", 2020)
    assert ran.out.startswith("Uganda") and "2017" in ran.err and "--last-year" in ran.err
    with pytest.raises(InputError, match="no figures for Ghana"):
        desim.run("Ghana", data="ours.pjnz")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (spectrum(results(people_of_each_age=30_000)), "province"),
        (spectrum(results().replace("<HIV MV>", "<HIV MV9>")), "<HIV MV9>"),
        (spectrum(results().replace("1458000", "many")), "damaged block <HIV MV>"),
        (spectrum(country=999), "999"),
        (zipped({"notes.txt": ""}), "Spectrum"),
        (spectrum()[:200], "damaged"),
    ],
    ids=range(6),
)
def test_what_cannot_be_used_is_refused_by_name(content, said):
    with pytest.raises(InputError, match=said):
        read(content, "ours.PJNZ")


LINES = results().split("\n")
DAMAGE = [
    "",
    "<End>",
    "<HIV MV>",
    ",,,nan",
    ",,,1e400",
    ",,,-5",
    ",,,0",
    '"',
    "\0",
    ",,," + "9," * 20,
]


@given(st.dictionaries(st.integers(0, len(LINES) - 1), st.sampled_from(DAMAGE), max_size=3))
def test_a_damaged_file_is_refused_or_gives_possible_figures(changes):
    content = spectrum("\n".join(changes.get(n, line) for n, line in enumerate(LINES)))
    try:
        found = read(content, "ours.PJNZ")
    except InputError as error:
        assert str(error).startswith("ours.PJNZ")
    else:
        assert all(0 <= share <= 0.6 for share in found["prevalence_15_49"]["UGA"].values())
