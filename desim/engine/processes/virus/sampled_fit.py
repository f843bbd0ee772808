"""The fit in a sample, where exposure is measured, and the first cases come from the counts."""

from math import ceil

import numpy as np

from desim.engine.people import Origin, Person, Route
from desim.engine.processes.virus.fit import Fit
from desim.engine.randomness import Stream, derive, purpose
from desim.engine.rules.steering import MEMORY_AHEAD, Reading, RunningRatio
from desim.engine.sample.sampled_world import SampledWorld

_BROUGHT_IN = purpose("brought in")
_CORRECTED_AT = (0.25, 0.5, 0.75)
"""The parts of a year with data at which its factor is set again."""
_CANDIDATES_FOR_EACH, _FEWEST_CANDIDATES = 4, 12


class SampledFit(Fit):
    world: SampledWorld

    def __init__(self, world: SampledWorld) -> None:
        # The arithmetic's guards against small numbers then count for the same at any size.
        super().__init__(world, unit=max(world.usual_infections, 1e-6) / 400)
        self.last_infectiousness = 0.0
        self.so_far_living = 0.0
        """People with HIV, were none to have died or left since the last reading."""
        self.exposure_each = RunningRatio()
        if self.all_ages:
            world.oldest_fitted = 120

    def read(self) -> Reading:
        """It goes by expected infections, and so does not chase their rounding to individuals."""
        world, (self.brought_in, self.caught) = self.world, self.world.expected.values()
        infections = self.caught + self.brought_in
        factor = self.caught / world.exposure if world.exposure else world.factor
        self.control.correct_last_year(infections / self.unit, factor)
        reading, not_yet_made = super().read(), world.not_yet_made
        with_hiv = sum(person.weight for person in world.infected.values())
        staying = min(with_hiv / self.so_far_living, 1) if self.so_far_living else 1.0
        self.so_far_living = with_hiv
        for cohort in not_yet_made:
            not_yet_made[cohort] *= staying
        more = sum(
            n for cohort, n in not_yet_made.items() if self.counts_at(world.year - 1 - cohort)
        )
        return reading._replace(share=max(reading.share + more / self.unit / reading.people, 0))

    def count(self, person: Person) -> None:
        super().count(person)
        self.so_far_living += person.weight

    def hazard(self, infectiousness: float) -> float:
        """From the last few years' exposure, for each unit of infectiousness."""
        before, self.last_infectiousness = self.last_infectiousness, infectiousness
        if self.world.year > self.curve.last_year:
            self.exposure_each.memory = MEMORY_AHEAD
        self.exposure_each.add(self.world.exposure, (before + infectiousness) / 2)
        return self.exposure_each.value * infectiousness

    def plan_year(self) -> None:
        world = self.world
        self.set_factor()
        world.exposure, world.expected = 0.0, dict.fromkeys(world.expected, 0.0)
        by_group, at_first = world.steering.from_outside.get(world.year, ([], False))
        world.draws.begin_year(sum(by_group))
        if world.parameters.model.hiv_arrives <= world.year <= self.curve.last_year:
            for elapsed in _CORRECTED_AT:
                world.clock.call_after(elapsed, self.correct_factor, elapsed)
        for group, expected in enumerate(by_group):
            if not expected:
                continue
            share = expected / max(sum(world.draws.lately.values()), sum(by_group))
            number = max(
                ceil(_CANDIDATES_FOR_EACH * share * world.draws.planned), _FEWEST_CANDIDATES
            )
            for index in range(number):
                key = derive(derive(world.key, _BROUGHT_IN + world.year), index * 4 + group)
                case = key, expected / number, group, at_first
                world.clock.call_after((index + 0.5) / number, self.bring_in_from_counts, case)

    def correct_factor(self, elapsed: float) -> None:
        """A year's exposure is hard to foresee, and the curve would be followed years late."""
        world, corrections = self.world, self.world.steering.corrections
        if (date := world.year + elapsed) not in corrections:
            corrections[date] = self.control.for_the_rest_of_the_year(
                elapsed, world.expected[False] / self.unit, world.exposure / self.unit
            )
        world.tally.flows["factor"] += (corrections[date] - world.factor) * (1 - elapsed)
        world.factor = corrections[date]

    def choose_imports(self, expected: list[float], at_first: bool) -> None:
        self.world.steering.from_outside[self.world.year] = expected, at_first

    def bring_in_from_counts(self, case: tuple[int, float, int, bool]) -> None:
        key, number, group, at_first = case
        if person := self.someone_at_risk(Stream(key, _BROUGHT_IN), group, at_first):
            self.world.strangers.bring_up_to_date(person)
            without_hiv = min(
                self.world.uninfected.chance(person, Route.OUTSIDE, self.world.clock.now)[0], 1
            )
            self.world.expect_infections(key, person, None, Route.OUTSIDE, number * without_hiv)

    def someone_at_risk(self, stream: Stream, group: int, at_first: bool) -> Person | None:
        """As in the whole community: by readiness for partners, and at first by risk too."""
        strangers, mixing = self.world.strangers, self.world.mixing
        if group == Origin.TO_SEX_WORKERS:
            return strangers.sex_worker(stream)
        if group == Origin.NEEDLES:
            return strangers.injector(stream)
        ready = strangers.people * (mixing.readiness[:, None] + 0.01)
        ready[..., 50:] *= self.all_ages
        risks = [
            (1 + at_first * kind.core) * (kind.with_men_as_a_man == (group == Origin.BETWEEN_MEN))
            for kind in mixing.kinds
        ]
        return strangers.anyone(ready * np.array(risks)[:, None, None], stream)
