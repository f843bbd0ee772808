"""The healthy years that HIV takes: those lost to death, and those lived with disability."""

from math import expm1, log1p

from desim.countries.cascade import art_series
from desim.engine.people import Exit, Person
from desim.engine.rules.mortality import mortality_of
from desim.engine.world import World

_DEATHS_ON_ART, _DEATHS_WITHOUT, _DISABILITY = 0.009, 0.05, 0.06
"""A year, about as the individuals have them."""


def _worth(years: float, force: float) -> float:
    """So many years, each worth less than the last."""
    return -expm1(-force * years) / force if force else years


class Burden:
    def __init__(self, world: World) -> None:
        self.world = world
        self.mortality = mortality_of(world)
        self.disability = 0.0

    def count_death(self, person: Person) -> None:
        """A death loses the years that someone of that age and sex has left without HIV."""
        if person.exit is Exit.HIV_DEATH:
            world, flows = self.world, self.world.tally.flows
            years = self.mortality.years_left(person, world.clock.now - person.born)
            force = log1p(world.parameters.burden.discount_rate)
            flows["lost_years"] += person.weight * years
            flows["discounted_lost_years"] += person.weight * _worth(years, force)

    def count_disability(self) -> None:
        """The mean of the year's first day and its last."""
        weights, before = self.world.parameters.burden, self.disability
        treated, untreated = weights.treated_weight, weights.untreated_weights
        self.disability = 0.0
        for person in self.world.infected.values():
            if infection := person.infection:
                weight = untreated[infection.cd4]
                self.disability += person.weight * (
                    min(weight, treated) if infection.on_art else weight
                )
        self.world.tally.flows["disabled_years"] = (before + self.disability) / 2

    def count_what_lies_ahead(self) -> None:
        """For the rest of the lives of those now living with HIV, under today's care."""
        world, parameters = self.world, self.world.parameters
        if not parameters.burden.after_until:
            return
        on_art, force = art_series(world.country).last.value, log1p(parameters.burden.discount_rate)
        dying = on_art * _DEATHS_ON_ART + (1 - on_art) * _DEATHS_WITHOUT
        without_hiv = with_hiv = 0.0
        for person in world.infected.values():
            years = self.mortality.years_left(person, world.clock.now - person.born)
            without_hiv += person.weight * _worth(years, force)
            with_hiv += person.weight * _worth(years, force + dying)
        world.tally.flows["later_lost_years"] = without_hiv - (1 - _DISABILITY) * with_hiv
        world.tally.flows["later_cost"] = with_hiv * on_art * parameters.art.price_in(world.year)
