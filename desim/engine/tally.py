"""The books of one replicate, in simulated people: flows as they happen, stocks at year's end."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain

from desim.engine.outcome import AGE_BANDS, AgeRecord, Outcome
from desim.engine.people import Person


class Tally:
    def __init__(self) -> None:
        self.outcome = Outcome()
        self.flows: dict[str, float] = defaultdict(int)
        """This year's counts, by column name."""
        self.stocks: dict[str, float] = defaultdict(int)
        self.cohorts: dict[tuple[bool, int], float] = defaultdict(int)
        """The living individuals, by whether female and by year of birth."""
        self.counted: Mapping[tuple[bool, int], float] = {}
        self.counted_groups: Mapping[str, float] = {}
        """In a sample: everyone else at the last year's end, and those in each key population."""
        self.adults_without_hiv = 0.0
        """Aged 15-49, at the last census."""

    def living(self) -> Iterable[tuple[tuple[bool, int], float]]:
        return chain(self.cohorts.items(), self.counted.items())

    def count(self, person: Person, change: int, years_left: float) -> None:
        self.cohorts[person.female, person.cohort] += change * person.weight
        self.flows["life_years"] += change * person.weight * years_left
        self.outcome.person_years += change * years_left

    def buy(self, item: str, units: float, price: float) -> None:
        self.flows[f"{item}_units"] += units
        self.flows[f"{item}_cost"] += units * price
        self.flows["cost"] += units * price

    def open_new_year(self, individuals: int) -> None:
        """Everyone is credited with the whole year, and gives back what they do not live."""
        self.outcome.person_years += individuals
        self.flows.clear()
        self.flows["life_years"] = sum(self.cohorts.values())

    def census(
        self, year: int, infected: Iterable[Person], adult_from: float
    ) -> tuple[dict[str, float], list[AgeRecord]]:
        """Close a year's books. At its end, everyone born in one year is the same age."""
        with_hiv: dict[tuple[bool, int], float] = defaultdict(int)
        for person in infected:
            with_hiv[person.female, person.cohort] += person.weight
        row = defaultdict(int, {"year": year, **self.flows, **self.stocks})
        bands = {female: [[0.0, 0.0] for _ in range(AGE_BANDS)] for female in (True, False)}
        for (female, cohort), people in self.living():
            age, plhiv = year - cohort, with_hiv.pop((female, cohort), 0)
            band = bands[female][min(age // 5, AGE_BANDS - 1)]
            band[0] += people
            band[1] += plhiv
            if age >= adult_from:
                row["adults"] += people
                row["adults_with_hiv"] += plhiv
        ages = []
        for female, counts in bands.items():
            sex = "female" if female else "male"
            for index, (people, plhiv) in enumerate(counts):
                ages.append(AgeRecord(year, sex, 5 * index, people, plhiv))
                row["population"] += people
                row["plhiv"] += plhiv
                if 3 <= index < 10:
                    row["population_15_49"] += people
                    row["plhiv_15_49"] += plhiv
        before = self.adults_without_hiv
        self.adults_without_hiv = row["population_15_49"] - row["plhiv_15_49"]
        years_at_risk = (
            (before + self.adults_without_hiv) / 2 if before else self.adults_without_hiv
        )
        row["incidence_15_49"] = row["infections_15_49"] / years_at_risk if years_at_risk else 0.0
        return dict(row), ages
