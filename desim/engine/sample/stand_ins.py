"""A weighted person for each sort of people in the counts, for programmes to pay for."""

from collections.abc import Iterator

from desim.countries.demography import FEMALE, MALE, Floats
from desim.engine.people import Habits, Injector, PartnerSeeking, Person
from desim.engine.sample.uninfected import Uninfected

_ANY = PartnerSeeking(0, 0, 0, 0)
_ACTIVE, _CORE, _BETWEEN_MEN = (
    Habits(0, 1, _ANY, None, not men, men) for men in (False, False, True)
)
_CORE.core = True
_HABITS = {"core": _CORE, "men_who_have_sex_with_men": _BETWEEN_MEN}
_OLDEST = 100


def stand_ins(uninfected: Uninfected, year: int, pregnant: Floats) -> Iterator[Person]:
    """As on the year's first day. `pregnant` is the share of women who are, by age."""
    groups = {name: table.tolist() for name, table in uninfected.key_populations().items()}
    kinds = uninfected.partners.among_uninfected()
    active = (uninfected.people * kinds.sum(axis=1)).tolist()
    in_core = [kind.core and not kind.with_men_as_a_man for kind in uninfected.kinds]
    core = (uninfected.people * kinds[:, in_core].sum(axis=1)).tolist()
    for sex in (FEMALE, MALE):
        for age, everyone in enumerate(uninfected.people[sex, :_OLDEST].tolist()):
            sorts = {name: table[sex][age] for name, table in groups.items()}
            sorts["pregnant"] = everyone * float(pregnant[age - 1]) * (sex == FEMALE)
            sorts["core"] = min(core[sex][age], max(active[sex][age] - sum(sorts.values()), 0))
            sorts["active"] = max(active[sex][age] - sum(sorts.values()), 0)
            sorts["others"] = everyone - sum(sorts.values())
            for sort, weight in sorts.items():
                if weight > 0:
                    yield _one_of(sort, year - age + 0.5, sex == FEMALE, age > 15, weight)


def _one_of(sort: str, born: float, female: bool, adult: bool, weight: float) -> Person:
    person = Person(0, born, female)
    person.weight, person.adult, person.pregnant = weight, adult, sort == "pregnant"
    if sort != "others":
        person.habits = _HABITS.get(sort, _ACTIVE)
    person.most_clients, person.client_acts = float(sort == "sex_workers"), float(sort == "clients")
    if sort == "people_who_inject":
        person.injector = Injector(0, _ANY)
    return person
