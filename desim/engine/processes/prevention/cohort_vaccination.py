"""The default model's vaccine, which reaches a share of each birth cohort."""

from math import inf

from desim.engine.people import Person, Route
from desim.engine.processes.prevention.once_for_life import Cohort, OnceForLife
from desim.engine.processes.prevention.vaccination import discovery_dates, rank_of, risk_left_by
from desim.engine.reach import belongs, is_of_age
from desim.engine.rules.roll_out import RollOut
from desim.engine.world import World
from desim.parameters.values import Schedule


class CohortVaccination:
    def __init__(self, world: World) -> None:
        self.world = world
        self.vaccinated = OnceForLife(world)

    def plan(self) -> None:
        world, vaccine = self.world, self.world.parameters.vaccine
        found = min(discovery_dates(vaccine, world.key), default=inf)
        if found >= world.period_ends:
            return
        world.vaccine_exists, now = True, world.clock.now
        people = [person for person in world.everyone() if belongs(person, vaccine.group, now)]
        time = max(found, now)
        if isinstance(vaccine.coverage, Schedule):
            people = [person for person in people if is_of_age(person, vaccine.group, now)]
            adults = children = vaccine.coverage.at(world.date)
        else:
            time = (time + world.period_ends) / 2
            roll_out = RollOut.reaching(vaccine.after_one_year, vaccine.after_ten_years)
            reached = roll_out.share_after(world.period_ends - found)
            adults, children = reached * vaccine.adult_ceiling, reached * vaccine.child_ceiling

        def goal(cohort: Cohort) -> float:
            return (
                adults if world.year - cohort[1] >= world.parameters.life.adult_from else children
            )

        money = world.budget_for("vaccine") - world.tally.flows["vaccine_cost"]
        courses = self.vaccinated.raise_levels(people, goal, money / vaccine.price, time=time)
        world.tally.buy("vaccine", courses, vaccine.price)

    def count(self) -> None:
        world, vaccinated = self.world, self.vaccinated
        if world.vaccine_exists:
            world.tally.stocks["vaccinated"] = sum(
                person.weight * vaccinated.level((person.female, person.cohort))
                for person in world.everyone()
                if vaccinated.is_in(person, world.parameters.vaccine.group)
            )

    def risk_left(self, person: Person, source: Person, _: Route) -> float:
        world, vaccine = self.world, self.world.parameters.vaccine
        if not world.vaccine_exists:
            return 1.0
        assert source.infection
        since = self.vaccinated.since(person, rank_of(person), vaccine.group)
        if since == inf or (source.infection.resistant and not vaccine.stops_resistant):
            return 1.0
        return risk_left_by(vaccine, person, world.clock.now - since)
