"""The stocks at each year's end, which close its rows in the tables."""

from dataclasses import replace

import numpy as np

from desim.calibration.rates import Stage
from desim.calibration.vital_rates import ADULT_FROM
from desim.countries.demography import FEMALE, MALE, Floats
from desim.engine.core.events import YEAR_ENDED
from desim.engine.core.outcome import AGE_BANDS, ALL_GROUPS, AgeRecord, GroupRecord
from desim.engine.core.profile import Profile
from desim.engine.core.world import World
from desim.engine.outputs.tally import Tally
from desim.parameters.sections.programme import Target

_15_TO_49 = slice(3, 10)


class Census:
    """The last subscriber to the year's end. Everyone born in one year is then the same age."""

    def __init__(self, world: World, tally: Tally) -> None:
        self.world, self.tally = world, tally
        world.on(YEAR_ENDED, self.take)

    def take(self, year: int) -> None:
        """Count the population, and write the year's rows."""
        world, roster = self.world, self.world.roster
        if year < world.parameters.model.first_year - 1 and not roster.people:
            return
        people, cases = world.everyone(), roster.profile()
        people = replace(people, age=year - people.cohort)
        everyone, with_hiv = _by_sex_and_band(people), _by_sex_and_band(cases)
        before, adult_from = world.stocks["adults_without_hiv"], world.parameters.life.adult_from
        now = world.stocks["adults_without_hiv"] = float((everyone - with_hiv)[:, _15_TO_49].sum())
        if year < world.parameters.model.first_year:
            return
        on_art = roster.stage >= Stage.FIRST_YEAR
        suppressed = on_art & (roster.art_effect == 1)
        cascade = roster.weight * [roster.stage >= 0, roster.stage > 0, on_art, suppressed]
        years_at_risk = (before + now) / 2 if before else now
        stocks = {
            "population": everyone.sum(),
            "population_15_49": everyone[:, _15_TO_49].sum(),
            "plhiv_15_49": with_hiv[:, _15_TO_49].sum(),
            "adults": people.weight @ (people.age >= adult_from),
            "adults_with_hiv": cases.weight @ (cases.age >= adult_from),
            "resistant": roster.weight @ roster.resistant,
            "incidence_15_49": world.flows["infections_15_49"] / (years_at_risk or 1),
            **dict(
                zip(("plhiv", "diagnosed", "on_art", "suppressed"), cascade.sum(1), strict=True)
            ),
        }
        row = {"year": year, **world.flows, **world.stocks, **stocks}
        world.outcome.years.append({column: float(value) for column, value in row.items()})
        for sex, name in ((FEMALE, "female"), (MALE, "male")):
            bands = zip(everyone[sex].tolist(), with_hiv[sex].tolist(), strict=True)
            world.outcome.ages += [
                AgeRecord(year, name, 5 * n, *each) for n, each in enumerate(bands)
            ]
        sizes, care = _members(people) @ people.weight, _members(cases) @ cascade.T
        for group, size, (plhiv, *in_care) in zip(
            ALL_GROUPS, sizes.tolist(), care.tolist(), strict=True
        ):
            flows = self.tally.infections[group], self.tally.deaths[group]
            world.outcome.groups.append(GroupRecord(year, group, size, plhiv, *flows, *in_care))


def _by_sex_and_band(people: Profile) -> Floats:
    cells = people.sex * AGE_BANDS + np.minimum(people.age // 5, AGE_BANDS - 1)
    return np.bincount(cells, people.weight, 2 * AGE_BANDS).reshape(2, -1).astype(float)


def _members(people: Profile) -> Floats:
    """Return who is in each of `ALL_GROUPS`."""
    adults = people.age >= ADULT_FROM
    by_age = [adults & (people.sex == FEMALE), adults & (people.sex == MALE), ~adults]
    return np.array([*by_age, *(people.among([Target(name)]) for name in ALL_GROUPS[3:])], float)
