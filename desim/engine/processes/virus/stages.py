"""The course of infection: an acute stage, a decline that ART halts, and death.

Each person draws the years that they would live untreated. Their decline runs through those years,
at a pace that ART slows or stops, and passes two CD4 counts on the way.
"""

from math import log, pow

from desim.engine.events import Event
from desim.engine.people import Decline, Exit, Infection, Person, Route, Stage
from desim.engine.randomness import Stream, exponential, purpose
from desim.engine.world import World

_SURVIVAL, _DEATH_ON_ART = purpose("survival"), purpose("death on ART")
_STAGES = list(Stage)
STAGE_CHANGED: Event[Person] = Event("reached another stage of infection")


class Stages:
    def __init__(self, world: World) -> None:
        self.world = world
        self.course = course = world.parameters.course
        self.stage_ends = [course.cd4_350_after, course.cd4_200_after, 1.0]

    def begin(self, person: Person) -> None:
        clock, infection = self.world.clock, person.infection
        assert infection
        infection.decline = decline = Decline(self.draw_survival(person, infection), clock.now)
        infection.untreated_infectiousness = self.course.acute_infectiousness
        clock.call_after(self.course.acute_years, self.end_acute_stage, person)
        self.time_next_stage(person, infection, decline)

    def draw_survival(self, person: Person, infection: Infection) -> float:
        course, stream = self.course, Stream(person.key, _SURVIVAL)
        threshold = stream.exponential()
        if infection.route in (Route.BIRTH, Route.BREASTFEEDING):
            fast = (
                course.fast_at_birth
                if infection.route is Route.BIRTH
                else course.fast_by_breastfeeding
            )
            if stream.uniform() < fast:
                return threshold / course.fast_death_rate
            median = course.slow_median_survival
        else:
            median = course.median_survival.at(self.world.clock.now - person.born)
        return median * pow(threshold / log(2), 1 / course.survival_shape)

    def end_acute_stage(self, person: Person) -> None:
        if person.infection and (decline := person.infection.decline):
            decline.acute = False
            self.set_infectiousness(person, decline)

    def set_infectiousness(self, person: Person, decline: Decline) -> None:
        infection = person.infection
        assert infection
        level = self.course.late_infectiousness if infection.stage is Stage.LATE else 1.0
        if not decline.acute and level != infection.untreated_infectiousness:
            infection.untreated_infectiousness = level
            self.world.update_infectiousness(person)

    def pace(self, infection: Infection) -> float:
        """Years of decline in a year: 1 untreated, and below 0 while the virus is suppressed."""
        effect = infection.art_effect
        return -self.world.parameters.art.recovery if effect == 1 else 1 - effect

    def keep_pace(self, person: Person) -> None:
        infection = person.infection
        assert infection and infection.decline
        if infection.decline.pace != self.pace(infection):
            self.time_next_stage(person, infection, infection.decline)

    def time_next_stage(self, person: Person, infection: Infection, decline: Decline) -> None:
        clock, course = self.world.clock, self.course
        best = min(decline.years_gone, course.cd4_350_after * decline.survival)
        gone = max(decline.years_gone + decline.pace * (clock.now - decline.timed_at), best)
        decline.years_gone, decline.timed_at, decline.pace = gone, clock.now, self.pace(infection)
        decline.timers += 1
        if decline.pace > 0:
            left = self.stage_ends[infection.stage] * decline.survival - gone
        elif decline.pace < 0 and infection.stage is Stage.LATE:
            left = course.cd4_200_after * decline.survival - gone
        else:
            return
        clock.call_after(left / decline.pace, self.advance, (person, decline.timers))

    def advance(self, timer: tuple[Person, int]) -> None:
        person, number = timer
        infection = person.infection
        decline = infection.decline if infection else None
        if infection is None or decline is None or decline.timers != number:
            return
        if decline.pace > 0 and infection.stage is Stage.LATE:
            self.world.remove(person, Exit.HIV_DEATH)
            return
        infection.stage = _STAGES[infection.stage + (1 if decline.pace > 0 else -1)]
        self.time_next_stage(person, infection, decline)
        self.set_infectiousness(person, decline)
        self.world.events.announce(STAGE_CHANGED, person)

    def meet_risk_on_art(self, person: Person) -> None:
        """Some die on ART, above all in the first year and after starting late."""
        infection, art = person.infection, self.world.parameters.art
        assert infection and infection.decline
        decline = infection.decline
        decline.treated_from = stage = max(decline.treated_from, infection.stage)
        rate = (art.later_deaths if infection.checks else art.first_year_deaths)[stage]
        rate *= art.deaths_by_age.at(self.world.year - person.cohort)
        if infection.checks:
            rate *= art.deaths_by_year.at(self.world.year)
            rate *= 1.0 if person.female else art.deaths_of_men
        occasion = 1000 * infection.art_spells + infection.checks
        if (threshold := exponential(person.key, _DEATH_ON_ART + occasion)) < rate:
            self.world.clock.call_after(
                threshold / rate, self.die_on_art, (person, infection.art_spells)
            )

    def die_on_art(self, timer: tuple[Person, int]) -> None:
        person, spell = timer
        if person.infection and person.infection.on_art and person.infection.art_spells == spell:
            self.world.remove(person, Exit.HIV_DEATH)
