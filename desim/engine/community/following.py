"""How a whole community follows the calibration: its exposure sets the factors and the imports."""

from collections import defaultdict
from math import exp

import numpy as np

from desim.calibration.rates import STEP, STEPS_A_YEAR
from desim.countries.demography import AGES, Floats
from desim.engine.community.member import Member, contact_of
from desim.engine.community.per_act import chance_at_a_factor_of_1
from desim.engine.community.population import Community
from desim.engine.core.clock import Step
from desim.engine.core.events import INFECTED, STEP_BEGAN
from desim.engine.core.factors import ADULT_BAND, SHAPE, Factors, stratum_groups
from desim.engine.core.numerics import Numerics
from desim.engine.core.person import Contact, Route
from desim.engine.core.profile import Integers, Profile
from desim.engine.core.randomness import Stream, purpose, uniform, uniforms
from desim.engine.core.trace import Setting

_WHO, _WHEN, _ROUNDING = purpose("imported"), purpose("time of import"), purpose("imports")
_IMPORTED: Setting[list[int]] = Setting("keys of those who are infected from outside")
_CELLS = SHAPE[0] * SHAPE[1]
_WITHOUT_EXPOSURE = Route.OUTSIDE, Route.BIRTH, Route.BREASTFEEDING


class Following:
    """The process that sets each step's factors of transmission."""

    def __init__(self, world: Community) -> None:
        self.world, self.factors = world, Factors(world)
        self.owed = np.array([uniform(world.key, _ROUNDING + cell) for cell in range(_CELLS)])
        """By stratum: the part of an imported infection that has not yet been given to anyone."""
        self.caught = self.predicted = 0.0
        """Recent infections between partners, and those that the steps' first exposure foretold."""
        world.on(STEP_BEGAN, self.set_factors)
        world.on(INFECTED, self.count)

    def count(self, person: Member) -> None:
        """Count an infection by a route that the exposure covers."""
        assert person.infection
        self.caught += person.infection.route not in _WITHOUT_EXPOSURE

    def set_factors(self, step: Step) -> None:
        """Set a step's factors, and schedule its imported infections.

        Exposure is measured as a step begins, and in a small community it is mostly chance. A step
        that begins with little goes on to have more, so the measure is scaled by its recent error.
        """
        world = self.world
        if step.year < world.parameters.model.hiv_arrives:
            return
        memory, prior = Numerics.exposure_error
        error = (self.caught + prior) / (self.predicted + prior)
        factors, imports = self.factors.set(exposure := error * self.exposure())
        kept = exp(-STEP / memory)
        self.caught *= kept
        self.predicted = kept * self.predicted + float((factors * exposure).sum()) / error
        world.factors = factors.tolist()
        by_group = (factors * exposure + imports).sum(axis=1)
        world.expected_infections = np.array([by_group[[0, 3]].sum(), by_group[[1, 2, 4]].sum(), 0])
        for key in world.trace.replay(_IMPORTED, step, lambda: self.choose(imports)):
            world.clock.call_after(STEP * uniform(key, _WHEN), self.bring_in, key)

    def exposure(self) -> Floats:
        """Return the infections by stratum that a step would have at a factor of 1."""
        world, exposure = self.world, np.zeros(_CELLS)
        pairs: dict[Contact, list[tuple[Member, Member, float]]] = defaultdict(list)
        for source in world.infected.values():
            for partnership in source.partnerships:
                if not (person := partnership.partner_of(source)).infection:
                    route = partnership.kind.route
                    hazard = (
                        chance_at_a_factor_of_1(world, person, source, route)
                        * partnership.acts_a_year()
                    )
                    pairs[contact_of(person, source, route)].append((person, source, hazard))
        for contact, each in pairs.items():
            people, sources, hazards = zip(*each, strict=True)
            posed = np.array(hazards) * world.risk_left(world.profile_of(sources), contact, True)
            exposure += self._by_stratum(world.profile_of(people), contact, posed)
        return STEP * (exposure + self._in_paid_sex()).reshape(SHAPE)

    def _in_paid_sex(self) -> Floats:
        """Return a year's. Partners meet at random, so each side meets the other's mean."""
        world, market, hiv = self.world, self.world.market, self.world.parameters.hiv
        workers = {worker: market.acts_of(worker) for worker in market.workers.members()}
        acts, exposure = sum(workers.values()), np.zeros(_CELLS)
        for sources, others in ((workers, market.demands), (market.demands, workers)):
            doses = {p: n * p.infection.infectiousness for p, n in sources.items() if p.infection}
            if acts and doses and (at_risk := {p: n for p, n in others.items() if not p.infection}):
                posed = world.risk_left(world.profile_of(doses), Contact.PAID, to_others=True)
                dose = (np.array(list(doses.values())) * posed).sum() / sum(sources.values())
                people = world.profile_of(at_risk)
                susceptibility = np.take(
                    world.ageing.womens_susceptibility, world.year - people.cohort
                )
                way = np.where(people.sex, hiv.woman_to_man, hiv.man_to_woman * susceptibility)
                hazards = acts * dose * way * list(at_risk.values()) / sum(others.values())
                hazards *= hiv.transmission_per_act * hiv.other_infections
                exposure += self._by_stratum(people, Contact.PAID, hazards)
        return exposure

    def _strata(self, people: Profile) -> Integers:
        bands = ADULT_BAND[np.minimum(self.world.year - people.cohort, AGES - 1)]
        return np.asarray(stratum_groups(people.sex, people.traits) * SHAPE[1] + bands)

    def _by_stratum(self, people: Profile, contact: Contact, hazards: Floats) -> Floats:
        left = self.world.risk_left(people, contact)
        return np.bincount(self._strata(people), hazards * left, _CELLS).astype(float)

    def choose(self, imports: Floats) -> list[int]:
        """Return the keys of those to infect from outside, in proportion to their partners."""
        world = self.world
        numbers, self.owed = np.divmod(self.owed + imports.ravel(), 1)
        if not numbers.any():
            return []
        people = [
            person for person in world.people.values() if person.habits and not person.infection
        ]
        keys = np.array([person.key for person in people], np.int64)
        draws = uniforms(keys, _WHO + world.year * STEPS_A_YEAR + world.step.number)
        order = (
            -np.log1p(-draws) / [0.5 + len(person.partnerships) for person in people]
        ).argsort()
        keys, strata = keys[order], self._strata(world.profile_of(people))[order]
        return [
            key for cell, n in enumerate(numbers) for key in keys[strata == cell][: int(n)].tolist()
        ]

    def bring_in(self, key: int) -> None:
        """Infect someone from outside, unless what this run has added since protects them."""
        world, person = self.world, self.world.people.get(key)
        if person and not person.infection:
            left = world.protection_leaves(person, None, Route.OUTSIDE)
            usual = world.trace.replay(Setting(f"protection of {key}"), world.step, lambda: left)
            if Stream(key, _WHO).uniform() * usual <= left > 0:
                world.infect(person, None, Route.OUTSIDE)
