import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import desim
from desim import bundled
from desim.countries import names
from desim.countries.country import bundled_histories
from desim.countries.demography import Demography
from desim.countries.series import Indicator, Point, Series


@pytest.mark.parametrize(
    ("typed", "iso3"),
    {
        "Swaziland": "SWZ", "Bahamas, The": "BHS", "the bahamas": "BHS", "cote d'ivoire": "CIV",
        "CÔTE D\u2019IVOIRE": "CIV", "Cote d Ivoire": "CIV", "NA": "NAM", "tza": "TZA",
        " guyana ": "GUY", "Niger": "NER", "Nigeria": "NGA", "Congo": "COG", "Congo, DR": "COD",
        "Congo, Rep.": "COG", "Dem. Rep. of the Congo": "COD", "Korea, South": "KOR",
        "Viet Nam": "VNM", "U.S.A.": "USA", "St. Lucia": "LCA", "Guinea": "GIN", "and": "AND",
        "Guinea Bissau": "GNB", "United Republic of Tanzania": "TZA", "south_africa": "ZAF",
    }.items(),
)  # fmt: skip
def test_names_resolve_as_people_type_them(typed, iso3):
    assert names.find(typed).iso3 == iso3


def test_no_name_or_code_belongs_to_two_places():
    for row in bundled.table("countries.csv"):
        for name in filter(
            None, [row["iso2"], row["iso3"], row["name"], *row["also_known_as"].split("|")]
        ):
            assert names.match(name).iso3 == row["iso3"], name


@pytest.mark.parametrize(
    ("typed", "meant"), [("Guyanna", "Guyana"), ("Botswna", "Botswana"), ("Korea", "South Korea")]
)
def test_a_near_miss_gets_a_suggestion(typed, meant):
    with pytest.raises(desim.InputError, match=f"Did you mean.*{meant}"):
        names.find(typed)


def test_a_country_without_demography_is_not_taken_for_a_slip():
    with pytest.raises(desim.InputError, match="no UN demography for Dominica"):
        names.find("Dominica")


@given(st.text())
def test_any_text_is_found_or_refused(text):
    try:
        assert names.find(text).region
    except desim.InputError as error:
        assert len(str(error)) < 300


def test_all_187_countries_have_sound_demography():
    assert len(names.places()) == 187
    for place in names.places():
        demography = Demography.load(place.iso3)
        assert np.isfinite(demography.populations).all(), place
        assert 0.7 < demography.fertility(2005).sum() < 8, place
        assert 38 < demography.life_expectancy(2005) < 86, place
        before, between, after = (demography.population(year) for year in (2000, 2005, 2010))
        assert 0.85 < between / np.sqrt(before * after) < 1.1, place


def test_the_bundled_figures_are_the_published_ones():
    assert len(bundled_histories()) == 29
    assert bundled_histories()["GUY"][Indicator.PREVALENCE].last[:2] == (2024, 0.016)
    assert bundled_histories()["BWA"][Indicator.ART].at(2010) == 0.49
    botswana = Demography.load("BWA")
    assert [round(botswana.death_rates(year)[0, 37], 3) for year in (1980, 2000)] == [0.004, 0.016]


@given(st.dictionaries(st.integers(1980, 2030), st.integers(0, 1000), min_size=1, max_size=8))
def test_the_curve_through_a_series_never_overshoots(values):
    series = Series(tuple(Point(year, values[year] / 1000, "") for year in sorted(values)))
    curve = series.yearly
    for before, after in zip(series.points, series.points[1:], strict=False):
        between = [curve[year] for year in range(before.year, after.year + 1)]
        assert between in (sorted(between), sorted(between, reverse=True))
    assert all(curve[point.year] == point.value for point in series.points)


def test_no_bundled_point_is_later_than_the_round_it_is_credited_to():
    credited = [
        (row, int(found[1]))
        for row in bundled.table("series.csv")
        if (found := re.match(r"UNAIDS (\d{4}) estimates", row["source"]))
    ]
    assert credited
    assert [row for row, published in credited if int(row["year"]) >= published] == []
