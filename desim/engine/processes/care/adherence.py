"""Each patient's yearly check, the resistance that lapses breed, and what ART then does."""

from math import exp

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Infection, Person
from desim.engine.randomness import Stream, exponential, purpose
from desim.engine.reach import Reach
from desim.engine.world import World

_YEAR_OF_ART, _REVERSION = purpose("year of ART"), purpose("reversion")
ART_YEAR_BEGAN: Event[Person] = Event("began a year of ART, the first or a later one")


class Adherence:
    def __init__(self, world: World) -> None:
        self.world = world
        self.support = Reach(world, "adherence_support", self.is_patient)

    def plan_year(self) -> None:
        self.support.plan_year()

    @staticmethod
    def is_patient(person: Person) -> bool:
        return person.infection is not None and person.infection.on_art

    def chance_of_adhering(self, person: Person) -> float:
        parameters = self.world.parameters
        chance = parameters.art.adherence.at(self.world.year)
        if self.support.covers(person):
            chance += (1 - chance) * parameters.adherence_support.efficacy
        return chance

    def begin(self, person: Person) -> None:
        assert person.infection
        self.world.clock.start(
            self.check_yearly(person, person.infection, person.infection.art_spells)
        )

    def check_yearly(self, person: Person, infection: Infection, spell: int) -> Process:
        """A year is adhered to or not; at its end, poor adherence may have bred resistance."""
        world = self.world
        while person.alive and infection.on_art and infection.art_spells == spell:
            stream = Stream(person.key, _YEAR_OF_ART + 1000 * spell + infection.checks)
            infection.adhering = stream.uniform() < self.chance_of_adhering(person)
            if self.effect(infection) != infection.art_effect:
                self.update_effect(person)
            world.events.announce(ART_YEAR_BEGAN, person)
            yield world.clock.wait(1)
            if person.alive and infection.on_art and infection.art_spells == spell:
                self.check(person, infection, stream.uniform())

    def check(self, person: Person, infection: Infection, draw: float) -> None:
        world, resistance = self.world, self.world.parameters.resistance
        infection.checks += 1
        infection.lapses += not infection.adhering
        if infection.resistant:
            if draw < 1 - exp(-resistance.second_line_rate.at(world.year)):
                infection.second_line = True
        elif self.adheres_poorly(infection) and draw < resistance.chance.at(world.year):
            infection.resistant = True
            world.tally.flows["resistance_acquired"] += 1
            self.update_effect(person)

    def adheres_poorly(self, infection: Infection) -> bool:
        rule = self.world.parameters.resistance
        if rule.below_adherence is None:
            return not infection.adhering
        adhered = (infection.checks - infection.lapses) / infection.checks
        return infection.checks >= rule.from_check and adhered < rule.below_adherence

    def effect(self, infection: Infection) -> float:
        if not infection.on_art:
            return 0.0
        parameters = self.world.parameters
        effect = 1.0 if infection.adhering else parameters.art.effect_in_lapse
        if infection.resistant and not infection.second_line:
            return min(effect, parameters.resistance.effect_left)
        return effect

    def update_effect(self, person: Person) -> None:
        assert person.infection
        person.infection.art_effect = self.effect(person.infection)
        self.world.update_infectiousness(person)

    def catch(self, person: Person) -> None:
        rate = self.world.parameters.resistance.reversion_rate
        if rate and person.infection and person.infection.resistant:
            years = exponential(person.key, _REVERSION) / rate
            self.world.clock.call_after(years, self.revert, person.infection)

    def revert(self, infection: Infection) -> None:
        if not infection.art_spells:
            infection.resistant = False

    def count(self) -> None:
        world = self.world
        resistant = [
            i for person in world.infected.values() if (i := person.infection) and i.resistant
        ]
        before = world.tally.stocks["on_second_line"]
        now = sum(infection.on_art and infection.second_line for infection in resistant)
        world.tally.stocks.update(resistant=len(resistant), on_second_line=now)
        price = world.parameters.resistance.second_line_price
        world.tally.buy("second_line", (before + now) / 2, price)
