"""A Spectrum file (.PJNZ): a zip whose .PJN names the country, and whose .DP holds the results.

Both are CSV, in blocks that each begin with a tag. A tag gains a version when its layout changes.
"""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from desim.countries import names
from desim.countries.demography import LAST_YEAR, Floats
from desim.countries.names import Place
from desim.countries.reading.hints import FIRST_YEAR_OF_DATA
from desim.countries.reading.limits import Limits
from desim.countries.reading.sheets import guarded, is_zip
from desim.countries.reading.values import population
from desim.countries.series import Indicator
from desim.errors import InputError
from desim.text import decode, excerpt

_FIRST_VALUE = 3
_AGES, _15_TO_49 = 81, slice(15, 50)
_ROWS = {
    "FirstYear": {"MV2": [2]},
    "FinalYear": {"MV2": [2]},
    "HIV": {"MV": [2]},
    "NewInfections": {"MV": [2, 5, 8, 11]},  # all ages, and the three bands under 15
    "OnART": {"MV": [2]},
    "AIDSDeaths": {"MV2": [3, 21]},
    "HIVBySingleAge": {"MV2": [*range(3, 165)]},
    "BigPop": {"MV3": [*range(3, 165)], "MV2": [*range(3, 84), *range(246, 327)]},
    "ChildNeedPMTCT": {"MV": [2]},
    "ChildOnPMTCT": {"MV": [2]},
}
"""By block and version: the rows below the tag. Those by age are men's and then women's."""
_TAG = re.compile(r"<(.+?)(?: (MV\d*))?>")
_SAVE_AGAIN = "Open it in Spectrum, and save it again."


class Projection(NamedTuple):
    place: Place
    values: dict[str, dict[int, float]]
    notes: list[str]


def is_spectrum(content: bytes, name: str) -> bool:
    if name.lower().endswith(".pjnz"):
        return True
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).namelist() if is_zip(content) else []
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False
    return any(member.lower().endswith(".dp") for member in members)


class _Blocks:
    def __init__(self, rows: Iterator[list[str]], file: str) -> None:
        self.file = file
        self.blocks: dict[str, dict[str, list[list[str]]]] = {}
        block: list[list[str]] = []
        for row in rows:
            if row and (tag := _TAG.fullmatch(row[0].strip())):
                block = []
                if tag[1] in _ROWS or tag[1].startswith(("Projection", "Valid")):
                    self.blocks.setdefault(tag[1], {})[tag[2] or ""] = block
            if len(block) < 500:
                block.append(row)

    def first_value(self, name: str) -> str:
        rows = next(iter(self.blocks.get(name, {}).values()), [])
        return next(
            (row[_FIRST_VALUE].strip() for row in rows[1:] if any(row[_FIRST_VALUE:][:1])), ""
        )

    def numbers(self, name: str, years: int, needed: bool = True) -> Floats | None:
        versions = self.blocks.get(name, {})
        version = next((each for each in _ROWS[name] if each in versions), None)
        if version is None and versions:
            tag = f"<{name} {excerpt(max(versions))}>".replace(" >", ">")
            raise InputError(
                f"{self.file} has the block {tag}, whose layout desim does not know. "
                "Export its results from Spectrum as a table, and give that."
            )
        if version is None:
            if needed:
                raise InputError(f"{self.file} has no Spectrum block <{name}>. {_SAVE_AGAIN}")
            return None
        try:
            rows = [versions[version][n][_FIRST_VALUE:][:years] for n in _ROWS[name][version]]
            table = np.array([[float(cell.replace(",", ".")) for cell in row] for row in rows])
            if table.shape[1] == years and ((table > -1e-3) & (table < 1e10)).all():
                return table.clip(0)
        except (IndexError, ValueError):
            pass
        raise InputError(f"{self.file} has a damaged block <{name} {version}>. {_SAVE_AGAIN}")

    def needed(self, name: str, years: int) -> Floats:
        table = self.numbers(name, years)
        assert table is not None
        return table


def _member(content: bytes, ending: str, file: str) -> Iterator[list[str]]:
    limits = Limits(file)
    archive = limits.open_zip(content)
    found = [n for n in archive.namelist() if n.lower().endswith(ending) and "__MACOSX" not in n]
    if len(found) != 1:
        raise InputError(
            f"{file} is not one Spectrum projection: it has {len(found)} {ending.upper()} files. "
            + _SAVE_AGAIN
        )
    with archive.open(found[0]) as stream:
        limits.check_text(stream)
    yield from csv.reader(decode(archive.read(found[0])).splitlines())


def read_spectrum(content: bytes, file: str, last_year: int | None) -> Projection:
    about, results = (
        _Blocks(guarded(_member(content, e, file), file), file) for e in (".pjn", ".dp")
    )
    place = _place(about, file)
    first, final = (int(results.needed(name, 1)[0, 0]) for name in ("FirstYear", "FinalYear"))
    if not 1900 <= first <= final <= 2 * LAST_YEAR:
        raise InputError(f"{file} runs from {first} to {final}, which cannot be. {_SAVE_AGAIN}")
    last, why = _last_year(results, min(final, LAST_YEAR), last_year)
    years = range(max(first, FIRST_YEAR_OF_DATA), last + 1)
    if not years:
        raise InputError(f"{file} begins in {first}. Give a --last-year from then on.")
    series, people = _series(results, final - first + 1)
    share = people[last - first] / population(place.iso3, last)
    region = about.blocks.get("Projection Parameters - Subnational Region Name2", {}).get("", [])
    if share < 0.5 or _names_a_region(region, share):
        raise InputError(
            f"{file} has {share:.0%} of the population of {place.name}, and so is the Spectrum "
            "file of a province. Give the national one."
        )
    values = {
        key: {year: float(f"{table[year - first]:.8g}") for year in years}
        for key, table in series.items()
    }
    if not any(values[Indicator.PLHIV].values()):
        raise InputError(f"{file} has nobody living with HIV. Run AIM in Spectrum, and save it.")
    if max(values[Indicator.PREVALENCE].values()) > 0.6:
        raise InputError(f"{file} has a prevalence that cannot be. {_SAVE_AGAIN}")
    notes = [f"its last year with data is taken to be {last}{why}"]
    version = re.match(r"\d{1,3}\.\d+", results.first_value("ValidVers").replace(",", "."))
    if version and float(version[0]) < 6.2:
        notes.append("its stocks are for mid-year, and are taken for the year's end")
    return Projection(place, values, notes)


def _place(about: _Blocks, file: str) -> Place:
    code = about.first_value("Projection Parameters")
    place = names.numbered(int(code)) if code.isdecimal() and len(code) < 4 else None
    if place is None or not place.region:
        raise InputError(
            f"{file} is for the country numbered '{excerpt(code)}', for which desim has no "
            "demography. `desim countries --all` lists those that have it."
        )
    return place


def _names_a_region(block: Sequence[Sequence[str]], share: float) -> bool:
    """One that holds most of a nation is told by its name."""
    cells = [cell for row in block[2:] for cell in row[2:4] if cell.strip()]
    return share < 0.85 and any(not cell.strip().isdecimal() for cell in cells)


def _last_year(results: _Blocks, final: int, asked: int | None) -> tuple[int, str]:
    """A file runs on into projections, and nothing marks where they begin."""
    if asked:
        return min(asked, final), ""
    saved = results.first_value("ValidDate").replace(",", ".")
    if re.fullmatch(r"[3-6]\d{4}(\.\d*)?", saved):  # in days, as a spreadsheet counts them
        year, when = (date(1899, 12, 30) + timedelta(float(saved))).year, "it was saved"
    else:
        year, when = date.today().year, "this one"
    reason = f", the year before {when}" if year <= final + 1 else ""
    return min(year - 1, final), f"{reason}; --last-year sets another"


def _series(results: _Blocks, years: int) -> tuple[dict[str, Floats], Floats]:
    """By key, and the whole population."""
    people, infected = (
        results.needed(name, years).reshape(2, _AGES, years)
        for name in ("BigPop", "HIVBySingleAge")
    )
    [plhiv] = results.needed("HIV", years)
    adults, adults_with_hiv = (each[:, _15_TO_49].sum(axis=(0, 1)) for each in (people, infected))
    series: dict[str, Floats] = {
        Indicator.PREVALENCE: _share(adults_with_hiv, adults),
        Indicator.PLHIV: plhiv,
        Indicator.GROUP_PREVALENCE.of("young_women"): _share(
            infected[1, 15:25].sum(axis=0), people[1, 15:25].sum(axis=0)
        ),
    }
    if (infections := results.numbers("NewInfections", years, needed=False)) is not None:
        series[Indicator.INFECTIONS] = infections[0]
        series[Indicator.CHILD_INFECTIONS] = infections[1:].sum(axis=0)
    if (deaths := results.numbers("AIDSDeaths", years, needed=False)) is not None:
        series[Indicator.DEATHS] = deaths.sum(axis=0)
    if (on_art := results.numbers("OnART", years, needed=False)) is not None:
        series[Indicator.ON_ART], series[Indicator.ART] = on_art[0], _share(on_art[0], plhiv)
    need, given = (results.numbers(f"Child{each}PMTCT", years, False) for each in ("Need", "On"))
    if need is not None and given is not None:
        series[Indicator.MOTHERS_ON_ART] = _share(given[0], need[0])
    return series, people.sum(axis=(0, 1))


def _share(part: Floats, whole: Floats) -> Floats:
    share: Floats = (part / np.maximum(whole, 1e-9)).clip(0, 1)
    return share
