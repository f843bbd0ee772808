"""The care cascade: people with HIV are diagnosed, start ART, drop out, and come back.

Each waits for the next of these under a rate, which steering multiplies. A rate comes with the
power of the multiplier that it takes: a low one for the sick, who come whatever the programme does.
"""

from math import exp, inf

from desim.engine.people import Infection, Person
from desim.engine.processes.care.patients import Patients
from desim.engine.randomness import purpose
from desim.engine.reach import is_interrupted, is_paused
from desim.engine.rules.care_steering import dropout_multiplier
from desim.engine.steering import CareSteering
from desim.engine.thresholds import Thresholds
from desim.engine.world import World
from desim.parameters.interruption import Service
from desim.parameters.values import UNDER_200, UNDER_350

_IN_REACH = purpose("in reach")
_ELIGIBLE_FROM: dict[int | str, int] = {"any": 0, 350: UNDER_350, 200: UNDER_200}
_SYMPTOMS = (0, 0, 0, 0, 0.3, 0.6, 1)
# The powers are assumptions. While ART is rationed, they put the sickest first.
_WHEN_RATIONED = (1, 1, 0.7, 0.55, 0.22, 0.15, 0.12)
_WHEN_SICK, _OF_LINKING, _OF_RETURN_WHEN_RATIONED, _OF_DROPOUT = 0.12, 0.5, 0.12, -0.5
_OF_DIAGNOSIS_WHEN_SICK = 0.3


class Cascade(Patients):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.testing = Thresholds(world, "diagnosis", self.test_positive).draw_evenly()
        self.starting = Thresholds(world, "starting ART", self.come_for_art).draw_evenly()
        self.stopping = Thresholds(world, "dropping out", self.drop_out).draw_evenly()
        self.paused: dict[Person, None] = {}
        """Patients who are without drugs until an interruption ends."""
        self.most_patients = inf
        self.testing_rate = self.linking_rate = self.return_rate = self.dropout_rate = 0.0
        self.rationed = self.dropout_power = 0.0
        self.aid_left = 1.0
        """The share of routine tests that a cut in aid leaves."""

    def read_rates(self) -> None:
        care, date = self.world.parameters.care, self.world.date
        self.testing_rate = care.testing_rate.at(date)
        self.aid_left = 1 - self.world.parameters.aid.share_without(Service.TESTING, date)
        self.linking_rate = care.linking_rate.at(date)
        self.return_rate = care.return_rate.at(date)
        self.dropout_rate = care.dropout_rate.at(date)
        self.rationed = care.sickest_first.at(date)
        self.dropout_power = _OF_DROPOUT * (1 - self.rationed)

    def rate_with_symptoms(self, infection: Infection) -> float:
        """Illness brings in the hard to reach too, unless they have left care before."""
        rate = self.world.parameters.care.symptom_rate * _SYMPTOMS[infection.cd4]
        return rate * (infection.reach if infection.art_spells else infection.reach > 0)

    def rate_of_diagnosis(self, person: Person, infection: Infection) -> tuple[float, float]:
        symptoms = self.rate_with_symptoms(infection)
        routine = self.testing_rate * self.aid_left * self.world.effect_on(person, "testing")
        return routine * infection.reach + symptoms, _OF_DIAGNOSIS_WHEN_SICK if symptoms else 1.0

    def rate_of_starting(self, person: Person, infection: Infection) -> tuple[float, float]:
        returning = infection.art_spells > 0
        if not self.is_eligible(infection):
            return 0.0, 1.0
        symptoms = self.rate_with_symptoms(infection)
        if infection.referred:
            rate, power = self.linking_rate, _OF_LINKING
        elif returning:
            rate, power = self.return_rate * infection.reach, 1.0
            rate *= self.world.effect_on(person, "return_to_care")
        else:
            rate, power = self.linking_rate * infection.reach, _OF_LINKING
        power = _WHEN_SICK if symptoms else power
        when_rationed = _OF_RETURN_WHEN_RATIONED if returning else _WHEN_RATIONED[infection.cd4]
        return rate + symptoms, power + self.rationed * (when_rationed - power)

    def is_eligible(self, infection: Infection) -> bool:
        below = self.world.parameters.care.cd4_below
        return infection.reach > 0 and infection.lowest_cd4 >= _ELIGIBLE_FROM[below]

    def rate_of_stopping(self, person: Person, infection: Infection) -> float:
        parameters, rate = self.world.parameters, self.dropout_rate
        if not person.female and person.adult:
            rate *= parameters.care.dropout_of_men
        if not infection.checks and infection.art_spells == 1:
            rate *= parameters.care.dropout_at_first
        if self.world.clock.now < infection.new_mother_until:
            rate += parameters.mothers.dropout_rate
        return rate * self.world.effect_on(person, "dropout")

    def retime(self, person: Person) -> None:
        world, infection = self.world, person.infection
        if infection is None or person in self.paused:
            return
        steering: CareSteering = world.care
        group = world.care_group(person)
        if infection.on_art:
            by = dropout_multiplier(steering.treating[group], self.dropout_power)
            self.stopping.set_hazard(person, self.rate_of_stopping(person, infection) * by)
        elif infection.diagnosed:
            rate, power = self.rate_of_starting(person, infection)
            self.starting.set_hazard(person, rate * exp(power * steering.treating[group]))
        else:
            rate, power = self.rate_of_diagnosis(person, infection)
            self.testing.set_hazard(person, rate * exp(power * steering.testing[group]))

    def catch(self, person: Person) -> None:
        care, draw = self.world.parameters.care, self.world.trait(person, _IN_REACH, 0)
        assert person.infection
        if draw < care.out_of_reach:
            person.infection.reach = 0.0
        elif draw < care.out_of_reach + (1 - care.out_of_reach) * care.hard_to_reach:
            person.infection.reach = care.hard_to_reach_pace
        self.retime(person)

    def test_positive(self, person: Person) -> None:
        if not is_paused(self.world, Service.TESTING, person):
            self.diagnose(person)
        self.retime(person)

    def diagnose(self, person: Person) -> None:
        """By a routine test."""
        if person.infection and not person.infection.diagnosed:
            price = self.world.parameters.care.diagnosis_price
            self.world.tally.buy("routine_tests", person.weight, price)
            self.learn_status(person)

    def learn_status(self, person: Person) -> None:
        assert person.infection
        if not person.infection.diagnosed:
            self.world.tally.flows["new_diagnoses"] += person.weight
            person.infection.diagnosed = True
            self.testing.pause(person)
        self.retime(person)

    def refer(self, person: Person) -> None:
        """A programme that finds someone also links them, though they had stayed away before."""
        if person.infection and person.infection.reach:
            person.infection.referred = True
            self.learn_status(person)

    def come_for_art(self, person: Person) -> None:
        self.offer_art(person)
        self.retime(person)

    def offer_art(self, person: Person) -> None:
        infection = person.infection
        assert infection
        has_room = self.on_art + person.weight <= self.most_patients
        if has_room and self.is_eligible(infection) and not self.lacks_drugs(person):
            self.starting.pause(person)
            self.paused.pop(person, None)
            infection.referred = False
            self.start(person)
            self.retime(person)

    def drop_out(self, person: Person) -> None:
        self.stop(person)
        self.retime(person)

    def withdraw(self, person: Person) -> None:
        self.stopping.pause(person)
        super().withdraw(person)

    def lacks_drugs(self, person: Person) -> bool:
        world = self.world
        # A mother's ART pauses with her clinic, but a cut in aid takes it only as ART.
        return is_interrupted(world, Service.ART, person) or (
            is_paused(world, Service.MOTHERS, person) and world.is_mother_of_infant(person)
        )

    def interrupt_or_resume(self) -> None:
        for person in list(self.paused):
            if not self.lacks_drugs(person):
                del self.paused[person]
                self.offer_art(person)
        parameters, date = self.world.parameters, self.world.date
        if any(parameters.share_without(each, date) for each in (Service.ART, Service.MOTHERS)):
            for person in [each for each in self.patients if self.lacks_drugs(each)]:
                self.paused[person] = None
                self.withdraw(person)

    def leave(self, person: Person) -> None:
        self.paused.pop(person, None)
        if person in self.patients:
            self.stop(person)
