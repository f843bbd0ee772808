"""Birth, death, migration and orphanhood among the people in the counts, a year at a time."""

from functools import partial

import numpy as np

from desim.countries.demography import AGES, FEMALE, FIRST_YEAR, Floats
from desim.engine.people import Exit, Partnership, Person, Route
from desim.engine.randomness import exponential, purpose
from desim.engine.reach import ACTIVE_UNTIL
from desim.engine.rules.cohort_hazard import CohortHazard
from desim.engine.rules.spells import ALL_AGES
from desim.engine.sample.even_draws import SMALLEST_WEIGHT
from desim.engine.sample.sampled_world import SampledWorld
from desim.engine.sample.uninfected import older
from desim.engine.thresholds import Thresholds

_LEAVING = purpose("partner's death or emigration")
_CHILD_AGES = np.arange(15)
_INFECTED_CHILDREN_DEAD = 0.55
"""By the time that their mother dies."""


def _exact(number: float) -> float:
    return round(number / SMALLEST_WEIGHT) * SMALLEST_WEIGHT


class CountedPeople:
    def __init__(self, world: SampledWorld) -> None:
        self.world, self.uninfected, self.rates = world, world.uninfected, world.vital_rates
        self.total = _exact(float(self.uninfected.people.sum()))
        self.newcomers = np.zeros_like(self.uninfected.people)
        leaving = self.rates.background_deaths + self.rates.emigration
        self.leaving = [CohortHazard(leaving[:, 1 - female]) for female in (0, 1)]
        self.deaths, self.departures = (
            Thresholds(world, how.value, partial(world.remove, how=how)).draw_evenly()
            for how in (Exit.DEATH, Exit.EMIGRATION)
        )
        self.dying = self.emigrating = self.newcomers
        self.hazards: tuple[list[list[float]], ...] = ()
        self.orphans, self.orphaned = np.zeros(len(_CHILD_AGES)), np.zeros(len(_CHILD_AGES))
        self.children = np.zeros((len(ALL_AGES), len(_CHILD_AGES)))
        """Living, for each woman without HIV: by her age and theirs, on the year's first day."""
        self.staying = np.ones(len(_CHILD_AGES))
        """The share of each age's children who have neither died nor left."""

    def this_year(self, rates: Floats) -> Floats:
        """Return this year's rates, with the last age's for the one past it."""
        year, last = self.world.year - FIRST_YEAR, [(0, 0)] * (rates.ndim - 2)
        hazard: Floats = np.pad(rates[year], [*last, (0, 1)], "edge")
        if last:
            hazard[:, 0] /= 2  # newborns live half of the year
        return hazard

    def begin_year(self) -> None:
        if self.world.year > self.world.parameters.start_year:
            self.uninfected.grow_older(self.newcomers)
        self.world.strangers.begin_year()
        self.dying, self.emigrating = map(
            self.this_year, (self.rates.background_deaths, self.rates.emigration)
        )
        self.hazards = self.dying.tolist(), self.emigrating.tolist()
        for person in self.world.people.values():
            self.time_exits(person)

    def time_exits(self, person: Person) -> None:
        """Individuals die of other causes, and emigrate, at the same rates as the counts."""
        age = min(self.world.year - person.cohort, AGES - 1)
        for exits, hazards in zip((self.deaths, self.departures), self.hazards):  # noqa: B905
            exits.change_hazard(person, hazards[1 - person.female][age] * (2 if age == 0 else 1))

    def follow_partner(self, partnership: Partnership) -> None:
        """A drawn partner has no processes, so their leaving is timed here."""
        world, kind = self.world, partnership.kind
        if partnership.ended:
            for other in partnership.ends_with:
                kind.end(other)
            return
        partner = partnership.other if partnership.seeker.alive else partnership.seeker
        if kind.route is not Route.CASUAL and partner.drawn and partner.drawn.escaped:
            age, threshold = world.clock.now - partner.born, exponential(partner.key, _LEAVING)
            leaves = partner.born + self.leaving[partner.female].age_reached(
                partner.cohort, age, threshold
            )
            if kind.route is Route.NEEDLE and partner.injects:
                leaves = min(leaves, partner.injects[1])
            world.clock.call_at(min(leaves, partner.born + ALL_AGES[-1]), kind.end, partnership)

    def leave_children(self, woman: Person) -> None:
        """Those born since she was made an individual, and the usual number from before."""
        world = self.world
        if not woman.female or woman.exit is Exit.EMIGRATION:
            return
        known_from = woman.joined - world.parameters.life.infant_until
        earlier = (known_from - (world.year - _CHILD_AGES)).clip(0, 1)
        children = self.children[min(world.year - woman.cohort, ALL_AGES[-1])] * earlier
        for child in woman.dependants:
            if (
                not child.alive
                and child.drawn
                and (age := world.year - child.cohort) < len(children)
            ):
                infected = 1 - child.drawn.escaped
                children[age] += self.staying[age] * (1 - _INFECTED_CHILDREN_DEAD * infected)
        self.orphaned += woman.weight * children

    def end_year(self) -> None:
        world, uninfected, flows = self.world, self.uninfected, self.world.tally.flows
        dying, emigrating = self.dying, self.emigrating
        fertility, leaving = self.this_year(self.rates.fertility), dying + emigrating
        arriving = np.pad(self.rates.immigrants[world.year - FIRST_YEAR], ((0, 0), (0, 1)))
        infected = np.minimum(uninfected.infected, uninfected.people)
        infected[:, 0] = uninfected.infected[:, 0]
        with_hiv = sum(person.weight for person in world.infected.values())
        uninfected.take_infections(flows["hiv_deaths"] / (with_hiv + flows["plhiv_lost"] or 1))

        at_risk = (uninfected.people + (arriving - infected) / 2).clip(0)
        births = float(fertility @ (at_risk * np.exp(-leaving / 2))[FEMALE])
        boys = world.parameters.life.male_share
        at_risk[:, 0] = newborn = births * np.array([1 - boys, boys]) + world.babies
        gone = at_risk * -np.expm1(-leaving)
        deaths = gone * dying / (leaving + 1e-30)
        people = uninfected.people + arriving - infected - gone
        people[:, 0] += newborn
        deaths[:, -1] += people[:, -1].clip(0)
        people[:, -1] = 0

        born, died = _exact(births), _exact(float(deaths.sum()))
        migrated = _exact(float(arriving.sum() - (gone * emigrating / (leaving + 1e-30)).sum()))
        before = self.total
        self.total += born + sum(world.babies) - died + migrated - flows["new_infections"]
        world.babies = [0.0, 0.0]
        flows["births"] += born
        flows["deaths"] += died
        flows["net_migration"] += migrated
        flows["life_years"] += (before + self.total) / 2
        # The individuals made in a year are not quite the expected number.
        uninfected.people = people.clip(0) * max(self.total, 0) / people.clip(0).sum()
        self.newcomers = (arriving / (world.mixing.everyone[world.year] + arriving + 1e-9)).clip(
            0, 1
        )
        self.count_orphans(deaths[FEMALE], fertility, leaving.mean(axis=0))
        self.report()

    def count_orphans(self, mothers_dead: Floats, fertility: Floats, leaving: Floats) -> None:
        world, staying = self.world, np.exp(-leaving[_CHILD_AGES])
        self.children[:, 0] = fertility / 2
        self.orphaned += mothers_dead @ self.children
        self.orphans = self.orphans * staying + self.orphaned * staying**0.5
        world.tally.flows["orphaned"] = _exact(float(self.orphaned.sum()))
        world.tally.stocks["orphans"] = _exact(float(self.orphans.sum()))
        self.children[:, 0] = fertility
        self.children = older(older(self.children * staying, 0.0).T, 0.0).T
        self.staying = older(self.staying * staying, 1.0)
        self.orphans, self.orphaned = older(self.orphans, 0.0), np.zeros(len(_CHILD_AGES))

    def report(self) -> None:
        world, tally, year = self.world, self.world.tally, self.world.year
        people = np.round(self.uninfected.people / SMALLEST_WEIGHT) * SMALLEST_WEIGHT
        people.flat[people.argmax()] += self.total - people.sum()
        tally.counted = {
            (sex == FEMALE, year - age): number
            for sex, by_age in enumerate(people.tolist())
            for age, number in enumerate(by_age)
        }
        groups = self.uninfected.key_populations()
        groups["clients"] = groups["clients"][:, :ACTIVE_UNTIL]
        tally.counted_groups = {name: _exact(float(each.sum())) for name, each in groups.items()}
        mixing = world.mixing
        sharing = world.strangers.needles.partners_each * float(world.strangers.injectors.sum()) / 2
        tally.stocks.update(
            steady_partnerships=_exact(mixing.steady[year].partnerships),
            casual_partnerships=_exact(mixing.casual[year].partnerships),
            needle_partnerships=_exact(sharing),
        )
