"""The world of a sample: its individuals all have HIV, and everyone else is in the counts.

It counts in the nation's own people, and `--people` sets how many of them an individual stands for.
"""

from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import replace

import numpy as np

from desim.countries.country import Country
from desim.countries.demography import FIRST_YEAR
from desim.countries.epidemic_curve import EpidemicCurve
from desim.engine.events import Event
from desim.engine.people import Drawn, Partnership, PartnershipKind, Person, Route, origin_of
from desim.engine.pools import PoolName, Source
from desim.engine.randomness import Stream, derive, purpose, uniform
from desim.engine.sample.counted_pool import CountedPool
from desim.engine.sample.even_draws import EvenDraws
from desim.engine.sample.mixing import Mixing
from desim.engine.sample.stand_ins import stand_ins
from desim.engine.sample.strangers import Strangers
from desim.engine.sample.uninfected import Uninfected
from desim.engine.world import World
from desim.parameters.parameters import Parameters

MADE_FROM_COUNTS: Event[Person] = Event("became an individual as an adult, with partners")
BORN_INTO_COUNTS: Event[Person] = Event("was born to an individual, and joined the counts")
_EVEN_STEPS = (0.6180339887498949, 0.41421356237309515, 0.7320508075688772)
"""Irrational, and far from any simple fraction."""
_PRESENT = purpose("present partners")
_INFECTIONS_FOR_EACH_CASE = 0.05
"""A year, in an epidemic that is level."""


class SampledWorld(World):
    looks_at_each_risk = 25

    def __init__(
        self, country: Country, parameters: Parameters, key: int, last_year: int, people: int
    ) -> None:
        super().__init__(country, parameters, key, last_year)
        first_people = np.repeat(country.demography.pyramid(self.year - 0.5) / 5, 5, axis=1)
        self.unit = self.tally.outcome.community_scale = float(first_people.sum()) / people
        # It must not foresee a scenario's changes, or the scenario's past would differ.
        self.mixing = Mixing.of(country, replace(parameters, changing={}))
        self.uninfected = Uninfected(
            parameters, self.mixing, np.pad(first_people, ((0, 0), (1, 0)))
        )
        self.strangers = Strangers(self, self.mixing)
        cases = EpidemicCurve.of(country, parameters.model.hiv_arrives).usual_cases(country)
        self.usual_infections = _INFECTIONS_FOR_EACH_CASE * cases
        self.draws = EvenDraws(self, self.usual_infections, self.unit)
        self.kinds: dict[Route, PartnershipKind] = {}
        self.unexposed: dict[tuple[Route, bool], float] = {}
        """Of the partners of people with HIV, the share who have not caught it from them."""
        self.exposure = 0.0
        """This year's infections of those whom the fit counts, were its factor 1."""
        self.oldest_fitted = 49
        self.expected = {True: 0.0, False: 0.0}
        """Their infections, by whether brought in, before any rounding to individuals."""
        self.not_yet_made: dict[int, float] = defaultdict(float)
        """By year of birth: adults expected to have HIV, less those made individuals."""
        self.babies = [0.0, 0.0]
        """Born this year to individuals: girls and boys."""
        self._stand_ins: tuple[int, list[Person]] = 0, []

    def new_pool(self, kind: PartnershipKind, name: PoolName, gaps: list[int] | None) -> Source:
        self.kinds[kind.route] = kind
        self.pools.append(pool := CountedPool(self.strangers, kind, name))
        return pool

    def everyone(self) -> Iterable[Person]:
        if self._stand_ins[0] != self.year:
            pregnant = (
                self.vital_rates.fertility[self.year - FIRST_YEAR]
                * self.parameters.births.pregnancy_years
            )
            self._stand_ins = self.year, list(stand_ins(self.uninfected, self.year, pregnant))
        return [*self.people.values(), *self._stand_ins[1]]

    def partners_in_the_counts(self) -> Iterable[Person]:
        for person in self.infected.values():
            for each in person.partnerships:
                partner = copy(each.partner_of(person))
                if each.kind.route is Route.STEADY and partner.drawn:
                    without_hiv = min(partner.drawn.escaped * partner.drawn.without_hiv, 1)
                    partner.weight = person.weight * without_hiv
                    partner.partnerships = [Partnership(each.kind, partner, person)]
                    yield partner

    def follow_behaviour(self) -> None:
        self.mixing = Mixing.of(self.country, self.scenario)
        self.strangers.use(self.mixing)
        for pool in self.pools:
            if isinstance(pool, CountedPool):
                pool.read_mixing()

    def trait(self, person: Person, purpose: int, dimension: int) -> float:
        return (uniform(self.key, purpose) + person.serial * _EVEN_STEPS[dimension]) % 1

    def give_birth(self, baby: Person, mother: Person) -> None:
        """The baby joins the counts, and stays at hand while its mother can infect it."""
        baby.alive, baby.drawn = False, Drawn(0)
        if baby.born > mother.joined:
            self.babies[1 - baby.female] += mother.weight
            self.tally.flows["births"] += mother.weight
        self.events.announce(BORN_INTO_COUNTS, baby)

    def expose(
        self, person: Person, source: Person, route: Route, chance: float, draw: float
    ) -> None:
        assert person.drawn
        person.drawn.exposures += 1
        infected, key = (
            person.drawn.escaped * min(chance, 1),
            derive(person.key, person.drawn.exposures),
        )
        person.drawn.escaped -= infected
        self.expect_infections(key, person, source, route, source.weight * infected)

    def expect_infections(
        self,
        key: int,
        person: Person,
        source: Person | None,
        route: Route,
        number: float,
        partnership: Partnership | None = None,
    ) -> None:
        """So many people like a drawn one are infected. Now and then, that makes an individual."""
        if number > 0:
            self.uninfected.infect(person, route, number, self.clock.now)
            self.not_yet_made[person.cohort] += number * person.adult
            self.infections_from[origin_of(person, source, route)] += number
            if self.oldest_fitted > 49 or 15 <= self.year - person.cohort < 50:
                self.expected[source is None] += number
            for serial, weight in self.draws.individuals(key, person, number):
                if weight:
                    self.infect(
                        self._make(derive(key, serial), serial, person, weight, partnership),
                        source,
                        route,
                    )

    def _make(
        self, key: int, serial: int, like: Person, weight: float, met_in: Partnership | None
    ) -> Person:
        person = Person(key, like.born, like.female)
        person.serial, person.weight, person.adult = serial, weight, like.adult
        self.not_yet_made[person.cohort] -= weight * person.adult
        self.add(person)
        person.carer = like.carer
        if like.adult:
            _copy_traits(like, person)
            self._give_partners(person, met_in)
            self.events.announce(MADE_FROM_COUNTS, person)
        return person

    def _give_partners(self, person: Person, met_in: Partnership | None) -> None:
        """The one who infected them, for as long as that lasts, and their others."""
        strangers, stream = self.strangers, Stream(person.key, _PRESENT)
        route = met_in.kind.route if met_in else None
        if route is not Route.CASUAL:
            strangers.count_casual_partners(person, stream)
        if person.injector and route is not Route.NEEDLE:
            strangers.count_needle_partners(person, stream)
        numbers = {}
        for kind in self.kinds.values():
            if kind.takes_part(person):
                seeking = kind.seeking(person)
                numbers[kind], seeking.partners = seeking.partners - (kind.route is route), 0
        if met_in:
            source = met_in.seeker if met_in.seeker.alive else met_in.other
            known = Person(source.key, source.born, source.female)
            _copy_traits(source, known)
            known.alive, known.adult, known.drawn = False, True, Drawn(0, escaped=0.0)
            met_in.ends_with += (met_in.kind.form(person, known),)
        for kind, number in numbers.items():
            for _ in range(number):
                if other := strangers.present_partner(kind.route, person, stream):
                    assert other.drawn
                    # Had this partner had HIV, the person might well have caught it sooner.
                    chance = min(self.uninfected.chance(other, kind.route, self.clock.now)[0], 1)
                    unexposed = self.unexposed.get((kind.route, other.female == person.female), 1)
                    other.drawn.escaped = 1 / max(chance + (1 - chance) * unexposed, 0.05)
                    kind.begin(person, other, stream.exponential())


def _copy_traits(like: Person, person: Person) -> None:
    person.sells, person.injects, person.client_acts = like.sells, like.injects, like.client_acts
    person.most_clients, person.drawn = like.most_clients, like.drawn and Drawn(like.drawn.kind)
    if like.habits:
        habits = person.habits = copy(like.habits)
        habits.steady, habits.casual = copy(habits.steady), copy(habits.casual)
    if like.injector:
        person.injector = copy(like.injector)
        person.injector.seeking = copy(like.injector.seeking)
