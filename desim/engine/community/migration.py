"""Coming to the country. Immigrants come without HIV."""

import numpy as np

from desim.countries.demography import AGES, FEMALE, FIRST_YEAR
from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core.events import YEAR_BEGAN
from desim.engine.core.randomness import Stream, derive, purpose, uniform

_COMING, _WHO = purpose("immigration"), purpose("immigrant")


class Immigration:
    """The process that brings in each year's immigrants."""

    def __init__(self, world: Community) -> None:
        self.world = world
        world.on(YEAR_BEGAN, self.expect_immigrants)

    def expect_immigrants(self, year: int) -> None:
        """Schedule a systematic sample of a year's immigrants, by sex and age."""
        world = self.world
        expected = world.calibration.vital.immigrants[year - FIRST_YEAR] / world.outcome.scale
        so_far, year_key = expected.cumsum(), derive(world.key, _COMING + year)
        steps = np.arange(uniform(year_key, _WHO), so_far[-1])
        for number, cell in enumerate(np.searchsorted(so_far, steps, side="right").tolist()):
            (sex, age), key = divmod(cell, AGES), derive(year_key, number)
            stream = Stream(key, _WHO)
            wait = stream.uniform()
            born = year - age + stream.uniform() * (1 if age else wait)
            world.clock.call_after(wait, self.immigrate, Member(key, born, female=sex == FEMALE))

    def immigrate(self, person: Member) -> None:
        """Make an immigrant a member."""
        self.world.flows["net_migration"] += 1
        self.world.add(person)
