"""Small worlds for tests of the engine, and bounds for comparing chance with a known answer."""

import time
from functools import cache
from math import sqrt

import numpy as np

from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core.randomness import derive
from desim.engine.outputs.census import Census
from desim.engine.outputs.tally import Tally
from desim.engine.replicate import Replicate
from desim.parameters.scenarios import resolve
from desim.parameters.scenarios.scenario import Scenario
from desim.study.analyse.differences import estimate
from desim.study.plan.baseline import Baseline

STANDARD_ERRORS = 3.5
"""A right answer falls outside this many standard errors once in 2,000 seeds."""


@cache
def _baseline(country, model, fit_until):
    return Baseline.resolve(country, {"model": model, "fit_until": fit_until})


def replicate(
    *scenarios,
    country="Tonga",
    model="paper",
    people=300,
    until=2020,
    number=1,
    fit_until=None,
    whole=True,
):
    """A replicate whose first settings shape the baseline, and whose others are laid over it."""
    baseline = _baseline(country, model, fit_until)
    first, *others = [Scenario("test", settings) for settings in scenarios or [{}]]
    values = resolve.apply(baseline.values, Scenario("how", {"sample.whole": whole}), first)
    every = [values, *(resolve.apply(values, other) for other in others)]
    parameters = tuple(resolve.assemble(baseline.model, each) for each in every)
    return Replicate(baseline.country, parameters, people, until, seed=1, number=number)


def sample(settings=None, **options):
    """A sample of the default model, at its first instant."""
    return world(settings, **{"model": "realistic", "whole": False} | options)


def world(settings=None, processes=None, **options):
    """A world at its first instant. Given processes, it is an empty community with only those."""
    planned = replicate(settings or {}, **options | ({} if processes is None else {"people": 1}))
    usual = planned.begin(planned.scenarios[0])
    if processes is None:
        return usual
    calibration = usual.calibration if usual.scenario.model.arrival == "fitted" else None
    empty = Community(usual.country, usual.scenario, calibration, usual.key, planned.last_year)
    tally = Tally(empty)
    for start in processes:
        start(empty)
    Census(empty, tally)
    return empty


def years_of(world):
    """Live each year, and pause at its last instant, just before its books are closed."""
    for year in range(int(world.clock.now), world.clock.horizon):
        world.run(year + 1)
        yield year
    world.run()


def finish(world):
    return world.run()


def total(outcome, column):
    return sum(year.get(column, 0) for year in outcome.years)


def assert_mean(sample, expected):
    error = np.std(sample, ddof=1) / sqrt(len(sample))
    assert abs(np.mean(sample) - expected) <= STANDARD_ERRORS * error, (np.mean(sample), expected)


def assert_share(hits, trials, expected):
    error = sqrt(expected * (1 - expected) / trials)
    assert abs(hits / trials - expected) <= STANDARD_ERRORS * error, (hits / trials, expected)


def assert_count(events, expected):
    assert abs(events - expected) <= STANDARD_ERRORS * sqrt(expected), (events, expected)


def add(community, count, age=0.0, female=True):
    first = len(community.people) + 1
    people = [Member(derive(first + n, 7), community.clock.now - age, female) for n in range(count)]
    for person in people:
        community.add(person)
    return people


def files_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def added(years, scenario, column, first, last):
    """To the baseline's sum over those years, replicate by replicate."""
    sums = years[years.year.between(first, last)].groupby(["scenario", "replicate"])[column].sum()
    return estimate(sums[scenario] - sums["baseline"])
