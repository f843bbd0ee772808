"""The books of each group: women, men, children, young women and the key populations."""

from collections import defaultdict
from collections.abc import Iterator

from desim.countries.cascade import GROUPS
from desim.engine.outcome import ALL_GROUPS, GroupRecord
from desim.engine.people import Exit, Person
from desim.engine.reach import YOUNG_UNTIL, is_among
from desim.engine.world import CHILD_INFECTIONS_UNDER, World
from desim.parameters.programme import Target

KEY_GROUPS = (Target.SEX_WORKERS, Target.CLIENTS, Target.BETWEEN_MEN, Target.INJECTS)


class Groups:
    def __init__(self, world: World) -> None:
        self.world = world
        self.members: dict[Person, None] = {}
        """Those who are, or once were, in a key population."""
        self.infections: dict[str, float] = defaultdict(float)
        self.deaths: dict[str, float] = defaultdict(float)

    def by_age(self, female: bool, age: float) -> Iterator[str]:
        yield "children" if age < CHILD_INFECTIONS_UNDER else "women" if female else "men"
        if female and CHILD_INFECTIONS_UNDER <= age < YOUNG_UNTIL:
            yield Target.YOUNG_WOMEN.value

    def by_behaviour(self, person: Person) -> list[str]:
        now = self.world.clock.now
        return [group.value for group in KEY_GROUPS if is_among(person, (group,), now)]

    def groups_of(self, person: Person, age: float) -> list[str]:
        key_groups = self.by_behaviour(person) if person in self.members else []
        return [*self.by_age(person.female, age), *key_groups]

    def notice(self, person: Person) -> None:
        if person.alive and (person.client_acts or person.is_in_key_population):
            self.members[person] = None

    def count_infection(self, person: Person) -> None:
        age = self.world.clock.now - person.born
        self.world.tally.flows["infections_15_49"] += person.weight * (15 <= age < 50)
        for group in self.groups_of(person, age):
            self.infections[group] += person.weight

    def leave(self, person: Person) -> None:
        if person.exit is Exit.HIV_DEATH and person.infection:
            age = self.world.clock.now - person.born
            if age >= CHILD_INFECTIONS_UNDER and not person.infection.on_art:
                self.world.tally.flows["adult_hiv_deaths_off_art"] += person.weight
            for group in self.groups_of(person, age):
                self.deaths[group] += person.weight
        self.members.pop(person, None)

    def count(self) -> None:
        world, year = self.world, self.world.year
        if year >= world.parameters.model.first_year:
            people, care = self.population(), self.in_care()
            for group in ALL_GROUPS:
                plhiv, *cascade = care[group]
                flows = self.infections[group], self.deaths[group]
                record = GroupRecord(year, group, people[group], plhiv, *flows, *cascade)
                world.tally.outcome.groups.append(record)
            for column, index in (("diagnosed", 1), ("suppressed", 3)):
                world.tally.stocks[column] = sum(care[group][index] for group in GROUPS)
        self.infections.clear()
        self.deaths.clear()

    def population(self) -> dict[str, float]:
        people = defaultdict(float, self.world.tally.counted_groups)
        for (female, cohort), number in self.world.tally.living():
            for group in self.by_age(female, self.world.year - cohort):
                people[group] += number
        for person in self.members:
            for group in self.by_behaviour(person):
                people[group] += person.weight
        return people

    def in_care(self) -> dict[str, list[float]]:
        """By group: living with HIV, diagnosed, on ART, and suppressed."""
        counts = {group: [0.0] * 4 for group in ALL_GROUPS}
        for person in self.world.infected.values():
            infection = person.infection
            assert infection
            steps = 1 + infection.diagnosed + infection.on_art + infection.is_suppressed
            for group in self.groups_of(person, self.world.year - person.cohort):
                counts[group][steps - 1] += person.weight
        return {group: [sum(each[step:]) for step in range(4)] for group, each in counts.items()}
