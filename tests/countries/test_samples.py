"""Real downloads. They belong to their publishers, so these tests skip where they are absent."""

from pathlib import Path

import pytest

import desim
from desim.countries.reading.dataset import read_file
from desim.countries.reading.hints import Hints
from tests.validation.experiments import impossible_figures

SAMPLES = Path(__file__).parents[2] / "../shared/samples"
pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the samples are absent")


def sample(pattern):
    [path] = SAMPLES.glob(pattern)
    return path


@pytest.mark.parametrize(
    ("pattern", "indicator", "iso3", "year", "value"),
    [
        ("worldbank/API_SH.DYN*.csv", "prevalence_15_49", "KEN", 2015, 0.05),
        ("worldbank/API_SH.DYN*.xls", "prevalence_15_49", "KEN", 2015, 0.05),
        ("worldbank/API_SH.HIV.ARTC*", "art_coverage", "KEN", 2015, 0.61),
        ("worldbank/antiretroviral*", "art_coverage", "BWA", 2000, 0),
        ("worldbank/P_Data*", "prevalence_15_49", "KEN", 2024, 0.03),
        ("worldbank/P_Data*", "art_coverage", "KEN", 2024, 0.87),
        ("worldbank/sh.dyn*", "prevalence_15_49", "KEN", 2015, 0.047),
        ("unaids/People*", "plhiv", "KEN", 2015, 1_400_000),
        ("unaids/Treatment*", "art_coverage", "KEN", 2015, 0.63),
        ("unaids/*.xlsx", "prevalence_15_49", "THA", 1990, 0.006),
        ("unaids/*.xlsx", "art_coverage", "MEX", 2018, 0.7),
        ("owid/share*", "prevalence_15_49", "KEN", 2015, 0.04788534),
        ("owid/anti*", "art_coverage", "KEN", 2015, 0.63),
        ("who/MDG*", "prevalence_15_49", "KEN", 2016, 0.054),
        ("who/HIV*", "plhiv", "KEN", 2015, 1_500_000),
        ("contest/*", "plhiv", "BWA", 1999, 290_000),
        ("unaids/counts/*", "on_art", "KEN", 2015, 897_644),
        ("unaids/*.xlsx", "new_infections", "THA", 1990, 140_000),
        ("unaids/*.xlsx", "incidence_15_49", "THA", 1990, 0.0045),
        ("worldbank/API_SH.HIV.INCD*", "incidence_15_49", "KEN", 2015, 0.0019),
        ("unaids/*.xlsx", "plhiv:women", "AUS", 2015, 2900),
        ("dhs/*", "prevalence_15_49", "ZMB", 2018, 0.111),
    ],
)
def test_each_sample_gives_its_known_value(pattern, indicator, iso3, year, value):
    assert read_file(sample(pattern)).values[indicator][iso3][year] == value


@pytest.mark.parametrize(
    ("pattern", "iso3", "figures"),
    [
        ("mwi*", "MWI", [0.0927, 937_148, 37_613, 17_665, 549_556]),
        ("france*", "FRA", [0.003228]),
        ("Neth*", "NLD", [0.001985]),
    ],
)
def test_each_spectrum_file_gives_its_known_values(pattern, iso3, figures):
    values = read_file(sample(f"spectrum/{pattern}")).values
    keys = ["prevalence_15_49", "plhiv", "new_infections", "hiv_deaths", "on_art"]
    assert [values[key][iso3][2015] for key in keys[: len(figures)]] == pytest.approx(figures, 1e-3)


@pytest.mark.parametrize("pattern", ["spectrum/Moz*", "unaids/ddf*", "unaids/Estimates*"])
def test_what_holds_no_national_series_is_refused(pattern):
    with pytest.raises(desim.InputError):
        read_file(sample(pattern))


def test_children_are_not_taken_for_all_ages():
    for indicator in (None, "plhiv"):
        values = read_file(sample("worldbank/*0014*"), Hints.checked(indicator)).values
        assert list(values) == ["plhiv:children"]
        assert values["plhiv:children"]["KEN"][2015] == 140_000


def test_spectrum_gives_women_men_and_children():
    values = read_file(sample("spectrum/mwi*")).values
    found = [values[f"plhiv:{group}"]["MWI"][2021] for group in ("women", "men", "children")]
    assert found == pytest.approx([581_571, 333_602, 54_849], abs=1)


@pytest.fixture
def world_bank(tmp_path, monkeypatch):
    monkeypatch.setenv("DESIM_DATA_DIR", str(tmp_path))
    desim.add_data(sample("worldbank/sh.dyn*"), sample("worldbank/antiretroviral*"))


def test_kenya_runs_and_follows_its_curve(world_bank):
    result = desim.run("Kenya", people=1500, replicates=2, until=2025, jobs=1)
    assert result.summary()["fit"]["mean_relative_error"] < 0.1


@pytest.mark.slow
def test_every_country_with_a_series_runs(world_bank):
    desim.add_data(sample("worldbank/P_Data*"))
    countries = desim.list_countries().query("has_hiv_figures").iso3
    assert len(countries) == 151
    for country in countries:
        result = desim.run(country, people=200, replicates=1)
        assert not impossible_figures(result) and result.summary()["key_figures"], country


def test_criticality_in_1999_is_near_the_papers():
    papers = "BWA LSO ZWE SWZ NAM ZAF ZMB MWI CAF DJI MOZ BDI BHS TZA CIV"
    ours = desim.criticality(1999, data=sample("contest/*")).table.iso3
    assert len(ours) >= 108 and ours[0] == "BWA"
    assert ours[:15].isin(papers.split()).sum() >= 11
