"""A slow engine that plays out every act, with no thresholds and one ordinary random generator."""

import random

from desim.engine.people import Route
from desim.engine.processes.community.behaviour import FIRST_SEX
from desim.engine.processes.community.life import CAME_OF_AGE
from desim.engine.processes.community.partnership import PARTNERSHIP_CHANGED
from desim.engine.processes.community.pregnancy import Pregnancy
from desim.engine.processes.virus.encounters import Encounters
from desim.engine.processes.virus.paid_encounters import PaidEncounters
from desim.engine.rules.per_act import chance_per_act
from desim.engine.wiring import processes_of
from tests.support import replicate

MOST_ACTS = 160  # a year, for any pair


class ActByAct:
    def __init__(self, world):
        self.world = world
        self.random = random.Random(world.key)
        self.pregnant = set()
        self.births = Pregnancy(world)
        self.chance_of_conceiving = world.parameters.births.conception_per_act
        world.events.on(CAME_OF_AGE, self.births.come_of_age)
        # Where births follow UN rates, acts before HIV change nothing.
        self.first_act = 0 if self.chance_of_conceiving else world.parameters.model.hiv_arrives
        world.events.on(PARTNERSHIP_CHANGED, self.notice)
        world.events.on(FIRST_SEX, lambda person: world.clock.process(self.buy(person)))

    def notice(self, partnership):
        if partnership in partnership.seeker.partnerships:
            self.world.clock.process(self.live_together(partnership))

    def live_together(self, pair):
        yield self.world.clock.until(self.first_act)
        while True:
            yield self.world.clock.wait(self.random.expovariate(MOST_ACTS))
            if pair not in pair.seeker.partnerships:
                return
            assert pair.acts_a_year() <= MOST_ACTS
            if self.random.random() * MOST_ACTS < pair.acts_a_year():
                self.act(pair.seeker, pair.other, pair.kind.route)

    def buy(self, client):
        market = self.world.market
        yield self.world.clock.until(self.first_act)
        while client.alive and client.client_acts:
            most = client.client_acts
            yield self.world.clock.wait(self.random.expovariate(most))
            if market.workers.size and self.random.random() * most < market.demand_of(client):
                worker = self.random.choice(market.workers.members())
                asked = sum(market.demands.values()) / market.workers.size
                if self.random.random() * asked < worker.most_clients:
                    self.act(client, worker, Route.PAID)

    def act(self, one, other, route):
        world = self.world
        for person, source in ((one, other), (other, one)):
            chance = chance_per_act(world, person, source, route)
            if chance and self.random.random() < chance * world.risk_left(person, source, route):
                world.infect(person, source, route)
        if route is not Route.NEEDLE and one.female != other.female:
            woman = one if one.female else other
            if woman not in self.pregnant and self.random.random() < self.chance_of_conceiving:
                world.clock.process(self.carry(woman))

    def carry(self, woman):
        self.pregnant.add(woman)
        yield self.world.clock.wait(0.75)
        self.pregnant.remove(woman)
        if woman.alive:
            self.births.give_birth(woman, self.random.getrandbits(60), self.world.clock.now)


def oracle(model):
    parameters = replicate(model=model).scenarios[0]
    clever = (Encounters, PaidEncounters, Pregnancy)
    return [*(start for start in processes_of(parameters) if start not in clever), ActByAct]
