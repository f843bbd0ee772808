"""One replicate: a community, the processes that act on it, and the years that it lives."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import count, pairwise

from desim.calibration.calibrate import calibrate
from desim.calibration.record import Calibration
from desim.countries.country import Country
from desim.engine import wiring
from desim.engine.outcome import Outcome
from desim.engine.processes.community.founders import add_first_people
from desim.engine.randomness import derive, purpose
from desim.engine.sample.sampled_world import SampledWorld
from desim.engine.steering import Steering
from desim.engine.world import PARAMETERS_CHANGED, World
from desim.errors import DesimError
from desim.parameters.parameters import Parameters

MOST_ALIVE = 20_000_000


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
    reference: Parameters | None = None
    """The baseline without the user's changes to the future, which steering would cancel."""
    calibration: Calibration | None = None
    """Where it is not given, as with drawn parameters, the replicate makes its own."""

    def simulate(self, on_progress: Callable[[float], None] = lambda _: None) -> list[Outcome]:
        """Each scenario's outcome. `on_progress` is given the share done, once a simulated year."""
        outcomes, steering = [], self.first_steering()
        a_year_is_done = progress_counter(sum(map(self.years, self.scenarios)), on_progress)
        for parameters in self.scenarios:
            with collector_paused():
                world = self.begin(parameters)
                world.steering = steering  # the baseline fills it in, and the others replay it
                try:
                    outcomes.append(live_until(world, self.last_year + 1, a_year_is_done))
                finally:
                    world.release_memory()
                del world
        return outcomes

    def first_steering(self) -> Steering:
        if self.reference is None:
            return Steering()
        with collector_paused():
            world = self.begin(self.reference)
            live_until(world, self.last_year + 1, lambda: None)
            world.release_memory()
        return world.steering.for_another_baseline()

    def years(self, parameters: Parameters) -> int:
        return self.last_year + 1 - parameters.start_year

    def begin(
        self, parameters: Parameters, processes: Sequence[wiring.Starter] | None = None
    ) -> World:
        key = derive(purpose(f"seed {self.seed}"), self.number)
        if parameters.sample.whole:
            world = World(self.country, parameters, key, self.last_year)
        else:
            world = SampledWorld(self.country, parameters, key, self.last_year, self.people)
        if parameters.model.arrival == "fitted":
            baseline = self.reference or self.scenarios[0]
            world.calibration = self.calibration or calibrate(
                self.country, baseline, self.last_year
            )
        wiring.start(world, processes or wiring.processes_of(parameters))
        if parameters.sample.whole:
            add_first_people(world, self.people)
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
    world.leads = world.year not in world.steering.years
    world.steering.years.add(world.year)
    dates = [world.year, *world.scenario.changes_within(world.year), world.year + 1]
    (world.date, world.period_ends), *later = pairwise(dates)
    for period in later:
        world.clock.call_at(period[0], partial(_begin_period, world), period)
    _update_parameters(world)
    for begin_year in world.events.new_year:
        begin_year()
    world.clock.run_year(world.year)
    for end_year in world.events.year_end:
        end_year()
    parameters = world.parameters
    row, ages = world.tally.census(world.year, world.infected.values(), parameters.life.adult_from)
    if world.year >= parameters.model.first_year:
        world.tally.outcome.years.append(row)
        world.tally.outcome.ages += ages
    world.tally.open_new_year(len(world.people) * (world.year + 1 < world.clock.horizon))
    if len(world.people) > MOST_ALIVE:
        raise DesimError(
            f"The community passed {MOST_ALIVE:,} people in {world.year}. "
            "Use fewer --people, an earlier --until, or a lower birth rate."
        )
    world.year += 1


def _update_parameters(world: World) -> None:
    before, world.parameters = world.parameters, world.scenario.at(world.date)
    if world.scenario.changing and not world.parameters.has_the_values_of(before):
        world.events.announce(PARAMETERS_CHANGED, before)


def _begin_period(world: World, period: tuple[float, float]) -> None:
    world.date, world.period_ends = period
    _update_parameters(world)
    for change in world.events.change:
        change()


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
