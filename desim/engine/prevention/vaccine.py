"""The default model's vaccine, which reaches a share of each birth cohort, and wanes."""

from math import inf

import numpy as np

from desim.calibration.rates import STEP
from desim.countries.demography import Floats
from desim.engine.core.clock import Step
from desim.engine.core.events import STEP_BEGAN, YEAR_ENDED
from desim.engine.core.person import Contact
from desim.engine.core.profile import Profile
from desim.engine.core.randomness import Stream, purpose
from desim.engine.core.world import World
from desim.engine.prevention.once_for_life import COHORTS, by_cohort, cohort_cells, members, rise
from desim.engine.prevention.roll_out import RollOut
from desim.parameters.schema.values import Schedule
from desim.parameters.sections import vaccine as parameters

_DISCOVERY, _RANK = purpose("discovery"), purpose("vaccine turn")


def discovery_dates(vaccine: parameters.Vaccine, replicate_key: int) -> list[float]:
    """Return when each vaccine is found. A replicate's scenarios share any random date."""
    if vaccine.year is None:
        return []
    stream = Stream(replicate_key, _DISCOVERY)
    random_date = stream.within(vaccine.random_years)
    first = random_date if vaccine.year == "random" else vaccine.year
    return [first, first + stream.within(vaccine.second_after)] if vaccine.second_after else [first]


class Vaccine:
    """The vaccination of cohorts, by a roll-out or to a set coverage."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.vaccinated, self.unwaned = np.zeros((2, 2 * len(COHORTS)))
        """By sex and cohort: the share ever vaccinated, and that share after waning."""
        self.strains_stopped = 1.0
        world.on(STEP_BEGAN, self.vaccinate)
        world.on(YEAR_ENDED, self.count)
        world.protections.append(self.risk_left)

    def vaccinate(self, step: Step) -> None:
        """Raise each cohort to a step's coverage, as far as any budget goes."""
        world, vaccine, roster = self.world, self.world.parameters.vaccine, self.world.roster
        found = min(discovery_dates(vaccine, world.key), default=inf)
        if found >= step.end:
            return
        world.vaccine_exists, everyone = True, world.everyone()
        eligible = everyone.in_group(vaccine.group)
        if isinstance(vaccine.coverage, Schedule):
            eligible *= everyone.is_of_age(vaccine.group)
            goal = np.full(len(self.vaccinated), step.mean(vaccine.coverage))
        else:
            roll_out = RollOut.reaching(vaccine.after_one_year, vaccine.after_ten_years)
            is_adult = np.tile(step.year - COHORTS >= world.parameters.life.adult_from, 2)
            goal = np.where(is_adult, vaccine.adult_ceiling, vaccine.child_ceiling)
            goal = goal * roll_out.share_after(step.end - found)
        money = world.budget_for("vaccine") - world.flows["vaccine_cost"]
        rises, courses = rise(
            by_cohort(everyone, eligible), self.vaccinated, goal, money / vaccine.price
        )
        self.vaccinated += rises
        self.unwaned = self.unwaned * 0.5 ** (STEP / (vaccine.half_life or inf)) + rises
        world.buy("vaccine", courses, vaccine.price)
        infectious = roster.weight * (1 - roster.art_effect * roster.share_on_art(step))
        resistant = float(infectious @ roster.resistant / (infectious.sum() or 1))
        self.strains_stopped = 1.0 if vaccine.stops_resistant else 1 - resistant

    def count(self, _: int) -> None:
        """Count the living who were ever vaccinated."""
        if self.world.vaccine_exists:
            everyone, group = self.world.everyone(), self.world.parameters.vaccine.group
            shares = self.vaccinated[cohort_cells(everyone)] * members(everyone, group)
            self.world.stocks["vaccinated"] = float(everyone.weight @ shares)

    def risk_left(self, people: Profile, contact: Contact) -> Floats | None:
        """Return what is left of people's risk. It comes too late for infection at birth."""
        if not self.world.vaccine_exists or contact is Contact.MOTHER:
            return None
        vaccine, cells = self.world.parameters.vaccine, cohort_cells(people)
        vaccinated = self.vaccinated[cells] * members(people, vaccine.group)
        protection = vaccine.efficacy * self.unwaned[cells] / (self.vaccinated[cells] + 1e-30)
        if vaccine.leaky:
            protected = people.reached(vaccinated, _RANK) * protection
        else:
            protected = people.reached(vaccinated * protection, _RANK)
        return 1 - self.strains_stopped * protected
