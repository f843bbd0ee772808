"""The default model put through published studies. The quick tests use small versions of these."""

from math import log

import numpy as np

import desim
from desim.engine.people import Route
from desim.engine.processes.community.life import Life
from desim.engine.processes.virus.cd4 import Cd4Course
from desim.engine.world import LEFT
from tests.support import add, finish, world


def median_survival(youngest, people=4000):
    """Untreated, from all causes, in a rich country, for those infected in a ten-year age band."""
    community = world(
        {}, [Life, Cd4Course], country="Australia", model="realistic", people=0, until=2000
    )
    began, deaths = community.clock.now, []
    community.events.on(LEFT, lambda *_: deaths.append(community.clock.now - began))
    for age in range(youngest, youngest + 10):
        for person in add(community, people // 10, age=age + 0.5, female=age % 2 == 0):
            community.infect(person, None, Route.OUTSIDE)
    finish(community)
    return deaths[people // 2]


def discordant_couples(people):
    """Infections per 100 person-years at ages 15-59, with no ART and a factor of 1, as in Rakai."""
    settings = {"fit.steer": False, "art.coverage": 0}
    community = world(settings, country="Tanzania", model="realistic", people=people, until=1998)
    years = []

    def follow_up():
        yield community.clock.until(1992)
        while True:
            yield community.clock.wait(0.1)
            for source in community.infected.values():
                for pair in source.partnerships:
                    other = pair.partner_of(source)
                    if pair.kind.route is Route.STEADY and other.female != source.female:
                        at_risk = not other.infection and community.clock.now - other.born < 60
                        years.append(0.1 * at_risk)

    community.clock.process(follow_up())
    caught = [each for each in finish(community).infections if each.route == "steady"]
    return 100 * sum(each.time > 1992 and each.person_age < 60 for each in caught) / sum(years)


def eaton_reduction(people, replicates):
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
        people=people,
        replicates=replicates,
    )
    incidence = result.details.query("year >= 2018").groupby("scenario").incidence_15_49.mean()
    return 1 - incidence["ART"] / incidence["baseline"]


def survey_errors(ages):
    """Model less survey, in points, for South Africa's household surveys (SABSSM), ages 15-59."""
    surveys = {
        (2008, "female"): [6.7, 21.1, 32.7, 29.1, 24.8, 16.3, 14.1, 10.2, 7.7],
        (2008, "male"): [2.5, 5.1, 15.7, 25.8, 18.5, 19.2, 8.4, 10.4, 6.2],
        (2017, "female"): [5.8, 15.6, 27.5, 34.7, 39.4, 35.9, 30.3, 22.2, 17.6],
        (2017, "male"): [4.7, 4.8, 12.4, 18.4, 23.7, 22.4, 24.8, 20.2, 14.8],
    }
    people = ages.groupby(["year", "sex", "age_from"])[["population", "plhiv"]].sum()
    model = 100 * people.plhiv / people.population
    return {key: model[key].loc[15:55].to_numpy() - np.array(row) for key, row in surveys.items()}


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
