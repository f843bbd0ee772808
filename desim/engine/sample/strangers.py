"""Drawing a person from the counts: a partner, a client, a sex worker, or anyone at all."""

from math import inf

import numpy as np

from desim.countries.demography import FEMALE, MALE, Floats
from desim.engine.people import Drawn, PartnerSeeking, Person, Route
from desim.engine.pools import PoolName
from desim.engine.randomness import Stream, choice
from desim.engine.rules.habits import (
    chance_of_being_a_client,
    draw_habits,
    draw_injector,
    draw_most_clients,
    draw_paid_acts,
)
from desim.engine.rules.spells import ALL_AGES, FIRST_AGE, NOW, Spells, draw_spell
from desim.engine.sample.mixing import Matches, Meeting, Mixing, NeedleMixing, mean, mean_inverse
from desim.engine.world import World


def pick(weights: Floats, stream: Stream) -> int | None:
    so_far = weights.cumsum()
    total = so_far[-1]
    return int(so_far.searchsorted(stream.uniform() * total, "right")) if total > 1e-20 else None


class Strangers:
    def __init__(self, world: World, mixing: Mixing) -> None:
        self.world = world
        self.use(mixing)

    def use(self, mixing: Mixing) -> None:
        self.mixing, parameters = mixing, self.world.parameters
        self.needles = NeedleMixing(parameters.injecting)
        self.selling = Spells(parameters.sex_work).shares[NOW]
        self.injecting = Spells(parameters.injecting).by_sex[:, NOW]
        self.pools = {Route.STEADY: mixing.steady_pools, Route.CASUAL: mixing.casual_pools}
        self._members = {route: np.repeat(p.members, 2, axis=1) for route, p in self.pools.items()}
        self._searches = {
            route: np.repeat(p.searches, 2, axis=1) for route, p in self.pools.items()
        }
        buying = [
            (not kind.female and bool(kind.preferred) and kind.with_other_sex)
            / (1 + kind.with_men_as_a_man)
            for kind in mixing.kinds
        ]
        restraint = np.array([[1], [mean_inverse(parameters.steady.faithfulness)]])
        acts = chance_of_being_a_client(parameters) * mean(parameters.sex_work.client_acts)
        self._demand = acts * (np.array(buying)[:, None] * mixing.readiness)[:, None] * restraint
        self.begin_year()

    def begin_year(self) -> None:
        mixing, year = self.mixing, self.world.year
        self.matches: dict[Route, Matches] = {
            Route.STEADY: mixing.steady[year],
            Route.CASUAL: mixing.casual[year],
        }
        self.people = mixing.people[year]
        self.demand = self.people * self._demand
        self.demand_by_age = self.demand.sum(axis=(0, 1))
        self.workers = mixing.everyone[year][FEMALE] * self.selling
        self.injectors = mixing.everyone[year] * self.injecting
        workers = float(self.workers.sum())
        self.acts_asked = float(self.demand_by_age.sum()) / workers if workers else inf
        """Of each sex worker, in a year."""
        self._gaining = [each.tolist() for each in mixing.casual_pools.rates(mixing.casual[year])]

    def age_of(self, person: Person) -> int:
        return min(self.world.year - person.cohort, len(ALL_AGES) - 1)

    def partner(
        self, route: Route, pool: PoolName, age: int, accepts: bool, stream: Stream
    ) -> Person | None:
        """For someone of an age: one who `accepts` their offer in a pool, or one who makes it."""
        if pool is PoolName.NEEDLES:
            return self.needle_partner(accepts, stream)
        matches, ages = self.matches[route], self.pools[route].likely_ages[pool]
        by_age = (
            ages[age] * matches.accepting_in[pool]
            if accepts
            else ages[:, age] * matches.offering_to[pool]
        )
        if (their_age := pick(by_age, stream)) is None:
            return None
        if accepts:
            cell = pick(matches.accepting[their_age] * self._members[route][pool], stream)
        else:
            cell = pick(matches.searching[their_age] * self._searches[route][pool], stream)
        if cell is None:
            return None
        kind, steady = divmod(cell, 2)
        person = self.adult(kind, their_age, bool(steady), stream, unfaithful=bool(steady))
        self.count_casual_partners(person, stream, route is Route.STEADY, route is Route.CASUAL)
        return person

    def present_partner(self, route: Route, person: Person, stream: Stream) -> Person | None:
        """One whom a person already has, and so met some time ago."""
        assert person.drawn
        if route is Route.NEEDLE:
            return self.needle_partner(stream.uniform() < 0.5, stream)
        age, kind = self.age_of(person), person.drawn.kind
        then = age
        if route is Route.STEADY and age > FIRST_AGE + 4:  # most unions are made young
            then = FIRST_AGE + 4 + int((age - FIRST_AGE - 4) * stream.uniform() ** 2)
        meeting: Meeting = self.pools[route]
        matches = self.matches[route]
        sought = meeting.searches[:, kind] * matches.found[:, then]
        offered = meeting.members[:, kind] * matches.offers[:, then]
        if (way := pick(np.concatenate([sought, offered]), stream)) is None:
            return None
        made_the_offer, pool = divmod(way, len(sought))
        other = self.partner(route, PoolName(pool), then, not made_the_offer, stream)
        if other:
            other.cohort -= age - then
            other.born -= age - then
            other.sells, other.injects = (
                spell and (spell[0] - age + then, spell[1] - age + then)
                for spell in (other.sells, other.injects)
            )
        return other

    def adult(
        self, kind: int, age: int, steady: bool, stream: Stream, unfaithful: bool = False
    ) -> Person:
        """`unfaithful` is for one who is met outside their steady partnership."""
        world, parameters, of = self.world, self.world.parameters, self.mixing.kinds[kind]
        cohort = world.year - age
        born = cohort + stream.uniform() * min(world.clock.now - FIRST_AGE - cohort, 1)
        person = Person(stream.key(), born, of.female)
        person.alive, person.adult, person.drawn = False, True, Drawn(kind)
        habits = person.habits = draw_habits(parameters, of.female, stream, of.preferred is None)
        habits.with_other_sex, habits.with_men_as_a_man = of.with_other_sex, of.with_men_as_a_man
        habits.core, habits.steady.partners = of.core, int(steady)
        if habits.casual and of.preferred:
            habits.casual.preferred = stream.within(of.preferred)
        if unfaithful:  # they are met in inverse proportion to their faithfulness
            low, high = parameters.steady.faithfulness
            habits.faithfulness = low * (high / low) ** stream.uniform()
        person.client_acts = draw_paid_acts(parameters, person)
        person.sells = draw_spell(person, parameters.sex_work) if of.female else None
        person.injects = draw_spell(person, parameters.injecting)
        return person

    def anyone(self, weights: Floats, stream: Stream) -> Person | None:
        """`weights` are by kind, steady partner and age."""
        if (age := pick(weights.sum(axis=(0, 1)), stream)) is None:
            return None
        return self._aged(age, weights, stream)

    def _aged(
        self, age: int, weights: Floats, stream: Stream, sex: int | None = None
    ) -> Person | None:
        cells = (
            weights[:, :, age]
            if sex is None
            else weights[:, :, age] * (self.mixing.sexes == sex)[:, None]
        )
        if (cell := pick(cells, stream)) is None:
            return None
        return self.adult(
            cell // 2,
            age,
            bool(cell % 2),
            stream,
            unfaithful=weights is self.demand and bool(cell % 2),
        )

    def client(self, stream: Stream) -> Person | None:
        """In proportion to how often he pays."""
        age = pick(self.demand_by_age, stream)
        if age is None or (man := self._aged(age, self.demand, stream)) is None:
            return None
        assert man.habits
        low, high = self.world.parameters.sex_work.client_acts
        acts = (low**2 + stream.uniform() * (high**2 - low**2)) ** 0.5
        man.client_acts = acts / (1 + man.habits.with_men_as_a_man)
        return man

    def sex_worker(self, stream: Stream) -> Person | None:
        age = pick(self.workers, stream)
        if age is None or (woman := self._aged(age, self.people, stream, FEMALE)) is None:
            return None
        woman.sells = self._rest_of_a_spell(self.world.parameters.sex_work.years, stream)
        self.bring_up_to_date(woman)
        return woman

    def injector(self, stream: Stream) -> Person | None:
        if (cell := pick(self.injectors, stream)) is None:
            return None
        sex, age = divmod(cell, len(ALL_AGES))
        if (person := self._aged(age, self.people, stream, (FEMALE, MALE)[sex])) is None:
            return None
        person.injects = self._rest_of_a_spell(self.world.parameters.injecting.years, stream)
        self.bring_up_to_date(person)
        return person

    def needle_partner(self, accepts: bool, stream: Stream) -> Person | None:
        needles = self.needles
        part = pick(needles.accepting if accepts else needles.searching, stream)
        if part is None or (person := self.injector(stream)) is None:
            return None
        assert person.injector
        person.injector.seeking.preferred = stream.within(needles.parts[part][1])
        self.count_needle_partners(person, stream, has_one_more=True)
        return person

    def _rest_of_a_spell(self, years: float, stream: Stream) -> tuple[float, float]:
        now = self.world.clock.now
        return now, now + years * stream.exponential() if years else inf

    def bring_up_to_date(self, person: Person) -> None:
        """A drawn person has no processes to begin and end their spells."""
        now, parameters = self.world.clock.now, self.world.parameters
        if person.sells:
            selling = person.sells[0] <= now < person.sells[1]
            person.most_clients = draw_most_clients(parameters, person) if selling else 0.0
        if person.injects and not person.injects[0] <= now < person.injects[1]:
            if person.injector and not person.injector.seeking.partners:
                person.injector = None
        elif person.injects and not person.injector:
            person.injector = draw_injector(parameters, person)

    def count_casual_partners(
        self, person: Person, stream: Stream, weds: bool = False, has_one_more: bool = False
    ) -> None:
        habits, parameters = person.habits, self.world.parameters
        assert habits and person.drawn
        if habits.casual:
            kind, age = person.drawn.kind, self.age_of(person)
            room, ready = habits.casual.preferred, self.world.ageing.readiness[person.female][age]
            succeeding, offered = self._gaining[0][kind][age], self._gaining[1][kind][age]
            if weds or habits.steady.partners:
                room, ready = room - parameters.steady.counts_as, ready / habits.faithfulness
                offered *= parameters.casual.open_to_steady
            leaving = habits.casual.leave_rate + mean(parameters.casual.leave_rate)
            rates = room, ready, succeeding, offered, leaving
            habits.casual.partners = _partners(habits.casual, rates, has_one_more, stream)

    def count_needle_partners(
        self, person: Person, stream: Stream, has_one_more: bool = False
    ) -> None:
        assert person.injector
        seeking, needles = person.injector.seeking, self.needles
        leaving = (
            seeking.leave_rate
            + mean(self.world.parameters.injecting.leave_rate)
            + 2 * needles.quitting
        )
        rates = seeking.preferred, 1.0, needles.found, needles.offers, leaving
        seeking.partners = _partners(seeking, rates, has_one_more, stream)


def _partners(
    seeking: PartnerSeeking, rates: tuple[float, ...], has_one_more: bool, stream: Stream
) -> int:
    """A draw of how many someone has, or of how many others if they are known to have one."""
    room, ready, succeeding, offered, leaving = rates
    shares, leaving = [1.0], max(leaving, 1e-3)
    while (openness := (room + 1 - len(shares)) * ready) > 0 and shares[-1] < 1e100:
        gaining = seeking.seek_rate * openness * succeeding + offered * min(
            seeking.acceptance * openness, 1
        )
        shares.append(shares[-1] * gaining / (leaving * len(shares)))
    if has_one_more:
        shares = [number * share for number, share in enumerate(shares)][1:]
    return choice(shares, stream.uniform()) if any(shares) else 0
