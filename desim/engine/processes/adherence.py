"""Each patient's yearly check, the resistance that lapses breed, and what ART then does."""

from desim.engine.clock import Process
from desim.engine.people import Infection, Person
from desim.engine.randomness import Stream, purpose
from desim.engine.world import World

_CHECK = purpose("adherence check")


class Adherence:
    def __init__(self, world: World) -> None:
        self.world = world
        world.on_art_start.append(self.begin)
        world.on_treatment_change.append(self.update_infectiousness)
        world.on_year_end.append(self.count)

    def count(self) -> None:
        infections = (person.infection for person in self.world.infected.values())
        self.world.tally.stocks["resistant"] = sum(each.resistant for each in infections if each)

    def begin(self, person: Person) -> None:
        assert person.infection
        self.world.clock.process(self.check_yearly(person, person.infection))

    def check_yearly(self, person: Person, infection: Infection) -> Process:
        world, spell = self.world, infection.art_spells
        while not infection.resistant:
            yield world.clock.wait(1)
            if not (person.alive and infection.on_art and infection.art_spells == spell):
                return
            stream = Stream(person.key, _CHECK + infection.checks)
            infection.checks += 1
            infection.lapses += stream.uniform() >= world.parameters.art.adherence.at(world.year)
            if self.at_risk(infection) and stream.uniform() < world.parameters.resistance.chance:
                infection.resistant = True
                world.tally.flows["resistance_acquired"] += 1
                world.tell(world.on_treatment_change, person)

    def at_risk(self, infection: Infection) -> bool:
        rule = self.world.parameters.resistance
        adhered = (infection.checks - infection.lapses) / infection.checks
        return (
            not infection.resistant
            and infection.checks >= rule.from_check
            and adhered < rule.below_adherence
        )

    def update_infectiousness(self, person: Person) -> None:
        world, infection = self.world, person.infection
        assert infection
        works = infection.on_art and not infection.resistant
        infection.infectiousness = 1 - world.parameters.art.efficacy if works else 1.0
        world.tell(world.on_infectiousness_change, person)
