"""When women conceive."""

from desim.engine.people import Person, Route
from desim.engine.randomness import Stream, purpose, uniform
from desim.engine.rules.cohort_hazard import CohortHazard
from desim.engine.world import World

_FERTILE = purpose("fertility with HIV")


class PerAct:
    """Every act with a man conceives with the same chance, at any adult age."""

    def __init__(self, world: World) -> None:
        self.needs_sex = True
        self.head_start = 0.0
        self._market = world.market
        self._chance = world.parameters.births.conception_per_act

    def next_chance(self, woman: Person, after: float, stream: Stream) -> float:
        """When an act would conceive, if she had all the sex that she could."""
        rate = self._chance * self._most_acts(woman)
        return after + stream.exponential() / rate if rate else float("inf")

    def conceives(self, woman: Person, stream: Stream) -> bool:
        """Whether that act takes place."""
        acts = self._market.acts_of(woman) if woman.most_clients else 0.0
        for partnership in woman.partnerships:
            if partnership.kind.route is not Route.NEEDLE:
                acts += partnership.acts_a_year()
        return stream.uniform() * self._most_acts(woman) < acts

    @staticmethod
    def _most_acts(woman: Person) -> float:
        return woman.most_clients + (woman.habits.wanted_acts if woman.habits else 0.0)


class ByAge:
    """Births follow the UN's fertility by age and year, whoever a woman's partners are."""

    def __init__(self, world: World) -> None:
        self.needs_sex = False
        self._world, self._by_cd4 = world, world.parameters.mothers.fertility_by_cd4
        # The UN counts births, so a woman may already be pregnant when she enters.
        self.head_start = self._pregnancy = world.parameters.births.pregnancy_years
        # Only those who are not pregnant can conceive, so they must do it a little faster.
        births = world.vital_rates.fertility
        self._hazard = CohortHazard(births / (1 - self._pregnancy * births).clip(0.05))

    def next_chance(self, woman: Person, after: float, stream: Stream) -> float:
        zero = woman.born - self._pregnancy
        return zero + self._hazard.age_reached(woman.cohort, after - zero, stream.exponential())

    def conceives(self, woman: Person, stream: Stream) -> bool:
        infection = woman.infection
        if infection is None or infection.on_art:
            return True
        return uniform(woman.key, _FERTILE + self._world.year) < self._by_cd4[infection.cd4]


def fertility_of(world: World) -> PerAct | ByAge:
    return ByAge(world) if world.parameters.model.demography == "national" else PerAct(world)
