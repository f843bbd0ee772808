"""Check every country against UNAIDS and surveys: `python -m tests.validation.world [FILE]`.

FILE is a download of UNAIDS's estimates, in any form that `desim data add` reads.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import gettempdir

import numpy as np
import pandas as pd

from desim.report import canvas, words
from tests.validation import countries, published
from tests.validation.pages import DOCS, fill, markdown, verdict

CUT_OFFS = (2007, 2010, 2013)
"""None of these was used to size the ranges."""
FLOWS = ["new_infections", "hiv_deaths"]
COLUMNS = ["iso3", "check", "what", "model", "published", "low", "high"]


def has_all_totals(iso3):
    return all(published.total(iso3, flow, *each) for flow in FLOWS for each in countries.PERIODS)


def rows_of(job):
    measure, iso3, options = job
    rows = measure(iso3, **options)
    prefix = "forecast of " * (measure is countries.forecast)
    return [dict(zip(COLUMNS, (iso3, prefix + row[0], *row[1:]), strict=False)) for row in rows]


def measure_all():
    every = published.countries()
    surveyed = [iso3 for iso3 in countries.high_surveys().iso3.unique() if iso3 in every]
    jobs = [(countries.ages, iso3, {"cases": 2000}) for iso3 in surveyed]
    for iso3 in every:
        is_high = published.estimates().prevalence_15_49[iso3].dropna().iloc[-1] > 0.01
        jobs.append(
            (
                countries.figures,
                iso3,
                {"cases": 600 if has_all_totals(iso3) or is_high else 125},
            )
        )
    jobs += [
        (countries.forecast, iso3, {"cut_off": year, "cases": 110, "replicates": 3})
        for iso3 in every
        for year in CUT_OFFS
        if countries.can_be_forecast(iso3, year)
    ]
    with ProcessPoolExecutor() as pool:
        rows = [row for found in pool.map(rows_of, jobs) for row in found]
    table = pd.DataFrame(rows, columns=COLUMNS).dropna(subset=["model", "published"])
    table = table[~table.check.isin(FLOWS) | table.iso3.map(has_all_totals)]
    return table.assign(
        error=table.model / table.published - 1,
        points=100 * (table.model - table.published),
        held=table.published.between(table.low, table.high),
        set_aside=table.iso3.map(published.is_set_aside),
    )


def worst_bias(rows):
    return max(rows.groupby(["check", "what"]).error.median(), key=abs)


TOTALS, FORECASTS = f"check in {FLOWS}", "check == 'forecast of prevalence_15_49'"
# What is checked, in which rows; the aim; how it is measured and written; and whether it is met.
CHECKS = [
    ("infections and deaths in 2005-14 and 2015-24: median error", TOTALS, "under 10%",
     lambda r: r.error.abs().median(), ".0%", lambda x: x < 0.1),
    ("those within 30%", TOTALS, "90%",
     lambda r: (r.error.abs() <= 0.3).mean(), ".0%", lambda x: x >= 0.9),
    ("their worst bias in any period", TOTALS, "within 8%",
     worst_bias, "+.0%", lambda x: abs(x) <= 0.08),
    ("bias of deaths in 2015-24", "check == 'hiv_deaths' and what == '2015-2024'", "within 10%",
     lambda r: r.error.median(), "+.0%", lambda x: abs(x) <= 0.1),
    ("children's infections within 30%", "check == 'child_infections'", "80%",
     lambda r: (r.error.abs() <= 0.3).mean(), ".0%", lambda x: x >= 0.8),
    ("women's share of adults with HIV, where prevalence is over 1%: median error",
     "what == 'over 1%'", "under 2.5 points",
     lambda r: r.points.abs().median(), ".1f", lambda x: x < 2.5),
    ("the same, elsewhere", "what == 'elsewhere'", "under 6 points",
     lambda r: r.points.abs().median(), ".1f", lambda x: x < 6),
    ("prevalence by age and sex, in surveys that found over 5%: mean error", "check == 'ages'",
     "under 2.5 points", lambda r: r.points.abs().mean(), ".1f", lambda x: x < 2.5),
    ("key populations within a factor of 2, their own surveys left out", "check == 'groups'",
     "67%", lambda r: r.error.between(-0.5, 1).mean(), ".0%", lambda x: x >= 2 / 3),
    ("prevalence ten years past the fit, where over 1%: median error", FORECASTS, "5%",
     lambda r: r.error.abs().median(), ".1%", lambda x: x <= 0.05),
    ("its 90% range holds the published figure", FORECASTS, "80% to 97%",
     lambda r: r.held.mean(), ".0%", lambda x: 0.8 <= x <= 0.97),
    ("that range's median half-width", FORECASTS, "under 25%",
     lambda r: ((r.high - r.low) / 2 / r.model).median(), ".0%", lambda x: x < 0.25),
    ("the ranges of infections and deaths hold it",
     f"check in {[f'forecast of {flow}' for flow in FLOWS]}", "80% to 97%",
     lambda r: r.held.mean(), ".0%", lambda x: 0.8 <= x <= 0.97),
]  # fmt: skip


def checks(table):
    for label, where, aim, measure, style, is_met in CHECKS:
        if len(rows := table.query(where)):
            halves = [rows[~rows.set_aside], rows[rows.set_aside], rows]
            cells = [format(measure(half), style) if len(half) else "-" for half in halves]
            yield [label, rows.iso3.nunique(), aim, *cells, verdict(is_met(measure(rows)))]


PANELS = {
    "Infections in a decade": "check == 'new_infections'",
    "HIV deaths in a decade": "check == 'hiv_deaths'",
    "Women's share of adults with HIV": "check == 'women'",
    "Prevalence by age and sex": "check == 'ages'",
    "Key populations, without their own surveys": "check == 'groups'",
    "Prevalence ten years past the fit": FORECASTS,
}


def draw(table):
    figure, panels = canvas.panels(2, 3, "The model, fitted to prevalence alone, against others")
    for axes, (title, where) in zip(panels, PANELS.items(), strict=True):
        if (rows := table.query(f"{where} and model > 0 and published > 0")).empty:
            continue
        for set_aside, half in rows.groupby("set_aside"):
            colour, label = ((canvas.GREY, "In view"), (canvas.BLUE, "Set aside"))[int(set_aside)]
            axes.plot(half.published, half.model, "o", ms=4, alpha=0.7, color=colour, label=label)
        ends = np.array([rows.published.min(), rows.published.max()])
        axes.plot(ends, ends, color="black", linewidth=0.8)
        scale = "linear" if "share" in title or "age" in title else "log"
        axes.set(xscale=scale, yscale=scale, xlabel="Published", ylabel="Model")
        say = words.short_count if "decade" in title else lambda share: f"{100 * share:g}%"
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda value, _, say=say: say(value))
        axes.set_title(title, loc="left", fontsize=11)
    canvas.add_legend(panels[0])
    canvas.save(figure, DOCS / "countries.png")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        os.environ[published.OWN_FILE] = sys.argv[1]
    if not published.are_here():
        print("Skipped: name a download of UNAIDS's estimates, from aidsinfo.unaids.org.")
        sys.exit()
    measured = measure_all()
    measured.to_csv(Path(gettempdir(), "desim-world.csv"))
    print(measured.groupby(["check", "what"]).error.median().round(2).to_string())
    headers = ["check", "countries", "aim", "in view", "set aside", "all", ""]
    fill("validation.md", "world", markdown(headers, checks(measured)))
    draw(measured)
