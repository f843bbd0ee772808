"""Check the calibration alone: `python -m tests.validation.calibration [FILE]`.

FILE is a download of UNAIDS's estimates, in any form that `desim data add` reads. Nothing is
simulated.
"""

import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from desim.calibration.calibrate import calibrate
from desim.countries import names
from desim.countries.country import Country
from desim.countries.series import Point, Series
from desim.parameters.scenarios import resolve
from desim.parameters.scenarios.scenario import Scenario
from desim.parameters.schema import models
from desim.study.plan.baseline import Baseline
from tests.validation import published, surveys
from tests.validation.pages import fill, markdown

PERIODS, CUT_OFFS, AHEAD = [(2005, 2014), (2015, 2024)], (2007, 2010, 2013), 10
STOCKS, FLOWS = ["prevalence_15_49", "plhiv", "on_art"], ["new_infections", "hiv_deaths"]
GROUPS = ["plhiv:women", "plhiv:children"]
CARE = ["art_coverage", "diagnosed_share", "suppressed_share", "mothers_on_art"]
EVERYTHING = [*STOCKS, *FLOWS, *GROUPS, "child_infections"]
COLUMNS = ["iso3", "check", "key", "year", "model", "published", "low", "high"]


def as_downloaded(iso3, keys, until=2100):
    """A country with only those of its published series, and its cascade."""
    table = published.estimates().loc[iso3].reindex(columns=[*keys, *CARE])
    history = {
        key: Series(tuple(Point(year, value, "UNAIDS") for year, value in values.items()))
        for key in table
        if len(values := table[key].dropna())
    }
    return Country.load(names.find(iso3), history).known_until(until)


def parameters_of(country, settings=None):
    values = resolve.defaults(models.REALISTIC, country)
    return resolve.assemble(
        models.REALISTIC, resolve.apply(values, Scenario("set", settings or {}))
    )


def by_year(country, until=2024, settings=None):
    found = calibrate(country, parameters_of(country, settings), until)
    table = pd.DataFrame(found.series)
    return found, table.set_index(table.index + found.first_year)


def beside(iso3, check, ours, keys):
    theirs = published.estimates().loc[iso3].reindex(columns=keys).loc[2010:]
    return [
        (iso3, check, key, year, ours[key][year], value)
        for key in keys
        for year, value in theirs[key].dropna().items()
        if year in ours.index and (key != "prevalence_15_49" or value > 0.001)
    ]


def bundled(iso3):
    """Given its few bundled points, and scored on every year from 2010."""
    country, began = Baseline.resolve(iso3, {}).country, time.process_time()
    found, ours = by_year(country, 2055)
    rows = [(iso3, "seconds", "", 0, time.process_time() - began, 1)]
    last = found.last_with_data
    for key in [*STOCKS[:2], *FLOWS]:
        if (series := country.history.get(key)) and not series.last.below:
            rows.append((iso3, "last", key, 0, ours[key][series.last.year], series.last.value))
    infections = ours.new_infections
    rows.append((iso3, "step", "", 0, infections[last + 1], infections[last]))
    rows += [(iso3, "multiplier", name, 0, each[-1], 1) for name, each in found.multipliers.items()]
    if iso3 == "ZAF":
        rows.append((iso3, "ahead", "", 0, infections.loc[2025:2044].sum(), 2.1e6))
    if iso3 in published.estimates().index and "plhiv" in country.history:
        rows += beside(
            iso3,
            "bundled",
            ours,
            [key for key in EVERYTHING if key in STOCKS or key in country.history],
        )
    return rows


def absurdities(found, ours):
    """The names of any figures that cannot be."""
    ours, adults = ours.loc[1990:], ours.loc[1990:].plhiv - ours.loc[1990:]["plhiv:children"]
    change = ours.new_infections.loc[2015:].pct_change().abs()
    tests = {
        "not finite": np.isfinite(ours).all(axis=None) and np.isfinite(found.care).all(),
        "negative": (ours >= 0).all(axis=None),
        "prevalence": (ours.prevalence_15_49 < 0.4).all(),
        "cascade": (ours.art_coverage <= ours.diagnosed_share + 1e-6).all(),
        "deaths": (ours.hiv_deaths / ours.plhiv).loc[2000:].between(0.0003, 0.15).all(),
        "infections": (ours.new_infections / ours.plhiv).loc[2005:].between(0.001, 0.5).all(),
        "women": (ours["plhiv:women"] / adults).between(0.02, 0.8).all(),
        "children": (ours["plhiv:children"] / ours.plhiv < 0.25).all(),
        "jumps": change.max() < 0.4,
    }
    return [name for name, holds in tests.items() if not holds]


def downloaded(iso3):
    """Given every year of every series."""
    found, ours = by_year(as_downloaded(iso3, EVERYTHING), 2055)
    doubts = [each for each in found.warnings if "misses" in each or "far from 1" in each]
    if faults := absurdities(found, ours) + doubts:
        print(iso3, *faults, sep="; ", flush=True)
    return [
        (iso3, "absurd", "", 0, len(faults) - len(doubts), 1),
        (iso3, "warned", "", 0, bool(doubts), 1),
        *beside(iso3, "downloaded", ours, EVERYTHING),
    ]


def from_prevalence_alone(iso3):
    ours = by_year(as_downloaded(iso3, STOCKS[:1]))[1]
    return [
        (iso3, "alone", key, first, ours[key].loc[first:last].sum(), total)
        for key in FLOWS
        for first, last in PERIODS
        if (total := published.total(iso3, key, first, last))
    ]


def key_populations(iso3):
    """With the country's own surveys left out."""
    theirs = {group: surveys.reported(group).get(iso3) for group in surveys.KEY_POPULATIONS}
    if not any(theirs.values()):
        return []
    ours = by_year(as_downloaded(iso3, STOCKS[:1]), settings=surveys.without_own_surveys(iso3))[1]
    return [
        (iso3, "groups", group, 0, ours[f"prevalence:{group}"].loc[2011:2018].mean(), value)
        for group, value in theirs.items()
    ]


def hindcasts(iso3):
    """Ten years past a fit to all four series, and to prevalence alone."""
    rows, theirs = [], published.estimates().loc[iso3]
    for check, keys in (("hindcast", [*STOCKS[:2], *FLOWS]), ("hindcast alone", STOCKS[:1])):
        for cut_off in CUT_OFFS:
            if theirs.prevalence_15_49.get(cut_off, 0) <= 0.01:
                continue
            year = cut_off + AHEAD
            found, ours = by_year(as_downloaded(iso3, keys, cut_off), year)
            for key in [STOCKS[0], *FLOWS]:
                ends = np.multiply(found.ranges[key][str(year)], ours[key][year])
                rows.append((iso3, check, key, year, ours[key][year], theirs[key].get(year), *ends))
            now, before = (theirs.new_infections.get(cut_off - ago, np.nan) for ago in (0, 5))
            trend = now * (now / before) ** (AHEAD / 5)
            rows.append((iso3, check, "trend", year, trend, theirs.new_infections.get(year)))
    return rows


def _run(job):
    return job[0](job[1])


def measure(checks=(bundled, downloaded, from_prevalence_alone, hindcasts, key_populations)):
    table = published.estimates()
    every = [
        place.iso3
        for place in map(names.match, table.dropna(subset=STOCKS[:2], how="all").index.unique(0))
        if place and place.region
    ]
    of = {
        bundled: published.bundled(),
        downloaded: every,
        from_prevalence_alone: [i for i in published.countries() if published.has_all_totals(i)],
        hindcasts: published.countries(),
        key_populations: published.countries(),
    }
    with ProcessPoolExecutor() as pool:
        found = pool.map(_run, [(check, iso3) for check in checks for iso3 in of[check]])
        rows = [dict(zip(COLUMNS, row, strict=False)) for each in found for row in each]
    rows = pd.DataFrame(rows, columns=COLUMNS).astype({"model": float, "published": float})
    rows = rows.dropna(subset=["model", "published"])
    return rows.assign(
        error=rows.model / rows.published - 1, held=rows.published.between(rows.low, rows.high)
    )


def error(rows):
    return f"{rows.error.abs().median():.1%}"


def agreement(rows):
    for key in [*STOCKS, *FLOWS, *GROUPS, "child_infections"]:
        own = rows[rows.key == key]
        last = own[own.check == "last"].error.abs()
        cells = [error(own[own.check == check]) for check in ("bundled", "downloaded")]
        yield [f"`{key}`", *cells, f"{last.median():.1%}, {last.max():.0%}" if len(last) else ""]


def not_fitted(rows):
    of = dict(iter(rows.groupby("check")))
    for key, own in of["alone"].groupby("key"):
        what = f"`{key}` in 2005-14 and 2015-24, from prevalence and the cascade alone"
        yield [what, own.iso3.nunique(), error(own), f"{own.error.median():+.0%}", ""]
    for check, basis in (("hindcast", "all four series"), ("hindcast alone", "prevalence alone")):
        for key, own in of[check].groupby("key"):
            what = f"`{key}` ten years past a fit to {basis}"
            cells = [own.iso3.nunique(), error(own), f"{own.error.median():+.0%}"]
            if key != "trend":
                yield [what, *cells, f"{own.held.mean():.0%}"]
            elif check == "hindcast":
                yield ["infections then, by extending their five-year trend", *cells, ""]
    own = of["groups"]
    near = own.error.between(-0.5, 1).mean()
    what = f"key populations without their own surveys ({near:.0%} are within twofold)"
    yield [what, own.iso3.nunique(), error(own), f"{own.error.median():+.0%}", ""]


def soundness(rows):
    of = dict(iter(rows.groupby("check")))
    multipliers = of["multiplier"].groupby("key").model
    usual = "; ".join(
        f"`{name}` {each.median():.1f} ({each.min():.1f} to {each.max():.1f})"
        for name, each in multipliers
        if "mortality" in name or name == "mother_to_child"
    )
    return (
        f"Of {len(of['absurd'])} countries given all that is published, "
        f"{(of['absurd'].model > 0).sum()} have an implausible figure, and "
        f"{of['warned'].model.sum():.0f} get a warning about the fit.\n"
        f"A bundled country takes {of['seconds'].model.median():.1f} s, "
        f"and {of['seconds'].model.max():.1f} s at most. Its infections change by a median of "
        f"{of['step'].error.abs().median():.0%} in the first\nyear after the data, and "
        f"{of['step'].error.abs().max():.0%} at most. South Africa has "
        f"{of['ahead'].model.item() / 1e6:.1f} million in 2025-44, against about\n2.1 million in "
        f"Thembisa 5.0. The multipliers' medians and extremes in the last year are:\n{usual}."
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        os.environ[published.OWN_FILE] = sys.argv[1]
    if not published.are_here():
        print("Skipped: name a download of UNAIDS's estimates, from aidsinfo.unaids.org.")
        sys.exit()
    measured = measure()
    headers = ["series", "bundled points", "every year given", "last year: median, worst"]
    fill("validation.md", "agreement", markdown(headers, agreement(measured)))
    headers = ["figure", "countries", "median error", "bias", "within the 90% range"]
    fill("validation.md", "not-fitted", markdown(headers, not_fitted(measured)))
    fill("validation.md", "soundness", soundness(measured))
