"""Infection between partners, scheduling only the acts that could pass HIV on.

Acts are a Poisson stream, so those that transmit are one too, at rate x chance. The summed hazard
from a person's infectious partners uses up their threshold. The moment it runs out is an act that
infects them, unless something protects them; then they draw another.
"""

from desim.engine.people import Partnership, Person
from desim.engine.randomness import Stream
from desim.engine.rules.per_act import chance_per_act
from desim.engine.thresholds import Thresholds
from desim.engine.world import World


class Encounters:
    def __init__(self, world: World) -> None:
        self.world = world
        self.exposed = Thresholds(world, "encounter", self.encounter)
        self.strains_compete = False
        world.on_partnership_change.append(self.share_acts_anew)
        world.on_infectiousness_change.append(self.retime_with_partners)
        world.on_new_year.append(self.retime_all)

    def share_acts_anew(self, partnership: Partnership) -> None:
        """It matters to a partner who is exposed, and to all whom either partner could infect."""
        seeker, other, exposed = partnership.seeker, partnership.other, self.exposed.running
        if seeker.infection is None and other.infection is None:
            if seeker in exposed:
                self.retime(seeker)
            if other in exposed:
                self.retime(other)
            return
        concerned = {seeker: None, other: None}
        for person in (seeker, other):
            if person.infection and person.infection.infectiousness:
                for each in person.partnerships:
                    concerned[each.partner_of(person)] = None
        for person in concerned:
            if person.infection is None or self.strains_compete:
                self.retime(person)

    def retime_with_partners(self, source: Person) -> None:
        if self.strains_compete or source in self.exposed.running:
            self.retime(source)
        for partnership in source.partnerships:
            person = partnership.partner_of(source)
            if person.infection is None or self.strains_compete:
                self.retime(person)

    def retime_all(self) -> None:
        self.strains_compete = self.world.parameters.resistance.replaces_ordinary
        for person in list(self.exposed.running):
            self.retime(person)

    def hazards(self, person: Person) -> dict[Partnership, float]:
        """Infections a year from each partner who could give one."""
        world, hazards = self.world, {}
        for partnership in person.partnerships:
            source = partnership.other if partnership.seeker is person else partnership.seeker
            infection = source.infection
            if infection and infection.infectiousness and world.can_catch(person, infection):
                chance = chance_per_act(world, person, source, partnership.kind.route)
                hazards[partnership] = chance * partnership.acts_a_year()
        return hazards

    def retime(self, person: Person) -> None:
        if person.alive and (hazards := self.hazards(person)):
            self.exposed.set_hazard(person, sum(hazards.values()))
        else:
            self.exposed.pause(person)

    def encounter(self, person: Person, stream: Stream) -> None:
        world, luck = self.world, stream.uniform()
        hazards = self.hazards(person)
        left = stream.uniform() * sum(hazards.values())
        for partnership, hazard in hazards.items():
            if (left := left - hazard) < 0:
                source, route = partnership.partner_of(person), partnership.kind.route
                if luck < world.risk_left(person, source, route):
                    world.infect(person, source, route)
                break
        self.retime(person)
