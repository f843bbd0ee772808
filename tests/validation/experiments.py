"""The default model put through published studies. The quick tests use small versions of these."""

from math import log

import numpy as np

import desim
from desim.calibration.rates import STEP
from desim.engine.core import events
from desim.engine.core.person import Contact, Exit
from desim.engine.sample.exposure import Exposure
from tests.support import sample

UNTREATED = {"art.coverage": 0, "mothers.lifelong_art": 0, "fit.to": ["prevalence_15_49"]}


def median_survival(*youngest):
    """Untreated, from all causes, in a rich country, for those infected in ten-year age bands."""
    world = sample(UNTREATED, country="Australia", fit_until=1995, until=2055, people=2_000_000)
    lives = {}

    def end(person):
        lives[person][1] = np.nan if person.exit is Exit.EMIGRATION else world.clock.now

    world.on(events.INFECTED, lambda person: lives.update({person: [world.clock.now, np.inf]}))
    world.on(events.LEFT, end)
    world.run()
    rows = [(a - p.born, b - a, p.weight) for p, (a, b) in lives.items() if a < 2035 and b == b]
    ages, years, weights = np.transpose(rows)
    bands = [(ages >= age) & (ages < age + 10) for age in youngest]
    return [np.quantile(years[b], 0.5, weights=weights[b], method="inverted_cdf") for b in bands]


def discordant_couples():
    """Infections per 100 person-years at ages 15-59, with no ART and a factor of 1, as in Rakai."""
    world = sample(UNTREATED | {"fit.steer": False}, country="Tanzania", until=1998, people=60_000)
    sums = np.zeros(2)

    def follow_up(step):
        if step.year >= 1992:
            found, rows = Exposure(world, world.counts, world.partners, step), world.partners.rows
            couples = (
                rows.present & (rows.contact == Contact.STEADY) & (rows.cohort > step.year - 60)
            )
            at_risk = couples * rows.uninfected * world.roster.weight[rows.owner]
            cells = world.counts.profile(partner_has_hiv=1.0)
            left = world.risk_left(cells, Contact.STEADY) * np.ones(len(cells.age))
            by_sex = [np.mean(left[(cells.sex == sex) & (cells.age == 30)]) for sex in (0, 1)]
            sums[:] += (
                at_risk @ (found.hazard * np.take(by_sex, 1 - world.roster.sex[rows.owner])),
                at_risk.sum() * STEP,
            )

    world.on(events.STEP_BEGAN, follow_up)
    world.run()
    return 100 * sums[0] / sums[1]


def eaton_reduction(**size):
    """The fall in incidence at 15-49 around the eighth year of ART begun in 2012."""
    programme = {
        "art.coverage": 0,
        "care.cd4_below": 350,
        "care.out_of_reach": 0.2,
        "care.dropout_rate": -log(0.85) / 3,
        "care.return_rate": 0,
        "care.symptom_rate": 0,
        "care.hard_to_reach": 0,
        "mothers.lifelong_art": 0,
    }
    result = desim.compare(
        [desim.Scenario("ART", {"art.coverage": {2012: 1}})],
        "South Africa",
        settings=programme,
        fit_until=2010,
        until=2020,
        **size,
    )
    incidence = result.details.query("year >= 2018").groupby("scenario").incidence_15_49.mean()
    return 1 - incidence["ART"] / incidence["baseline"]


def impossible_figures(result):
    """What is empty, negative or out of order in a table of years."""
    years = result.years
    change = years.groupby(["scenario", "replicate"]).population.diff().dropna()
    rules = {
        "empty": years.notna().all(axis=None),
        "negative": (years.drop(columns=["scenario", "net_migration"]) >= 0).all(axis=None),
        "books": (
            change == (years.births - years.deaths + years.net_migration)[change.index]
        ).all(),
        "order": years.eval("on_art <= plhiv <= population and resistant <= plhiv").all(),
        "parts": years.eval("hiv_deaths <= deaths and child_infections <= new_infections").all(),
    }
    return [name for name, kept in rules.items() if not kept]
