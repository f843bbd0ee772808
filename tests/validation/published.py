"""UNAIDS's estimates and surveys for all countries, where at hand. They are never committed."""

import os
from functools import cache
from pathlib import Path

import pandas as pd

import desim
from desim.countries import names
from desim.countries.reading.dataset import read_file

FOLDER = Path(__file__).parents[2] / "../shared/published"
OWN_FILE = "DESIM_UNAIDS_FILE"
"""The variable that names a download to use in their place."""
_AS_INDICATORS = {
    "on_art": "art_coverage",
    "number_on_art": "on_art",
    "know_status": "diagnosed_share",
    "suppressed": "suppressed_share",
    "pmtct_coverage": "mothers_on_art",
    "plhiv_women_15plus": "plhiv:women",
    "plhiv_children": "plhiv:children",
}


def are_here():
    return OWN_FILE in os.environ or (FOLDER / "unaids2025.csv").exists()


@cache
def estimates():
    """By ISO code and year, with desim's names for the indicators."""
    if file := os.environ.get(OWN_FILE):
        series = {
            key: {(iso3, year): value for iso3 in each for year, value in each[iso3].items()}
            for key, each in read_file(file).values.items()
        }
        return pd.DataFrame(series).rename_axis(["iso3", "year"]).sort_index()
    table = pd.read_csv(FOLDER / "unaids2025.csv").rename(columns=_AS_INDICATORS)
    return table.set_index(["iso3", "year"]).sort_index()


@cache
def table(name):
    """None where it is absent."""
    return pd.read_csv(file) if (file := FOLDER / f"{name}.csv").exists() else None


@cache
def bundled():
    return list(desim.list_countries().query("has_hiv_figures").iso3)


@cache
def countries():
    """Those with demography, and with prevalence in at least 20 years."""
    years = estimates().prevalence_15_49.dropna().groupby("iso3").size()
    places = (names.match(iso3) for iso3 in years.index[years >= 20])
    return [place.iso3 for place in places if place and place.region]


def total(iso3, column, first, last):
    """None unless every year is published."""
    years = estimates()[column].get(iso3, pd.Series()).reindex(range(first, last + 1))
    return years.sum() if years.notna().all() else None


def has_all_totals(iso3):
    return all(total(iso3, flow, 2005, 2024) for flow in ("new_infections", "hiv_deaths"))
