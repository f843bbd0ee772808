"""Fitting in one pass: once a year, scale transmission so as to stay on the country's curve.

Each key population's route has a factor of its own, and so do deaths and children's infections
where they are published. After the last year of data, it follows the calibration's
incidence. Scenarios replay their baseline's factors and imported infections, since a fit of
their own would erase their effect.
"""

from heapq import nsmallest

from desim.countries.epidemic_curve import MATURE_BY, EpidemicCurve
from desim.countries.series import Indicator
from desim.engine.people import Group, Origin, Person, Route
from desim.engine.randomness import exponential, purpose, uniform
from desim.engine.rules.force_of_infection import expected_infections
from desim.engine.rules.steering import (
    CountFactor,
    Reading,
    RouteFactor,
    RunningRatio,
    TransmissionFactor,
)
from desim.engine.steering import Factors
from desim.engine.world import World

_HOW_MANY, _WHO, _WHEN = purpose("imports"), purpose("imported"), purpose("time of import")
_KEY_GROUPS = (Group.SEX_WORKER, Group.BETWEEN_MEN, Group.INJECTS)
_FIRST_CASES = 20
_FIRST_IN_SEX_WORK = 0.25
"""Of the first cases that the other key populations leave, sex workers have this share more."""


class Fit:
    def __init__(self, world: World, unit: float = 1.0) -> None:
        """It counts people in `unit`s."""
        self.world, self.unit = world, unit
        self.curve = EpidemicCurve.of(world.country, world.parameters.model.hiv_arrives)
        self.all_ages = self.curve.indicator is Indicator.PLHIV
        self.control = TransmissionFactor(world.parameters.fit)
        self.routes = [RouteFactor() for _ in _KEY_GROUPS]
        self.deaths, self.mothers = CountFactor(), CountFactor()
        self.caught = self.brought_in = self.so_far = self.died = 0.0
        self.counted = RunningRatio(prior=1)
        """The share of all infections that are of those whom the curve counts."""

    def calibrated(self, indicator: Indicator, year: int) -> float:
        calibration = self.world.calibration
        return float(calibration.series[indicator][calibration.row(year)])

    def group_shares(self) -> list[float]:
        calibration = self.world.calibration
        row = calibration.row(self.world.year)
        adults = calibration.infections[row, :, 15:].sum() + 1e-30
        shares: list[float] = (calibration.key_infections[row].sum(axis=(1, 2)) / adults).tolist()
        return shares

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

    def end_year(self) -> None:
        self.died = self.world.tally.flows["hiv_deaths"]

    def set_factor(self) -> None:
        world, year, steering = self.world, self.world.year, self.world.steering
        if year < world.parameters.model.hiv_arrives:
            return
        if year not in steering.factors:
            others = self.steer_the_rest()
            steering.factors[year] = Factors(self.steer_transmission(), *others)
        world.factors, world.infections_from = steering.factors[year], [0.0] * len(Origin)
        world.factor = world.tally.flows["factor"] = world.factors.transmission
        for name, factor in list(world.factors._asdict().items())[1:]:
            world.tally.flows[f"{name}_factor"] = factor

    def steer_transmission(self) -> float:
        year, curve = self.world.year, self.curve
        reading, at_first = self.read(), year <= min(curve.first_data_year, MATURE_BY)
        if year == curve.last_year + 1:
            self.control.hold()
        if year > curve.last_year:
            factor, from_outside = self.control.follow_projection(reading)
        else:
            aims = curve.at(year - 1), curve.at(year)
            factor, from_outside = self.control.steer(reading, *aims, at_first)
        at_first = at_first or self.so_far < _FIRST_CASES * self.unit
        into_groups = [*(route.from_outside for route in self.routes), 0.0]
        shares = self.shares_of_imports(at_first)
        self.choose_imports(
            [from_outside * self.unit * a + b for a, b in zip(shares, into_groups, strict=True)],
            at_first,
        )
        return factor

    def steer_the_rest(self) -> list[float]:
        world, infections = self.world, self.world.infections_from
        if not world.parameters.fit.steer:
            return []
        for control, ours, indicator in (
            (self.deaths, self.died, Indicator.DEATHS),
            (self.mothers, infections[Origin.MOTHERS], Indicator.CHILD_INFECTIONS),
        ):
            published = self.published(indicator, world.year - 1)
            control.steer(ours / self.unit, published and published / self.unit)
        shares, others = self.group_shares(), infections[Origin.OTHER_SEX]
        if everyone := sum(infections[: Origin.MOTHERS]):
            for route, own, share in zip(self.routes, infections, shares, strict=False):
                route.steer(own, others, share / (1 - sum(shares)), everyone)
                route.make_up(own, share * everyone)
        return [*(route.factor for route in self.routes), self.deaths.factor, self.mothers.factor]

    def published(self, indicator: Indicator, year: int) -> float | None:
        """A count is put on the scale of the community."""
        country = self.world.country
        if indicator not in country.history or not 1990 <= year <= self.curve.last_year:
            return None
        if not indicator.counts_people:
            return self.calibrated(indicator, year)
        people = sum(number for _, number in self.world.tally.living())
        nation = country.demography.population(self.world.year - 0.5)
        return self.calibrated(indicator, year) * people / nation

    def published_infections(self, without_hiv: float) -> float | None:
        """This year's, among those whom the curve counts."""
        year = self.world.year
        self.counted.add(
            (self.caught + self.brought_in) / self.unit, sum(self.world.infections_from) / self.unit
        )
        if (infections := self.published(Indicator.INFECTIONS, year)) is not None:
            return infections * min(self.counted.value, 1) / self.unit
        incidence = None if self.all_ages else self.published(Indicator.INCIDENCE, year)
        return None if incidence is None else incidence * without_hiv / self.unit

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
            projected=self.calibrated(Indicator.INCIDENCE, world.year)
            * (people - cases)
            / self.unit,
            published=self.published_infections(people - cases),
        )
        self.caught = self.brought_in = 0.0
        return reading

    def hazard(self, infectiousness: float) -> float:
        """The infections a year that a factor of 1 would now give."""
        self.world.factor = 1.0
        return expected_infections(self.world, self.counts)

    def shares_of_imports(self, at_first: bool) -> list[float]:
        """For sex workers, men who have sex with men, people who inject drugs, and the rest."""
        shares = self.group_shares()
        shares[0] += at_first * _FIRST_IN_SEX_WORK * (1 - sum(shares))
        return [*shares, 1 - sum(shares)]

    def choose_imports(self, expected: list[float], at_first: bool) -> None:
        """Outside key populations, the first fall on people in proportion to their risk.

        Later ones only make up for a small sample. They fall on anyone of an active age, since
        cases of high risk would make transmission look easier than it is, and lower the factor.
        """
        world = self.world
        number = int(sum(expected) + uniform(world.key, _HOW_MANY + world.year))
        if not number:
            return

        def group_of(person: Person) -> int:
            return _KEY_GROUPS.index(person.group) if person.group in _KEY_GROUPS else -1

        risks = {
            person: (0.5 + at_first * len(person.partnerships))
            * (world.ageing.readiness[person.female][world.year - person.cohort] + 0.01)
            for person in world.people.values()
            if person.habits and not person.infection and self.counts(person)
        }
        totals = [0.0] * len(expected)
        for person, risk in risks.items():
            totals[group_of(person)] += risk

        def order(person: Person) -> float:
            share = risks[person] / totals[group_of(person)] * expected[group_of(person)]
            return exponential(person.key, _WHO + world.year) / (share + 1e-30)

        chosen = nsmallest(number, risks, order)
        world.steering.imports[world.year] = [(uniform(p.key, _WHEN), p.key) for p in chosen]

    def bring_in(self, key: int) -> None:
        person = self.world.people.get(key)
        if person and not person.infection:
            self.world.infect(person, None, Route.OUTSIDE)
