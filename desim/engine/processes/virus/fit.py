"""Fitting in one pass: once a year, scale transmission so as to stay on the country's curve.

After the last year of data, the curve is the incidence of `projection.py`. Scenarios replay their
baseline's factors and imported infections, since a fit of their own would erase their effect.
"""

from functools import cached_property
from heapq import nsmallest

from desim.countries.epidemic_curve import MATURE_BY, EpidemicCurve
from desim.countries.series import Indicator
from desim.engine.people import Group, Person, Route
from desim.engine.randomness import exponential, purpose, uniform
from desim.engine.rules.force_of_infection import expected_infections
from desim.engine.rules.projection import Projection
from desim.engine.rules.steering import Reading, TransmissionFactor
from desim.engine.world import World

_HOW_MANY, _WHO, _WHEN = purpose("imports"), purpose("imported"), purpose("time of import")
_AT_HIGH_RISK = (Group.SEX_WORKER, Group.INJECTS, Group.BETWEEN_MEN)
_FIRST_CASES = 20
HIGH_RISK_WEIGHT = 100
"""Against one partner. It gives these groups most of the first cases, as in real epidemics."""


class Fit:
    def __init__(self, world: World, unit: float = 1.0) -> None:
        """It counts people in `unit`s."""
        self.world, self.unit = world, unit
        self.curve = EpidemicCurve.of(world.country, world.parameters.model.hiv_arrives)
        self.all_ages = self.curve.indicator is Indicator.PLHIV
        self.control = TransmissionFactor(world.parameters.fit)
        self.caught = self.brought_in = self.so_far = 0.0

    @cached_property
    def projection(self) -> Projection:
        return Projection(self.world.country, self.world.parameters, self.world.clock.horizon - 1)

    def counts(self, person: Person) -> bool:
        """Whether this year's published figure includes a person."""
        return self.counts_at(self.world.year - person.cohort)

    def counts_at(self, age: int) -> bool:
        return self.all_ages or 15 <= age < 50

    def count(self, person: Person) -> None:
        self.so_far += person.weight
        if person.infection and person.infection.route is Route.OUTSIDE:
            self.world.tally.flows["imported"] += person.weight
            self.brought_in += person.weight
        else:
            self.caught += person.weight * self.counts(person)

    def plan_year(self) -> None:
        self.set_factor()
        for wait, key in self.world.steering.imports.get(self.world.year, []):
            self.world.clock.call_after(wait, self.bring_in, key)

    def set_factor(self) -> None:
        world, year, steering, curve = self.world, self.world.year, self.world.steering, self.curve
        if year < world.parameters.model.hiv_arrives:
            return
        if year not in steering.factors:
            reading, at_first = self.read(), year <= min(curve.first_data_year, MATURE_BY)
            if year == curve.last_year + 1:
                self.control.hold()
            if year > curve.last_year:
                factor, from_outside = self.control.follow_projection(reading)
            else:
                aims = curve.at(year - 1), curve.at(year)
                factor, from_outside = self.control.steer(reading, *aims, at_first)
            steering.factors[year] = factor
            at_first = at_first or self.so_far < _FIRST_CASES * self.unit
            self.choose_imports(from_outside * self.unit, at_first)
        world.factor = world.tally.flows["factor"] = steering.factors[year]

    def read(self) -> Reading:
        world, last_year = self.world, self.world.year - 1
        cohorts = world.tally.living()
        people = sum(n for (_, cohort), n in cohorts if self.counts_at(last_year - cohort))
        cases = infectiousness = 0.0
        for person in world.infected.values():
            assert person.infection
            cases += person.weight * self.counts_at(last_year - person.cohort)
            infectiousness += person.weight * person.infection.infectiousness
        reading = Reading(
            people=people / self.unit,
            share=cases / max(people, 1),
            caught=self.caught / self.unit,
            brought_in=self.brought_in / self.unit,
            hazard=self.hazard(infectiousness) / self.unit,
            infectiousness=infectiousness / self.unit,
            projected=self.projection.incidence[world.year] * (people - cases) / self.unit,
        )
        self.caught = self.brought_in = 0.0
        return reading

    def hazard(self, infectiousness: float) -> float:
        """The infections a year that a factor of 1 would now give."""
        self.world.factor = 1.0
        return expected_infections(self.world, self.counts)

    def choose_imports(self, expected: float, at_first: bool) -> None:
        """The first fall on people in proportion to their risk, however late an epidemic begins.

        Later ones only make up for a small sample. They fall on anyone of an active age, since
        cases of high risk would make transmission look easier than it is, and lower the factor.
        """
        world = self.world
        number = int(expected + uniform(world.key, _HOW_MANY + world.year))
        if not number:
            return

        def order(person: Person) -> float:
            high_risk = HIGH_RISK_WEIGHT * (person.group in _AT_HIGH_RISK)
            risk = 0.5 + at_first * (len(person.partnerships) + high_risk)
            readiness = world.ageing.readiness[person.female][world.year - person.cohort]
            return exponential(person.key, _WHO + world.year) / (risk * (readiness + 0.01))

        open_to_it = [
            p for p in world.people.values() if p.habits and not p.infection and self.counts(p)
        ]
        chosen = nsmallest(number, open_to_it, order)
        world.steering.imports[world.year] = [(uniform(p.key, _WHEN), p.key) for p in chosen]

    def bring_in(self, key: int) -> None:
        person = self.world.people.get(key)
        if person and not person.infection:
            self.world.infect(person, None, Route.OUTSIDE)
