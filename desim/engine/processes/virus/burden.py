"""The healthy years that HIV takes: those lost to death, and those lived with disability."""

from math import expm1, log1p

from desim.engine.people import Exit, Person
from desim.engine.rules.mortality import mortality_of
from desim.engine.world import World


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
            discounted = -expm1(-force * years) / force if force else years
            flows["discounted_lost_years"] += person.weight * discounted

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
