"""A slow engine that plays out every act, with no thresholds and one ordinary random generator."""

import random

from desim.engine.community.behaviour import FIRST_SEX
from desim.engine.community.partnership import PARTNERSHIP_CHANGED
from desim.engine.community.per_act import chance_per_act
from desim.engine.core.person import Route

MOST_ACTS = 160  # a year, for any pair


class ActByAct:
    """What takes the place of encounters, and in the paper model of pregnancy too."""

    def __init__(self, world):
        self.world = world
        self.random = random.Random(world.key)
        self.pregnant = set()
        self.chance_of_conceiving = world.parameters.births.conception_per_act
        # Where births follow UN rates, acts before HIV change nothing.
        self.first_act = 0 if self.chance_of_conceiving else world.parameters.model.hiv_arrives
        world.on(PARTNERSHIP_CHANGED, self.notice)
        world.on(FIRST_SEX, self.buy)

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
            if self.random.random() < chance and self.gets_past(person, source, route):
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
            self.world.give_birth(woman, self.random.getrandbits(50))

    def gets_past(self, person, source, route):
        return self.random.random() < self.world.protection_leaves(person, source, route)
