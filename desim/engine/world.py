"""The community: who is in it, and the few things that can happen to anyone."""

from collections.abc import Callable, Iterable
from math import frexp, inf, ldexp
from typing import Any, Literal

from desim.calibration.record import Calibration
from desim.calibration.vital_rates import VitalRates
from desim.countries.country import Country
from desim.engine.ageing import Ageing
from desim.engine.clock import Clock
from desim.engine.events import Event, Events
from desim.engine.market import Market
from desim.engine.outcome import InfectionRecord
from desim.engine.people import Exit, Infection, Origin, PartnershipKind, Person, Route, origin_of
from desim.engine.pools import Pool, PoolName, Source
from desim.engine.randomness import uniform
from desim.engine.steering import CareSteering, Factors, Steering
from desim.engine.tally import Tally
from desim.parameters.parameters import Parameters

CHILD_INFECTIONS_UNDER = 15
ARRIVED: Event[Person] = Event("was born, immigrated, or is one of the first people")
LEFT: Event[Person] = Event("died or emigrated")
INFECTED: Event[Person] = Event("was infected")
STRAIN_REPLACED: Event[Person] = Event("caught the resistant strain on top of the ordinary one")
INFECTIOUSNESS_CHANGED: Event[Person] = Event("became more or less infectious")
PARAMETERS_CHANGED: Event[Parameters] = Event("gave way to new values, by a table of years")
Protection = Callable[[Person, Person, Route], float]
"""Given a person, an infectious partner and a route: the share of the risk that is left."""


class World:
    """The whole community, in which everyone is an individual. `sample/` has the other kind."""

    calibration: Calibration
    """The paper model has none."""
    looks_at_each_risk = 1
    """A sample looks at a rare risk many times, each for a part of its chance."""

    def __init__(self, country: Country, parameters: Parameters, key: int, last_year: int) -> None:
        self.country = country
        self.scenario = self.parameters = parameters
        """All of them, and as they are at present."""
        self.key = key
        self.year = parameters.start_year
        self.date, self.period_ends = float(self.year), self.year + 1.0
        """The days on which the parameters took their present values, and will next change."""
        self.clock = Clock(self.year, last_year + 1)
        self.tally = Tally()
        self.events = Events()
        self.pools: list[Source] = []
        self.market = Market(self.pools, parameters.sex_work.client_acts.high)
        self.people: dict[int, Person] = {}
        """The living, by key."""
        self.infected: dict[int, Person] = {}
        self.ageing = Ageing(parameters)
        self.factor = 1.0
        """What the fit multiplies transmission by this year."""
        self.factors = Factors()
        self.infections_from = [0.0] * len(Origin)
        """This year's. In a sample they are those expected, before any rounding to individuals."""
        self.evenly_drawn: list[Any] = []
        self.unit = 1.0
        """The usual weight of an individual."""
        self.leads = True
        """Whether this year is steered here, and not replayed from a baseline."""
        self.steering = Steering()
        self.care = CareSteering()
        self.vaccine_exists = False
        self.protections: list[Protection] = []
        self.effects: list[Callable[[Person, str], float]] = []
        self.arrivals = 0

    @property
    def vital_rates(self) -> VitalRates:
        return self.calibration.vital

    @property
    def followed(self) -> Steering | None:
        """The run that this one replays, if any."""
        return self.steering.reference if self.leads else self.steering

    def new_pool(self, kind: PartnershipKind, name: PoolName, gaps: list[int] | None) -> Source:
        return Pool(self.pools, gaps)

    def everyone(self) -> Iterable[Person]:
        """People whose weights add up to the population."""
        return self.people.values()

    def partners_in_the_counts(self) -> Iterable[Person]:
        """Steady partners of people with HIV whom `everyone` does not show as such."""
        return ()

    def follow_behaviour(self) -> None:
        """After a change in how people behave."""
        self.market.highest_demand = self.parameters.sex_work.client_acts.high

    def trait(self, person: Person, purpose: int, dimension: int) -> float:
        """A draw from 0 to 1. A sample spreads them evenly, with a `dimension` for each trait."""
        return uniform(person.key, purpose)

    def give_birth(self, baby: Person, mother: Person) -> None:
        self.tally.flows["births"] += 1
        self.add(baby)

    def expose(
        self, person: Person, source: Person, route: Route, chance: float, draw: float
    ) -> None:
        if draw < chance and source.infection and self.can_catch(person, source.infection):
            self.infect(person, source, route)

    def set_national_scale(self) -> None:
        """Fix, from now on, how many of the nation's people each one here stands for."""
        nation = self.country.demography.population(self.clock.now - 0.5)
        fraction, exponent = frexp(nation / max(len(self.people), 1))
        # With ten binary digits, scaled counts still add up exactly.
        outcome = self.tally.outcome
        outcome.scale = outcome.community_scale = ldexp(round(fraction * 1024), exponent - 10)

    def budget_for(self, programme: Literal["art", "vaccine"]) -> float:
        """This year's dollars, on the scale of the community; without end unless by budget."""
        parameters = self.parameters
        if not parameters.art.is_by_budget(self.year):
            return inf
        kept = parameters.budget.vaccine_share if self.vaccine_exists else 0.0
        share = kept if programme == "vaccine" else 1 - kept
        return share * parameters.budget.dollars_in(self.year) / self.tally.outcome.scale

    def add(self, person: Person) -> None:
        self.arrivals += 1
        person.id, person.joined = self.arrivals, self.clock.now
        self.people[person.key] = person
        self.tally.count(person, +1, self.year + 1 - self.clock.now)
        self.events.announce(ARRIVED, person)

    def remove(self, person: Person, how: Exit) -> None:
        person.alive, person.exit = False, how
        del self.people[person.key]
        tally = self.tally
        tally.count(person, -1, self.year + 1 - self.clock.now)
        if how is Exit.EMIGRATION:
            tally.flows["net_migration"] -= person.weight
        else:
            tally.flows["deaths"] += person.weight
        if how is Exit.HIV_DEATH:
            tally.flows["hiv_deaths"] += person.weight
        if person.infection:
            del self.infected[person.key]
            tally.flows["plhiv_lost"] += person.weight
        for pool in self.pools:
            pool.discard(person)
        self.events.announce(LEFT, person)
        # A stale timer may still point here; leave it little to hold.
        person.habits = person.injector = person.infection = None
        person.countdowns.clear()

    def release_memory(self) -> None:
        """Cut the ties that would keep everyone in memory once the run is over."""
        for person in self.people.values():
            person.partnerships.clear()
            person.habits = person.carer = None
            person.countdowns.clear()
        self.people.clear()
        self.infected.clear()
        for pool in self.pools:
            pool.clear()

    def care_group(self, person: Person) -> int:
        """Women, men or children, by age at the year's end."""
        return 2 if self.year - person.cohort < CHILD_INFECTIONS_UNDER else 1 - person.female

    def is_mother_of_infant(self, person: Person) -> bool:
        """Pregnant or breastfeeding."""
        weaned = self.clock.now - self.parameters.life.infant_until
        return person.pregnant or any(child.born > weaned for child in person.dependants)

    def can_catch(self, person: Person, infection: Infection) -> bool:
        own = person.infection
        if own is None:
            return True
        replaces = infection.resistant and not own.resistant
        return replaces and self.parameters.resistance.replaces_ordinary

    def left_by_art(self, infection: Infection) -> float:
        """The share of someone's infectiousness that their ART leaves."""
        return 1 - self.parameters.art.efficacy * infection.art_effect

    def update_infectiousness(self, person: Person) -> None:
        infection = person.infection
        assert infection
        infection.infectiousness = infection.untreated_infectiousness * self.left_by_art(infection)
        self.events.announce(INFECTIOUSNESS_CHANGED, person)

    def effect_on(self, person: Person, effect: str) -> float:
        """What the user's own programmes multiply one of a person's rates by."""
        by = 1.0
        for of_programmes in self.effects:
            by *= of_programmes(person, effect)
        return by

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        """The share of a risk that gets past everything that protects a person."""
        left = 1.0
        for protection in self.protections:
            left *= protection(person, source, route)
        return left

    def infect(self, person: Person, source: Person | None, route: Route) -> None:
        resistant = bool(source and source.infection and source.infection.resistant)
        if person.infection:
            self.tally.flows["resistance_replaced_ordinary"] += 1
            person.infection.resistant = True
            self.events.announce(STRAIN_REPLACED, person)
            return
        now = self.clock.now
        person.infection = Infection(route, resistant)
        if resistant and source and source.infection:
            person.infection.resists_dolutegravir = source.infection.resists_dolutegravir
        self.infected[person.key] = person
        if self.parameters.sample.whole:
            self.infections_from[origin_of(person, source, route)] += 1
        self.tally.flows["new_infections"] += person.weight
        if now - person.born < CHILD_INFECTIONS_UNDER:
            self.tally.flows["child_infections"] += person.weight
        if source and route in (Route.STEADY, Route.CASUAL) and source.female == person.female:
            route = Route.BETWEEN_MEN
        self.tally.outcome.infections.append(
            InfectionRecord(
                time=now,
                source_id=source.id if source else None,
                source_group=source.group.value if source else None,
                person_id=person.id,
                person_group=person.group.value,
                person_sex="female" if person.female else "male",
                person_age=now - person.born,
                route=route.value,
                strain="resistant" if resistant else "ordinary",
                weight=person.weight,
            )
        )
        self.events.announce(INFECTED, person)
        self.update_infectiousness(person)
