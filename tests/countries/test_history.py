"""How datasets are kept, and laid over the bundled series."""

import json

import pytest

from desim import InputError
from desim.countries import store
from desim.countries.history import history_of
from desim.countries.reading.dataset import read_content
from desim.countries.reading.hints import Hints
from tests.countries.test_spectrum import results, spectrum

MALAWI = spectrum(results(people_of_each_age=110_000), country=454)


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    monkeypatch.setenv("DESIM_DATA_DIR", str(tmp_path))


def dataset(content, name="mine.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_content(content, name, name, Hints.checked(**options))


def marks(series):
    return [(point.year, point.value, point.below, point.layer) for point in series.points]


def test_the_bundled_counts_keep_their_bounds():
    guyana = history_of("GUY", [])
    assert marks(guyana["hiv_deaths"])[-2:] == [(2020, 250, True, 0), (2024, 100, True, 0)]
    assert marks(guyana["plhiv:women"]) == [(2024, 5200, False, 0)]
    assert marks(history_of("IND", [])["plhiv"]) == [(2024, 2_600_000, False, 0)]


def test_bounds_and_spectrum_files_are_known_again_after_the_store():
    added = [
        dataset("country,year,hiv_deaths,prevalence_15_49\nFiji,2010,<200,<0.1%\nFiji,2020,210,"),
        dataset(MALAWI, "renamed.zip"),
    ]
    store.add(added)
    kept = store.datasets()
    assert json.loads(store.path().read_text())["format_version"] == 3
    assert [each.values for each in kept] == [each.values for each in added]
    assert [each.is_spectrum for each in kept] == [False, True]
    fiji = history_of("FJI", kept)
    assert marks(fiji["hiv_deaths"]) == [(2010, 100, True, 1), (2020, 210, False, 1)]
    assert marks(fiji["prevalence_15_49"]) == [(2010, 0.0005, True, 1)]


def test_a_stored_bound_with_no_value_is_damage():
    stored = {"name": "a", "values": {}, "below": {"plhiv": {"FJI": [2010]}}, "spectrum": False}
    store.path().write_text(json.dumps({"format_version": 3, "datasets": [stored]}))
    with pytest.raises(InputError, match="damaged"):
        store.datasets()


def test_format_2_tells_a_spectrum_file_by_its_name_and_stays_so_when_added_to():
    names = ["a.PJNZ", "a.pjnz (2)", "a.pjnz.csv"]
    listed = [{"name": name, "values": {"plhiv": {"MWI": {"2015": 9e5}}}} for name in names]
    store.path().write_text(json.dumps({"format_version": 2, "datasets": listed}))
    store.add([dataset("country,year,plhiv\nFiji,2020,1000")])
    assert [each.is_spectrum for each in store.datasets()] == [True, True, False, False]


def test_whos_bound_is_read_from_its_displayed_value():
    found = dataset(
        "IndicatorCode,Location,Period,FactValueNumericPrefix,FactValueNumeric,Value\n"
        "HIV_0000000006,Fiji,2020,<,100,<100 [<100 - <200]"
    )
    assert marks(history_of("FJI", [found])["hiv_deaths"]) == [(2020, 50, True, 1)]


@pytest.mark.parametrize(
    ("older", "newer", "bend"), [("400", "800", 2), ("<800", "800", 1), ("400", "<1600", 1)]
)
def test_no_release_is_bent_by_a_bound(older, newer, bend):
    old = dataset(f"country,year,hiv_deaths\nPeru,2010,300\nPeru,2015,{older}", "old.csv")
    new = dataset(f"country,year,hiv_deaths\nPeru,2015,{newer}", "new.csv")
    first, last = history_of("PER", [old, new])["hiv_deaths"].joined.points
    assert first.value == pytest.approx(300 * bend ** (10 / 15))
    assert (first.layer, last.layer, last.below) == (1, 2, newer.startswith("<"))


def test_a_groups_counts_give_its_coverage_unless_one_is_a_bound():
    cases = dataset(
        "country,year,group,plhiv\nPeru,2015,women,20000\nPeru,2020,women,22000\n"
        "Peru,2015,children,<1000\nPeru,2015,all,<90000"
    )
    treated = dataset(
        "country,year,group,on_art\nPeru,2015,women,12000\nPeru,2020,women,<20000\n"
        "Peru,2015,children,400\nPeru,2015,men,25000\nPeru,2015,all,37400"
    )
    history = history_of("PER", [cases, treated])
    coverage = {key: marks(each) for key, each in history.items() if key.startswith("art_")}
    assert coverage == {"art_coverage:women": [(2015, 0.6, False, 2)]}


EARLIER = (
    "country,year,group,incidence_15_49,on_art,prevalence\nMalawi,2022,all,0.002,900000,\n"
    "Malawi,2022,women,,,0.1\nMalawi,2022,sex_workers,,,0.5"
)


def test_a_spectrum_file_drops_every_other_rounds_estimates():
    history = history_of("MWI", [dataset(EARLIER), file := dataset(MALAWI, "ours.pjnz")])
    kept = {"prevalence:sex_workers", "circumcised_share", "vaccine_coverage"}
    assert set(history) == {*file.values, *kept}
    assert {history[key].sources() for key in file.values} == {"ours.pjnz (2010-2017)"}


def test_a_spectrum_file_leaves_other_countries_and_later_files_alone():
    later = dataset("country,year,plhiv\nMalawi,2022,1400000")
    datasets = [dataset(MALAWI, "ours.pjnz"), later]
    assert history_of("ZMB", datasets) == history_of("ZMB", [])
    assert (
        history_of("MWI", datasets)["plhiv"].sources() == "ours.pjnz (2010-2017); mine.csv (2022)"
    )


def test_one_series_of_a_spectrum_file_replaces_only_that_series():
    history = history_of("MWI", [dataset(MALAWI, "ours.pjnz", indicator="plhiv")])
    assert history["plhiv"].sources() == "ours.pjnz (2010-2017)"
    assert {key for key, each in history_of("MWI", []).items() if history[key] != each} == {"plhiv"}
