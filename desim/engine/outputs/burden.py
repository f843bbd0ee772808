"""The healthy years that HIV takes: those lost to death, and those lived with disability."""

from math import log1p

import numpy as np

from desim.calibration.rates import Stage
from desim.countries.cascade import art_series
from desim.countries.demography import AGES, Floats
from desim.engine.core.events import LEFT, YEAR_ENDED
from desim.engine.core.person import Exit, Person
from desim.engine.core.world import World
from desim.engine.lives.life import mortality_of


def _present_value(years: Floats, force: float) -> Floats:
    """Return what so many years are worth, when each counts for less than the last."""
    return -np.expm1(-force * years) / force if force else years


class Burden:
    """The subscriber that counts the parts of disability-adjusted life years (DALYs)."""

    def __init__(self, world: World) -> None:
        self.world, self.mortality = world, mortality_of(world)
        self.disability = 0.0
        world.on(LEFT, self.count_death)
        world.on(YEAR_ENDED, self.count_disability)
        world.on(YEAR_ENDED, self.count_what_lies_ahead)

    def count_death(self, person: Person) -> None:
        """Count the years that someone of that age and sex would have had left without HIV."""
        if person.exit is Exit.HIV_DEATH:
            world, age = self.world, min(self.world.year - person.cohort, AGES - 1)
            years = self.mortality.years_left(world.year, int(not person.female), age)
            force = log1p(world.parameters.burden.discount_rate)
            world.flows["lost_years"] += person.weight * float(years)
            world.flows["discounted_lost_years"] += person.weight * float(
                _present_value(years, force)
            )

    def count_disability(self, _: int) -> None:
        """Count the mean of the disability on the year's first day and on its last."""
        roster, weights, before = self.world.roster, self.world.parameters.burden, self.disability
        each = np.array(weights.untreated_weights)[roster.cd4]
        each = np.where(
            roster.stage >= Stage.FIRST_YEAR, each.clip(max=weights.treated_weight), each
        )
        self.disability = float(roster.weight @ each)
        self.world.flows["disabled_years"] = (before + self.disability) / 2

    def count_what_lies_ahead(self, year: int) -> None:
        """Count the DALYs and the ART of the rest of the lives of those now living with HIV."""
        world, roster, burden = self.world, self.world.roster, self.world.parameters.burden
        if not burden.after_until:
            return
        on_art, force = art_series(world.country).last.value, log1p(burden.discount_rate)
        dying = on_art * burden.later_deaths_on_art + (1 - on_art) * burden.later_deaths_untreated
        years = self.mortality.years_left(year, roster.sex, roster.age)
        without_hiv, with_hiv = (
            float(roster.weight @ _present_value(years, each)) for each in (force, force + dying)
        )
        world.flows["later_lost_years"] = without_hiv - (1 - burden.later_disability) * with_hiv
        world.flows["later_cost"] = with_hiv * on_art * world.parameters.art.price_in(year)
