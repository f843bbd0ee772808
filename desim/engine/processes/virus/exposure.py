"""Infection in a sample: the infections to be expected from each individual's acts.

Their acts are looked at at even steps, more often the more infectious they are. Each look stands
for the acts since the last, with every partner. `even_draws.py` turns the sums into individuals.
"""

from collections import defaultdict
from math import exp, sqrt

from desim.countries.demography import FIRST_YEAR
from desim.engine.people import Partnership, Person, Route
from desim.engine.randomness import Stream, derive, purpose, uniform
from desim.engine.rules.per_act import unsteered_chance
from desim.engine.sample.sampled_world import SampledWorld
from desim.engine.thresholds import EvenSteps
from desim.parameters.parameters import PROGRAMMES
from desim.parameters.programme import Target

_LOOKS_A_YEAR, _WITH_MANY_PARTNERS, _LEAST_INFECTIOUS = 0.8, 1.6, 0.1
_FEWEST_UNTREATED = 0.08
_OUTSIDE_A_UNION = 0.25
"""A steady partner's hazard from everyone else, against that of others like them."""
_PREGNANT = purpose("pregnant partner")


class Exposure:
    def __init__(self, world: SampledWorld) -> None:
        self.world = world
        self.looks = EvenSteps(world, "look at acts", self.look, lasting=True)
        self.pregnancy_matters, self.rate = False, _LOOKS_A_YEAR

    def begin_year(self) -> None:
        world = self.world
        # As ART leaves fewer who are infectious, each is looked at more often.
        untreated = max(1 - world.parameters.art.coverage.at(world.year), _FEWEST_UNTREATED)
        self.rate = world.steering.looks.setdefault(world.year, _LOOKS_A_YEAR / sqrt(untreated))
        sums: dict[tuple[Route, bool], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for person in world.infected.values():
            for partnership in person.partnerships:
                partner = partnership.partner_of(person)
                assert partner.drawn
                both = sums[partnership.kind.route, partner.female == person.female]
                both[0] += person.weight * min(partner.drawn.escaped, 1)
                both[1] += person.weight
        for kind, (unexposed, all_of_them) in sums.items():
            world.unexposed[kind] = (world.unexposed.get(kind, 0.7) + unexposed / all_of_them) / 2
        parameters = world.parameters
        groups = [parameters.programme(name).group for name in (*PROGRAMMES, *parameters.own)]
        groups.append(parameters.vaccine.group)
        self.pregnancy_matters = any(Target.PREGNANT_WOMEN in group.among for group in groups)

    def looks_a_year(self, source: Person) -> float:
        if not (source.infection and source.adult):
            return 0.0
        rate = self.rate * max(source.infection.infectiousness, _LEAST_INFECTIOUS)
        core = source.habits is not None and source.habits.core
        many = core or source.client_acts or source.is_in_key_population
        return rate * _WITH_MANY_PARTNERS if many else rate

    def meet(self, partnership: Partnership) -> None:
        source = partnership.seeker if partnership.seeker.alive else partnership.other
        if not partnership.ended and (drawn := partnership.partner_of(source).drawn):
            drawn.exposed_until = self.looks.times_reached(source) - self.looks.left_for(source)

    def retime(self, source: Person) -> None:
        self.looks.change_hazard(source, self.looks_a_year(source))

    def look(self, source: Person) -> None:
        stream = Stream(source.key, self.looks.occasion(source))
        world, years, occasion = self.world, 1 / self.looks.last_hazard, stream.key()
        self.retime(source)
        for partnership in source.partnerships:
            self.expose_partner(source, partnership, years, occasion)
        strangers = world.strangers
        if source.most_clients and (client := strangers.client(stream)):
            acts = min(source.most_clients, strangers.acts_asked)
            self.expose_in_paid_sex(client, source, acts * years, occasion)
        elif (acts := world.market.demand_of(source)) and (worker := strangers.sex_worker(stream)):
            acts *= min(worker.most_clients / (strangers.acts_asked or 1), 1)
            self.expose_in_paid_sex(worker, source, acts * years, occasion)

    def expose_partner(
        self, source: Person, partnership: Partnership, years: float, occasion: int
    ) -> None:
        world, route, person = self.world, partnership.kind.route, partnership.partner_of(source)
        drawn, now = person.drawn, self.world.clock.now
        if drawn is None or drawn.escaped < 1e-3:
            return
        self.bring_up_to_date(person)
        without_hiv, hazard = world.uninfected.chance(person, route, now)
        if route is Route.STEADY:
            if drawn.looked_at:
                without_hiv = drawn.without_hiv * exp(
                    -_OUTSIDE_A_UNION * hazard * (now - drawn.looked_at)
                )
            drawn.without_hiv, drawn.looked_at = without_hiv, now
        chance = unsteered_chance(world, person, source, route)
        acts = partnership.acts_a_year() * years * world.risk_left(person, source, route)
        caught = min(chance * world.factor, 1) * acts
        # The rate of infection at this moment, among those whom earlier acts have left uninfected.
        looks = self.looks.times_reached(source) - 1
        drawn.escaped *= exp(-caught * (looks - drawn.exposed_until))
        drawn.exposed_until, at_risk = looks, source.weight * without_hiv * drawn.escaped
        self.count(person, at_risk * chance * acts)
        key = derive(occasion, person.key)
        world.expect_infections(key, person, source, route, at_risk * caught, partnership)

    def expose_in_paid_sex(
        self, person: Person, source: Person, acts: float, occasion: int
    ) -> None:
        """One drawn person stands for all those met since the last look."""
        world, route = self.world, Route.PAID
        self.bring_up_to_date(person)
        acts *= source.weight * world.uninfected.chance(person, route, world.clock.now)[0]
        acts *= world.risk_left(person, source, route)
        chance = unsteered_chance(world, person, source, route)
        self.count(person, acts * chance)
        world.expect_infections(
            occasion, person, source, route, acts * min(chance * world.factor, 1)
        )

    def bring_up_to_date(self, person: Person) -> None:
        world = self.world
        if person.sells or person.injects:
            world.strangers.bring_up_to_date(person)
        if self.pregnancy_matters and person.female:
            births = world.vital_rates.fertility[
                world.year - FIRST_YEAR, min(world.year - person.cohort, 99)
            ]
            share = births * world.parameters.births.pregnancy_years
            person.pregnant = bool(uniform(person.key, _PREGNANT + world.year) < share)

    def count(self, person: Person, at_a_factor_of_1: float) -> None:
        if self.world.year - person.cohort <= self.world.oldest_fitted:
            self.world.exposure += at_a_factor_of_1
