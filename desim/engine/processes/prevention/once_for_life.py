"""A programme that each person needs only once, such as circumcision or a vaccine.

Each birth cohort has a level, which only rises, and a person has had it once the level has passed
their rank. So it needs no record of any one person, and serves the counts too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from math import inf

from desim.engine.people import Person
from desim.engine.reach import is_among
from desim.engine.world import World
from desim.parameters.programme import Audience, Target

Cohort = tuple[bool, int]
_BY_AGE_ALONE = {Target.EVERYONE, Target.YOUNG_WOMEN}


class OnceForLife:
    def __init__(self, world: World) -> None:
        self.world = world
        self.levels: dict[Cohort, list[tuple[float, float]]] = defaultdict(list)
        """Each level that a cohort has reached, and when."""

    def level(self, cohort: Cohort) -> float:
        return self.levels[cohort][-1][0] if self.levels.get(cohort) else 0.0

    def since(self, person: Person, rank: float, group: Audience) -> float:
        """When a person had it, or never."""
        reached = self.levels.get((person.female, person.cohort), ())
        time = next((time for level, time in reached if rank < level), inf)
        if time <= self.world.clock.now and self.is_in(person, group):
            return time
        return inf

    def is_in(self, person: Person, group: Audience) -> bool:
        """A cohort's level has already allowed for age and sex."""
        among = group.among
        return not _BY_AGE_ALONE.isdisjoint(among) or is_among(person, among, person.born + 20)

    def raise_levels(
        self,
        people: Iterable[Person],
        goal: Callable[[Cohort], float],
        most: float = inf,
        already: Callable[[Cohort], float] = lambda _: 0.0,
        time: float | None = None,
    ) -> float:
        """Toward each cohort's goal, for at most so many people. Returns the number reached."""
        cohorts: dict[Cohort, float] = defaultdict(float)
        for person in people:
            cohorts[person.female, person.cohort] += person.weight
        before = {cohort: max(self.level(cohort), already(cohort)) for cohort in cohorts}
        gaps = {cohort: max(goal(cohort) - before[cohort], 0) for cohort in cohorts}
        wanted = sum(cohorts[cohort] * gap for cohort, gap in gaps.items())
        part = min(max(most, 0) / wanted, 1) if wanted else 0.0
        for cohort, gap in gaps.items():
            if part * gap:
                self.levels[cohort].append(
                    (before[cohort] + part * gap, time or self.world.clock.now)
                )
        return part * wanted
