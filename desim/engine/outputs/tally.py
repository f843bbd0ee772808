"""The year's flows, counted as they happen."""

from collections import defaultdict

from desim.calibration.rates import Stage
from desim.calibration.vital_rates import ADULT_FROM
from desim.engine.core import events
from desim.engine.core.outcome import InfectionRecord
from desim.engine.core.person import Exit, Person, Route, Trait
from desim.engine.core.profile import ACTIVE_UNTIL, YOUNG_UNTIL
from desim.engine.core.world import World
from desim.parameters.sections.programme import Target

_BY_TRAIT = {
    Trait.SELLS_SEX: Target.SEX_WORKERS.value,
    Trait.BUYS_SEX: Target.CLIENTS.value,
    Trait.BETWEEN_MEN: Target.BETWEEN_MEN.value,
    Trait.INJECTS: Target.INJECTS.value,
}


class Tally:
    """The subscriber that enters each event in the books, and pays for ART."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.infections: dict[str, float] = defaultdict(float)
        self.deaths: dict[str, float] = defaultdict(float)
        """This year's, by group."""
        self.individuals, self.living, self.on_art = 0, 0.0, 0.0
        self.patient_years = 0.0
        """This year's, were nobody else to start or stop."""
        self.first_patients = 0.0
        """Those on ART as the year began."""
        world.on(events.YEAR_BEGAN, self.open_year)
        world.on(events.ARRIVED, self.count_arrival)
        world.on(events.INFECTED, self.count_infection)
        world.on(events.LEFT, self.count_exit)
        world.on(events.ART_STARTED, lambda person: self.count_patient(person, +1))
        world.on(events.ART_STOPPED, lambda person: self.count_patient(person, -1))
        for event, column in (
            (events.DIAGNOSED, "new_diagnoses"),
            (events.ART_STARTED, "art_started"),
            (events.RESISTANCE_ACQUIRED, "resistance_acquired"),
            (events.STRAIN_REPLACED, "resistance_replaced_ordinary"),
        ):
            world.on(event, lambda person, column=column: self.count(person, column))  # type: ignore[misc]
        world.on(events.YEAR_ENDED, self.pay_for_art)

    def count(self, person: Person, column: str) -> None:
        """Add the people whom someone stands for to one of the year's flows."""
        self.world.flows[column] += person.weight

    def open_year(self, _: int) -> None:
        """Credit everyone with the whole year. They give back what they do not live."""
        self.world.outcome.person_years += self.individuals
        self.world.flows["life_years"] += self.living
        self.patient_years = self.first_patients = self.on_art
        self.infections.clear()
        self.deaths.clear()

    def count_arrival(self, person: Person, change: int = 1) -> None:
        """Add someone's time to the end of the year, or take it off."""
        world = self.world
        years = (world.year + 1 - world.clock.now) * (world.clock.now > world.parameters.start_year)
        self.individuals += change
        self.living += change * person.weight
        world.flows["life_years"] += change * person.weight * years
        world.outcome.person_years += change * years

    def count_patient(self, person: Person, change: int) -> None:
        """Add a patient's time to the end of the year, or take it off."""
        self.on_art += change * person.weight
        self.patient_years += change * person.weight * (self.world.year + 1 - self.world.clock.now)

    def count_infection(self, person: Person) -> None:
        """Count an infection, and log who infected whom."""
        world, infection, weight = self.world, person.infection, person.weight
        assert infection
        if not weight:  # a scenario has averted all the infections that this person stood for
            return
        age, source, route = world.clock.now - person.born, infection.source, infection.route
        world.flows["new_infections"] += weight
        world.flows["child_infections"] += weight * (age < ADULT_FROM)
        world.flows["infections_15_49"] += weight * (ADULT_FROM <= age < ACTIVE_UNTIL)
        if route is Route.OUTSIDE and world.parameters.model.arrival == "fitted":
            world.flows["imported"] += weight
        for group in _groups_of(person, age):
            self.infections[group] += weight
        world.outcome.infections.append(
            InfectionRecord(
                time=world.clock.now,
                source_id=source.id if source else None,
                source_group=source.group.value if source else None,
                person_id=person.id,
                person_group=person.group.value,
                person_sex="female" if person.female else "male",
                person_age=age,
                route=route.value,
                strain="resistant" if infection.resistant else "ordinary",
                weight=weight,
            )
        )

    def count_exit(self, person: Person) -> None:
        """Count a death or an emigration."""
        flows, infection, weight = self.world.flows, person.infection, person.weight
        self.count_arrival(person, -1)
        if person.exit is Exit.EMIGRATION:
            flows["net_migration"] -= weight
        else:
            flows["deaths"] += weight
        if infection is None:
            return
        flows["plhiv_lost"] += weight
        if infection.on_art:
            self.count_patient(person, -1)
        if person.exit is Exit.HIV_DEATH:
            age = self.world.clock.now - person.born
            flows["hiv_deaths"] += weight
            flows["adult_hiv_deaths_off_art"] += weight * (
                age >= ADULT_FROM and not infection.on_art
            )
            for group in _groups_of(person, age):
                self.deaths[group] += weight

    def pay_for_art(self, year: int) -> None:
        """Pay for the year's patient-years, and for second-line drugs."""
        world, roster, parameters = self.world, self.world.roster, self.world.parameters
        years, before = max(self.patient_years, 0), world.stocks["on_second_line"]
        world.buy("art", years, parameters.art.price_in(year))
        now = float(roster.weight @ (roster.second_line & (roster.stage >= Stage.FIRST_YEAR)))
        world.stocks["on_second_line"] = now
        share = (before + now) / (self.first_patients + self.on_art or 1)
        world.buy("second_line", years * share, parameters.resistance.second_line_price)
        if parameters.art.is_by_budget(year):
            world.flows["budget"] = parameters.budget.dollars_in(year)


def _groups_of(person: Person, age: float) -> list[str]:
    groups = ["children" if age < ADULT_FROM else "women" if person.female else "men"]
    if person.female and ADULT_FROM <= age < YOUNG_UNTIL:
        groups.append(Target.YOUNG_WOMEN.value)
    traits = person.traits & ~Trait.BUYS_SEX if age >= ACTIVE_UNTIL else person.traits
    return groups + [group for trait, group in _BY_TRAIT.items() if traits & trait]
