"""Each patient's yearly check, the resistance that lapses breed, and what ART then does."""

from math import exp

from desim.engine.clock import Process
from desim.engine.events import Event
from desim.engine.people import Infection, Person
from desim.engine.randomness import Stream, exponential, purpose, uniform
from desim.engine.reach import Reach
from desim.engine.world import World

_YEAR_OF_ART, _REVERSION = purpose("year of ART"), purpose("reversion")
_DOLUTEGRAVIR = purpose("dolutegravir")
ART_YEAR_ENDED: Event[Person] = Event("completed a year of ART")
ART_YEAR_BEGAN: Event[Person] = Event("began a year of ART, the first or a later one")


class Adherence:
    def __init__(self, world: World) -> None:
        self.world = world
        self.support = Reach(world, "adherence_support", self.is_patient)

    def plan(self) -> None:
        self.support.plan()

    @staticmethod
    def is_patient(person: Person) -> bool:
        return person.infection is not None and person.infection.on_art

    def chance_of_adhering(self, person: Person) -> float:
        world, parameters = self.world, self.world.parameters
        chance = min(parameters.art.adherence.at(world.date) / max(1 - world.care.failing, 0.5), 1)
        if self.support.covers(person):
            chance += (1 - chance) * parameters.adherence_support.efficacy
        return chance

    def begin(self, person: Person) -> None:
        assert person.infection
        self.world.clock.process(
            self.check_yearly(person, person.infection, person.infection.art_spells)
        )

    def check_yearly(self, person: Person, infection: Infection, spell: int) -> Process:
        """A year is adhered to or not; at its end, poor adherence may have bred resistance."""
        world = self.world
        while person.alive and infection.on_art and infection.art_spells == spell:
            stream = Stream(person.key, _YEAR_OF_ART + 1000 * spell + infection.checks)
            infection.adhering = stream.uniform() < self.chance_of_adhering(person)
            self.update_effect(person)
            world.events.announce(ART_YEAR_BEGAN, person)
            yield world.clock.wait(1)
            if person.alive and infection.on_art and infection.art_spells == spell:
                world.events.announce(ART_YEAR_ENDED, person)
                self.check(person, infection, stream.uniform())

    def has_dolutegravir(self, person: Person) -> bool:
        share = self.world.parameters.resistance.on_dolutegravir.at(self.world.date)
        return share > 0 and uniform(person.key, _DOLUTEGRAVIR) < share

    def resists_first_line(self, person: Person, infection: Infection) -> bool:
        return infection.resistant and (
            infection.resists_dolutegravir or not self.has_dolutegravir(person)
        )

    def check(self, person: Person, infection: Infection, draw: float) -> None:
        world, resistance = self.world, self.world.parameters.resistance
        infection.checks += 1
        infection.checks_this_spell += 1
        infection.lapses += not infection.adhering
        if self.resists_first_line(person, infection):
            if draw < 1 - exp(-resistance.second_line_rate.at(world.date)):
                infection.second_line = True
            return
        infection.second_line = False
        if self.adheres_poorly(infection):
            dolutegravir, chance = self.has_dolutegravir(person), resistance.chance.at(world.date)
            if draw < chance * (resistance.chance_on_dolutegravir if dolutegravir else 1):
                world.tally.flows["resistance_acquired"] += person.weight
                infection.resistant, infection.resists_dolutegravir = True, dolutegravir
                self.change_strain(person)

    def adheres_poorly(self, infection: Infection) -> bool:
        rule = self.world.parameters.resistance
        if rule.below_adherence is None:
            return not infection.adhering
        adhered = (infection.checks - infection.lapses) / infection.checks
        return infection.checks >= rule.from_check and adhered < rule.below_adherence

    def update_effect(self, person: Person) -> None:
        infection, parameters = person.infection, self.world.parameters
        if infection is None:
            return
        effect = 0.0
        if infection.on_art:
            effect = 1.0 if infection.adhering else parameters.art.effect_in_lapse
            resists = self.resists_first_line(person, infection)
            infection.is_failing = resists and not infection.second_line
            if infection.is_failing:
                effect = min(effect, parameters.resistance.effect_left)
        if effect != infection.art_effect:
            infection.art_effect = effect
            self.world.update_infectiousness(person)

    def change_strain(self, person: Person) -> None:
        """Whom they can infect may change, even where ART's effect does not."""
        self.update_effect(person)
        self.world.update_infectiousness(person)

    def rebound(self, person: Person) -> None:
        """The virus comes back some weeks after ART is stopped."""
        if years := self.world.parameters.art.rebound_years:
            self.world.clock.call_after(years, self.update_effect, person)
        else:
            self.update_effect(person)

    def catch(self, person: Person) -> None:
        rate = self.world.parameters.resistance.reversion_rate
        if rate and person.infection and person.infection.resistant:
            years = exponential(person.key, _REVERSION) / rate
            self.world.clock.call_after(years, self.revert, person.infection)

    def revert(self, infection: Infection) -> None:
        if not infection.art_spells:
            infection.resistant = infection.resists_dolutegravir = False

    def count(self) -> None:
        world = self.world
        resistant, now, before = 0.0, 0.0, world.tally.stocks["on_second_line"]
        for person in world.infected.values():
            if (infection := person.infection) and infection.resistant:
                resistant += person.weight
                now += person.weight * (infection.on_art and infection.second_line)
        world.tally.stocks.update(resistant=resistant, on_second_line=now)
        price = world.parameters.resistance.second_line_price
        world.tally.buy("second_line", (before + now) / 2, price)
