"""One replicate: a community, the processes that act on it, and the years that it lives."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from desim.countries.country import Country
from desim.engine.outcome import Outcome, Steering
from desim.engine.processes.care.adherence import Adherence
from desim.engine.processes.care.mother_to_child import MotherToChild
from desim.engine.processes.care.testing import Testing
from desim.engine.processes.care.treatment import Treatment
from desim.engine.processes.community.behaviour import Behaviour
from desim.engine.processes.community.casual import Casual
from desim.engine.processes.community.founders import found
from desim.engine.processes.community.injecting import Injecting
from desim.engine.processes.community.life import Life
from desim.engine.processes.community.migration import Migration
from desim.engine.processes.community.orphans import Orphans
from desim.engine.processes.community.paid_sex import PaidSex
from desim.engine.processes.community.pregnancy import Pregnancy
from desim.engine.processes.community.steady import Steady
from desim.engine.processes.prevention.circumcision import Circumcision
from desim.engine.processes.prevention.condoms import Condoms
from desim.engine.processes.prevention.needles import Needles
from desim.engine.processes.prevention.prep import Prep
from desim.engine.processes.prevention.vaccination import Vaccination
from desim.engine.processes.virus.burden import Burden
from desim.engine.processes.virus.encounters import Encounters
from desim.engine.processes.virus.fit import Fit
from desim.engine.processes.virus.multiplied_hazard import MultipliedHazard
from desim.engine.processes.virus.outbreak import Outbreak
from desim.engine.processes.virus.paid_encounters import PaidEncounters
from desim.engine.processes.virus.stages import Stages
from desim.engine.randomness import derive, purpose
from desim.engine.world import World
from desim.errors import DesimError
from desim.parameters.parameters import Parameters

MOST_ALIVE = 20_000_000
Starter = Callable[[World], object]


def course_of_infection(world: World) -> object:
    return {"stages": Stages, "multiplied hazard": MultipliedHazard}[world.parameters.model.course](
        world
    )


def arrival_of_hiv(world: World) -> object:
    return {"fitted": Fit, "outbreak": Outbreak}[world.parameters.model.arrival](world)


# At each new year they act in this order: the fit sees the year's protections, and encounters
# are timed under the fit's factor.
PROCESSES: tuple[Starter, ...] = (
    Life,
    Migration,
    Behaviour,
    Steady,
    Casual,
    Injecting,
    PaidSex,
    Pregnancy,
    MotherToChild,
    Orphans,
    course_of_infection,
    Condoms,
    Circumcision,
    Prep,
    Needles,
    Vaccination,
    Treatment,
    Adherence,
    Testing,
    Burden,
    arrival_of_hiv,
    Encounters,
    PaidEncounters,
)


@dataclass(frozen=True)
class Replicate:
    """All that decides a replicate's outcomes, and so all that travels to a worker."""

    country: Country
    scenarios: tuple[Parameters, ...]
    """The baseline first."""
    people: int
    last_year: int
    seed: int
    number: int

    def simulate(self, on_progress: Callable[[float], None] = lambda _: None) -> list[Outcome]:
        """Each scenario's outcome. `on_progress` is given the share done, once a simulated year."""
        outcomes, steering = [], Steering()
        a_year_is_done = progress_counter(sum(map(self.years, self.scenarios)), on_progress)
        for parameters in self.scenarios:
            with collector_paused():
                world = self.begin(parameters)
                world.steering = steering  # the baseline fills it in, and the others replay it
                try:
                    outcomes.append(live_until(world, self.last_year + 1, a_year_is_done))
                finally:
                    world.dissolve()
                del world
        return outcomes

    def years(self, parameters: Parameters) -> int:
        return self.last_year + 1 - parameters.start_year

    def begin(self, parameters: Parameters, processes: Sequence[Starter] = PROCESSES) -> World:
        key = derive(purpose(f"seed {self.seed}"), self.number)
        world = World(self.country, parameters, key, self.last_year, self.people)
        for start in processes:
            start(world)
        found(world, self.people)
        return world


def progress_counter(years: int, on_progress: Callable[[float], None]) -> Callable[[], None]:
    done = count(1)
    return lambda: on_progress(next(done) / years)


def live_until(world: World, year: int, a_year_is_done: Callable[[], None]) -> Outcome:
    """Live up to the start of a year."""
    while world.year < year:
        live_a_year(world)
        a_year_is_done()
    return world.tally.outcome


def live_a_year(world: World) -> None:
    for listener in world.on_new_year:
        listener()
    world.clock.run_year()
    for listener in world.on_year_end:
        listener()
    parameters = world.parameters
    if world.year >= parameters.model.first_year:
        world.tally.census(world.year, world.infected.values(), parameters.life.adult_from)
    world.tally.open_new_year(len(world.people))
    if len(world.people) > MOST_ALIVE:
        raise DesimError(
            f"The community passed {MOST_ALIVE:,} people in {world.year}. "
            "Use fewer --people, an earlier --until, or a lower birth rate."
        )
    world.year += 1


@contextmanager
def collector_paused() -> Iterator[None]:
    """The dead leave no cycles behind, so collecting in mid-run would only walk over the living."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)  # all that was made meanwhile is still young
        if was_enabled:
            gc.enable()
