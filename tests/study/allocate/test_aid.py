import io

import pandas as pd
import pytest

import desim

pytestmark = pytest.mark.xdist_group("aid")
SMALL = {"people": 30, "replicates": 2, "from_year": 1990, "until": 1991, "jobs": 1}
ASKED = {"budget": "2m", "programmes": ["long_acting_prep:higher_risk", "needles"], **SMALL}
COUNTRIES = ["Zimbabwe", "Australia"]


@pytest.fixture(scope="module")
def aid():
    return desim.allocate_aid(COUNTRIES, floor={"AUS": "100k"}, **ASKED)


def test_the_dollars_add_up_and_go_where_hiv_is_but_for_a_floor(aid):
    table, summary = pd.read_csv(io.StringIO(aid.to_csv())), aid.summary()
    ends = ["dalys_averted", "dalys_averted_low", "dalys_averted_high"]
    assert list(table) == ["country", "iso3", "dollars", *ends]
    assert table.dollars.sum() == pytest.approx(2e6) and table.dollars[1] == pytest.approx(1e5)
    assert summary["dalys_averted"]["mean"] == pytest.approx(table.dalys_averted.sum())
    assert [each["name"] for each in summary["alternatives"]] == ["by_plhiv", "by_criticality"]


def test_it_is_saved_drawn_and_reported(aid, tmp_path):
    aid.save(tmp_path)
    loaded = desim.load(tmp_path)
    assert loaded.summary() == aid.summary() and len(loaded.plot().axes) == 2
    assert "desim allocate-aid Zimbabwe Australia" in loaded.report()


@pytest.mark.slow
def test_a_stopped_run_goes_on_to_the_same_result(aid, tmp_path):
    def stop(share):
        if share > 0.8:
            raise KeyboardInterrupt

    asked, notices = {"floor": {"AUS": "100k"}, "out": tmp_path, **ASKED}, []
    with pytest.raises(KeyboardInterrupt):
        desim.allocate_aid(COUNTRIES, on_progress=stop, **asked)
    assert desim.allocate_aid(COUNTRIES, on_notice=notices.append, **asked).to_csv() == aid.to_csv()
    assert any("already saved" in notice for notice in notices)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("Ghana --budget 5m", "from 2 to"),
        ("Ghana GHA --budget 5m", "each once"),
        ("Ghana Mali --budget lots", "2.5m"),
        ("Ghana Mali --budget 5m --floor 3m", "120%"),
        ("Ghana Mali --budget 5m --floor Benin=1m", "not among"),
        ("Ghana Kenya --budget 5m", "no HIV figures"),
        ("Ghana Mali --budget 5m --model paper", "--model"),
    ],
)
def test_bad_options_are_refused(cli, arguments, said):
    assert cli("allocate-aid", *arguments.split()).refused(said)
