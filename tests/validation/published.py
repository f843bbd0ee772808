"""UNAIDS's estimates for all countries, where they are at hand. They are never committed."""

from functools import cache
from pathlib import Path

import pandas as pd

import desim

FOLDER = Path(__file__).parents[2] / "../shared/published"
_AS_DATA = {
    "prevalence_15_49": "prevalence_15_49",
    "on_art": "art_coverage",
    "know_status": "diagnosed_share",
    "suppressed": "suppressed_share",
    "pmtct_coverage": "mothers_on_art",
}


def are_here():
    return (FOLDER / "unaids2025.csv").exists()


@cache
def estimates():
    return pd.read_csv(FOLDER / "unaids2025.csv").set_index(["iso3", "year"]).sort_index()


@cache
def bundled():
    return list(desim.list_countries().query("has_hiv_figures").iso3)


def data_for(iso3, folder):
    """For a country that is not bundled, its figures as a user would give them."""
    if iso3 in bundled():
        return []
    table = estimates().loc[iso3, list(_AS_DATA)].rename(columns=_AS_DATA).dropna(axis=1, how="all")
    table.reset_index().assign(country=iso3).to_csv(
        file := Path(folder, f"{iso3}.csv"), index=False
    )
    return [file]


def total(iso3, column, first, last):
    """None unless every year is published."""
    years = estimates()[column].get(iso3, pd.Series()).reindex(range(first, last + 1))
    return years.sum() if years.notna().all() else None
