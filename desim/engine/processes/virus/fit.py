"""Fitting in one pass: once a year, scale transmission so as to stay on the country's curve.

After the last year of data the factor is held at its recent level, and the epidemic runs free.
Scenarios replay their baseline's factors and imported infections, since a fit of their own would
erase their effect.
"""

from heapq import nsmallest

from desim.countries.epidemic_curve import MATURE_BY, EpidemicCurve
from desim.countries.series import Indicator
from desim.engine.people import Group, Person, Route
from desim.engine.randomness import exponential, purpose, uniform
from desim.engine.rules.force_of_infection import expected_infections
from desim.engine.rules.steering import Reading, TransmissionFactor
from desim.engine.world import World

_HOW_MANY, _WHO, _WHEN = purpose("imports"), purpose("imported"), purpose("time of import")
_AT_HIGH_RISK = (Group.SEX_WORKER, Group.INJECTS, Group.BETWEEN_MEN)
_FIRST_CASES = 20
_HIGH_RISK_WEIGHT = 100
"""Against one partner. It gives these groups most of the first cases, as in real epidemics."""


class Fit:
    def __init__(self, world: World) -> None:
        self.world = world
        self.curve = EpidemicCurve.of(world.country, world.parameters.model.hiv_arrives)
        self.all_ages = self.curve.indicator is Indicator.PLHIV
        self.control = TransmissionFactor(world.parameters.fit)
        self.caught = self.brought_in = 0

    def counts(self, person: Person) -> bool:
        """Whether this year's published figure includes a person."""
        return self.counts_at(self.world.year - person.cohort)

    def counts_at(self, age: int) -> bool:
        return self.all_ages or 15 <= age < 50

    def count(self, person: Person) -> None:
        if person.infection and person.infection.route is Route.OUTSIDE:
            self.brought_in += 1
        else:
            self.caught += self.counts(person)

    def plan_year(self) -> None:
        world, year, steering, curve = self.world, self.world.year, self.world.steering, self.curve
        if year < world.parameters.model.hiv_arrives:
            return
        if year not in steering.factors and year > curve.last_year:
            if year == curve.last_year + 1:
                self.control.hold(self.read())
            steering.factors[year] = self.control.held_factor(year - curve.last_year - 1)
        elif year not in steering.factors:
            at_first = year <= min(curve.first_data_year, MATURE_BY)
            aims = curve.at(year - 1), curve.at(year)
            steering.factors[year], from_outside = self.control.steer(self.read(), *aims, at_first)
            steering.imports[year] = self.choose_imports(from_outside, at_first)
        world.factor = world.tally.flows["factor"] = steering.factors[year]
        for wait, key in steering.imports.get(year, []):
            world.clock.call_after(wait, self.bring_in, key)

    def read(self) -> Reading:
        world, last_year = self.world, self.world.year - 1
        cohorts = world.tally.cohorts.items()
        people = sum(n for (_, cohort), n in cohorts if self.counts_at(last_year - cohort))
        cases, infectiousness = 0, 0.0
        for person in world.infected.values():
            assert person.infection
            cases += self.counts_at(last_year - person.cohort)
            infectiousness += person.infection.infectiousness
        world.factor = 1.0
        reading = Reading(
            people=people,
            share=cases / max(people, 1),
            caught=self.caught,
            brought_in=self.brought_in,
            hazard=expected_infections(world, self.counts),
            infectiousness=infectiousness,
        )
        self.caught = self.brought_in = 0
        return reading

    def choose_imports(self, expected: float, at_first: bool) -> list[tuple[float, int]]:
        """The first fall on people in proportion to their risk, however late an epidemic begins.

        Later ones only make up for a small sample. They fall on anyone of an active age, since
        cases of high risk would make transmission look easier than it is, and lower the factor.
        """
        world = self.world
        number = int(expected + uniform(world.key, _HOW_MANY + world.year))
        if not number:
            return []
        at_first = at_first or len(world.tally.outcome.infections) < _FIRST_CASES

        def order(person: Person) -> float:
            high_risk = _HIGH_RISK_WEIGHT * (person.group in _AT_HIGH_RISK)
            risk = 0.5 + at_first * (len(person.partnerships) + high_risk)
            readiness = world.ageing.readiness[person.female][world.year - person.cohort]
            return exponential(person.key, _WHO + world.year) / (risk * (readiness + 0.01))

        open_to_it = [
            p for p in world.people.values() if p.habits and not p.infection and self.counts(p)
        ]
        return [(uniform(p.key, _WHEN), p.key) for p in nsmallest(number, open_to_it, order)]

    def bring_in(self, key: int) -> None:
        person = self.world.people.get(key)
        if person and not person.infection:
            self.world.tally.flows["imported"] += 1
            self.world.infect(person, None, Route.OUTSIDE)
