"""The people without HIV, as counts by group and age: their births, deaths and migration."""

import numpy as np

from desim.countries.demography import AGES, FEMALE, FIRST_YEAR, Floats
from desim.engine.core import events
from desim.engine.core.numerics import Numerics, exact
from desim.engine.core.profile import Profile
from desim.engine.core.world import World
from desim.engine.sample.groups import GROUPS, SEX, TRAITS, Groups
from desim.engine.sample.orphans import Orphans

_OF_SEX = np.eye(2)[:, SEX]
_AGES = np.tile(np.arange(AGES), GROUPS)
_SEXES, _TRAITS = np.repeat(SEX, AGES), np.repeat(TRAITS, AGES)
_PART_OF_THE_YEAR = np.where(np.arange(AGES), 1, 0.5)


class Counts:
    """Everyone who is not an individual. An age is that at the end of the present year."""

    def __init__(self, world: World, groups: Groups) -> None:
        self.world, self.groups, self.vital = world, groups, world.calibration.vital
        first = self.vital.population[max(world.year - 1 - FIRST_YEAR, 0)]
        self.people = groups.shares * first[SEX]
        self.total = exact(float(self.people.sum()))
        self.infants_infected = np.zeros((2, AGES))
        """This year's, who are taken out once its births are known."""
        self.orphans = Orphans(world)
        world.on(events.YEAR_BEGAN, self.grow_older)
        world.on(events.YEAR_ENDED, self.live_a_year)

    def profile(self, partner_has_hiv: Floats | float = 0.0) -> Profile:
        """Return a cell for each group and age."""
        world = self.world
        pregnant = (
            self.vital.fertility[world.year - FIRST_YEAR] * world.parameters.births.pregnancy_years
        )
        return Profile(
            self.people.ravel(),
            _SEXES,
            _AGES,
            world.year - _AGES,
            _TRAITS,
            pregnant[_AGES] * (_SEXES == FEMALE),
            partner_has_hiv,
        )

    def grow_older(self, _: int) -> None:
        """Begin a year."""
        self.people = self.groups.a_year_on(self.people)

    def live_a_year(self, year: int) -> None:
        """Apply a year's births, deaths and migration, and enter them in the books."""
        world, vital, row = self.world, self.vital, year - FIRST_YEAR
        flows, boys = world.flows, world.parameters.life.male_share
        dying, emigrating = (
            each[row] * _PART_OF_THE_YEAR for each in (vital.background_deaths, vital.emigration)
        )
        staying, arriving = np.exp(-dying - emigrating), vital.immigrants[row]
        by_sex = _OF_SEX @ self.people
        births = exact(float(vital.fertility[row] @ (by_sex * staying**0.5 + arriving / 2)[FEMALE]))
        # Individuals have had their own babies through the year.
        newborn = np.array([1 - boys, boys]) * (births + flows["births"])
        by_sex[:, 0] = newborn
        self.people[:, 0] = self.groups.shares[:, 0] * newborn[SEX]
        self.people *= (staying - self.infants_infected / (by_sex + 1e-30)).clip(0)[SEX]
        self.people += self.groups.shares * arriving[SEX]
        leaving = by_sex * (1 - staying)
        deaths = leaving * dying / (dying + emigrating + 1e-30)
        died = exact(float(deaths.sum() + self.people[:, -1].sum()))
        migrated = exact(float(arriving.sum() - (leaving - deaths).sum()))
        self.people[:, -1] = self.infants_infected[:] = 0

        before = self.total
        self.total += births + flows["births"] - died + migrated - flows["new_infections"]
        self._round_to_the_total()
        flows["births"] += births
        flows["deaths"] += died
        flows["net_migration"] += migrated
        flows["life_years"] += (before + self.total) / 2
        self.orphans.live_a_year(deaths[FEMALE], vital.fertility[row], staying.mean(axis=0))

    def _round_to_the_total(self) -> None:
        """Make the cells add up to the books exactly. They differ only by rounding."""
        unit = Numerics.smallest_weight
        self.people = np.round(self.people * (max(self.total, 0) / self.people.sum() / unit)) * unit
        self.people.flat[self.people.argmax()] += self.total - self.people.sum()
