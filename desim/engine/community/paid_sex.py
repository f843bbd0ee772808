"""Paid sex: who sells it and for how long, and who buys it and how often."""

from desim.engine.community.behaviour import FIRST_SEX
from desim.engine.community.habits import draw_most_clients, draw_paid_acts
from desim.engine.community.member import Member
from desim.engine.community.partnership import HABITS_CHANGED
from desim.engine.community.population import Community
from desim.engine.community.sexual import STEADY_PARTNER_CHANGED
from desim.engine.core import events
from desim.engine.core.clock import Process
from desim.engine.core.events import Event
from desim.engine.core.person import Trait
from desim.engine.lives.spells import draw_spell

PAID_SEX_CHANGED: Event[Member] = Event("paid_sex_changed")


class PaidSex:
    """The process that keeps sex workers and their clients in the market."""

    def __init__(self, world: Community) -> None:
        self.world = world
        self.market = world.market
        self.clients: dict[Member, None] = {}
        world.on(FIRST_SEX, self.enter)
        world.on(STEADY_PARTNER_CHANGED, self.update_demand)
        world.on(HABITS_CHANGED, self.update_demand)
        world.on(events.YEAR_BEGAN, self.age_clients)
        world.on(events.LEFT, self.leave)

    def enter(self, person: Member) -> None:
        """Decide, at someone's first sex, whether they will sell it or buy it."""
        parameters = self.world.parameters
        if person.habits is None:
            self.start_selling(person)
        elif person.female and parameters.sex_work.years:
            spell = draw_spell(person, parameters.sex_work)
            if spell and spell[1] > self.world.clock.now:
                self.world.clock.process(self.work(person, *spell))
        person.client_acts = draw_paid_acts(parameters, person)
        if person.client_acts:
            self.clients[person] = None
            self.world.set_trait(person, Trait.BUYS_SEX, True)
            self.update_demand(person)

    def update_demand(self, person: Member) -> None:
        """Set a client's demand, which falls with age and beside a steady partner."""
        if person.client_acts and person.habits:
            readiness = self.world.ageing.readiness[False][self.world.year - person.cohort]
            restraint = person.habits.faithfulness if person.habits.steady.partners else 1
            self.market.set_demand(person, person.client_acts * readiness / restraint)
            if person.infection:
                self.world.announce(PAID_SEX_CHANGED, person)

    def age_clients(self, _: int) -> None:
        """Bring every client's demand up to date with his age."""
        for client in self.clients:
            self.update_demand(client)

    def leave(self, person: Member) -> None:
        """Take a client who has died or left out of the market."""
        if person.client_acts:
            del self.clients[person]
            self.market.set_demand(person, 0)

    def start_selling(self, worker: Member) -> None:
        """Put a sex worker in the market."""
        worker.most_clients = draw_most_clients(self.world.parameters, worker)
        self.market.workers.add(worker)
        self.world.set_trait(worker, Trait.SELLS_SEX, True)
        self.world.announce(PAID_SEX_CHANGED, worker)

    def work(self, worker: Member, begins: float, ends: float) -> Process:
        """Sell sex from one date until another."""
        world = self.world
        yield world.clock.until(begins)
        if not worker.alive:
            return
        self.start_selling(worker)
        yield world.clock.until(ends)
        worker.most_clients = 0.0
        self.market.workers.discard(worker)
        world.set_trait(worker, Trait.SELLS_SEX, False)
        world.announce(PAID_SEX_CHANGED, worker)
