"""Orphanhood in a sample, where children without HIV are counts."""

import numpy as np

from desim.calibration.vital_rates import ADULT_FROM, a_year_older
from desim.countries.demography import AGES, Floats
from desim.engine.core import events
from desim.engine.core.numerics import exact
from desim.engine.core.person import Exit, Person
from desim.engine.core.world import World


class Orphans:
    """The children whose mothers have died, from the children that a woman of each age has."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.children = np.zeros((AGES, ADULT_FROM))
        """Living, for each woman: by her age and theirs."""
        self.orphans, self.mothers_dead = np.zeros(ADULT_FROM), np.zeros(AGES)
        world.on(events.LEFT, self.count_mother)

    def count_mother(self, person: Person) -> None:
        """Count the death of a woman with HIV, who has fewer living children than others."""
        if person.female and person.exit is not Exit.EMIGRATION:
            age = min(self.world.year - person.cohort, AGES - 1)
            self.mothers_dead[age] += (
                person.weight * self.world.parameters.orphans.of_women_with_hiv
            )

    def live_a_year(self, mothers_dead: Floats, fertility: Floats, staying: Floats) -> None:
        """Orphan the children of the year's dead, and enter the stock in the books."""
        staying = staying[:ADULT_FROM]
        self.children[:, 0] = fertility / 2
        orphaned = (mothers_dead + self.mothers_dead) @ self.children
        self.orphans = self.orphans * staying + orphaned * staying**0.5
        self.world.flows["orphaned"] = exact(float(orphaned.sum()))
        self.world.stocks["orphans"] = exact(float(self.orphans.sum()))
        self.children[:, 0] = fertility
        self.children = a_year_older(a_year_older(self.children * staying), axis=0)
        self.orphans, self.mothers_dead = a_year_older(self.orphans), np.zeros(AGES)
