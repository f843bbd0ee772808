"""The course of infection: an acute stage, a fall through seven CD4 states, and death.

On ART, a person's state is the one that they would fall back to if they stopped.
"""

from math import gamma, sqrt

from desim.engine.events import Event
from desim.engine.people import Exit, Infection, Person, Route
from desim.engine.randomness import Stream, choice, purpose
from desim.engine.thresholds import Thresholds
from desim.engine.world import CHILD_INFECTIONS_UNDER, World
from desim.parameters.course import USUAL_200, USUAL_350, USUAL_SHAPE, USUAL_SURVIVAL
from desim.parameters.parameters import Parameters
from desim.parameters.values import CD4_STATES, UNDER_200, UNDER_350

_FAST, _STATE = purpose("fast decline"), purpose("first CD4")
_LOWEST = len(CD4_STATES) - 1
_SHORTEST, _MOST_REGAINED = 1e-3, 2
CD4_CHANGED: Event[Person] = Event("reached another CD4 state")


class Cd4Course:
    def __init__(self, world: World) -> None:
        self.world = world
        self.factor = 1.0
        self.course = course = world.parameters.course
        self.declining = Thresholds(world, "CD4 decline", self.decline, lasting=True)
        self.dying = Thresholds(world, "HIV death", self.die, lasting=True).draw_evenly()
        if course.survival_shape == USUAL_SHAPE:  # another shape needs thresholds that are kept
            self.declining.draw_evenly()
        self.decline_by_age = course.decline_by_age.by_age()
        self.deaths_by_age = course.deaths_by_age.by_age()
        self.deaths_on_art_by_age = world.parameters.art.deaths_by_age.by_age()
        usual = (USUAL_350, USUAL_200 - USUAL_350, 1 - USUAL_200)
        ends = course.cd4_350_after, course.cd4_200_after
        asked = (ends[0], ends[1] - ends[0], 1 - ends[1])
        bands = [(state >= UNDER_350) + (state >= UNDER_200) for state in range(_LOWEST + 1)]
        self.pace_in_state = [usual[band] / max(asked[band], _SHORTEST) for band in bands]

    def begin(self, person: Person) -> None:
        infection, course = person.infection, self.course
        assert infection
        stream = Stream(person.key, _FAST)
        infection.cd4 = choice(course.first_cd4, self.world.trait(person, _STATE, 1))
        age = self.world.clock.now - person.born
        survival = course.median_survival.at(age)
        if infection.route in (Route.BIRTH, Route.BREASTFEEDING):
            at_birth, survival = infection.route is Route.BIRTH, course.slow_median_survival
            fast = course.fast_at_birth if at_birth else course.fast_by_breastfeeding
            if stream.uniform() < fast:
                infection.fast, infection.cd4 = True, _LOWEST
        infection.lowest_cd4, infection.pace = infection.cd4, USUAL_SURVIVAL.at(age) / survival
        infection.acute, infection.untreated_infectiousness = True, course.acute_infectiousness
        self.world.clock.call_after(course.acute_years, self.end_acute_stage, person)
        self.retime(person)

    def end_acute_stage(self, person: Person) -> None:
        if infection := person.infection:
            infection.acute = False
            self.set_infectiousness(person, infection)

    def set_infectiousness(self, person: Person, infection: Infection) -> None:
        level = self.course.late_infectiousness if infection.cd4 >= UNDER_200 else 1.0
        if not infection.acute and level != infection.untreated_infectiousness:
            infection.untreated_infectiousness = level
            self.world.update_infectiousness(person)

    def decline(self, person: Person) -> None:
        infection = person.infection
        assert infection
        infection.regained = 0.0
        self.move_to(person, infection, infection.cd4 + 1)

    def move_to(self, person: Person, infection: Infection, state: int) -> None:
        infection.cd4, infection.lowest_cd4 = state, max(infection.lowest_cd4, state)
        self.retime(person)
        self.set_infectiousness(person, infection)
        self.world.events.announce(CD4_CHANGED, person)

    def recover(self, person: Person) -> None:
        """After a year of ART. Stopping and starting again regains no more than staying on."""
        infection = person.infection
        assert infection
        art, so_far = self.world.parameters.art, infection.lowest_cd4 - infection.cd4
        if infection.is_suppressed and infection.cd4 > 0 and so_far < _MOST_REGAINED:
            infection.regained += art.recovery * (art.later_recovery if so_far else 1)
            if infection.regained >= 1:
                infection.regained = 0.0
                self.move_to(person, infection, infection.cd4 - 1)

    def stop_art(self, person: Person) -> None:
        """Someone whom ART has restored keeps that for some weeks."""
        infection, clock = person.infection, self.world.clock
        assert infection
        if infection.checks:
            infection.cd4_falls_at = clock.now + self.world.parameters.art.cd4_fall_years
            clock.call_at(infection.cd4_falls_at, self.retime, person)
        self.retime(person)

    def follow_factor(self) -> None:
        """And whom the user's own programmes now reach."""
        world = self.world
        programmes = world.parameters.own.values()
        at_work = any(
            each.first_year("") <= world.year for each in programmes if each.hiv_mortality != 1
        )
        if self.factor != world.factors.deaths or at_work:
            self.factor = world.factors.deaths
            for person in world.infected.values():
                self.retime(person)

    def follow_parameters(self, _: Parameters) -> None:
        self.course = self.world.parameters.course
        for person in self.world.infected.values():
            assert person.infection
            self.set_infectiousness(person, person.infection)
            self.world.update_infectiousness(person)

    def retime(self, person: Person) -> None:
        if infection := person.infection:
            self.declining.change_hazard(person, self.rate_of_decline(person, infection))
            by = self.factor * self.world.effect_on(person, "hiv_mortality")
            self.dying.change_hazard(person, by * self.rate_of_death(person, infection))

    def rate_of_decline(self, person: Person, infection: Infection) -> float:
        state = infection.cd4
        if state == _LOWEST or infection.art_effect == 1:
            return 0.0
        rate = self.course.decline_rates[state] * infection.pace * self.pace_in_state[state]
        if self.course.survival_shape != USUAL_SHAPE:
            # The threshold of this state becomes a Weibull's, with the same mean.
            power = USUAL_SHAPE / self.course.survival_shape
            rate *= gamma(1 + power) * self.declining.drawn_for(person) ** (1 - power)
        age = self.world.year - person.cohort
        rate *= sqrt(self.factor)  # without ART, the decline does more to set the time of death
        return rate * self.decline_by_age[age] * (1 - infection.art_effect)

    def rate_of_death(self, person: Person, infection: Infection) -> float:
        """At any state it is highest without ART, and never 0."""
        world, art, state = self.world, self.world.parameters.art, infection.cd4
        age, now = world.year - person.cohort, world.clock.now
        if infection.fast and state == _LOWEST and age < CHILD_INFECTIONS_UNDER:
            from_cd4 = self.course.fast_death_rate
        else:
            from_cd4 = self.course.death_rates[state] * self.deaths_by_age[age]
            from_cd4 *= infection.pace * self.pace_in_state[state]
        lasting = art.later_deaths[infection.lowest_cd4] * self.deaths_on_art_by_age[age]
        lasting *= 1.0 if person.female else art.deaths_of_men
        if not infection.art_spells:
            return max(from_cd4, lasting)
        off_art = max(from_cd4, lasting * art.deaths_after_stopping)
        if not infection.on_art and now >= infection.cd4_falls_at:
            return off_art
        on_art = lasting * art.deaths_by_year.at(world.date)
        if infection.on_art and not infection.checks_this_spell:
            # A first start must not raise the hazard above what it was before.
            before = off_art if infection.art_spells > 1 else max(from_cd4, lasting)
            return min(max(art.first_year_deaths[state], on_art), before)
        unsuppressed = 0.0 if infection.is_suppressed else 1 - infection.art_effect
        return min(on_art + unsuppressed * from_cd4 * infection.on_art, off_art)

    def die(self, person: Person) -> None:
        self.world.remove(person, Exit.HIV_DEATH)
