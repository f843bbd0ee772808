"""Paid sex: single acts between sex workers and their clients."""

from desim.engine.clock import Process
from desim.engine.people import Person, Route
from desim.engine.randomness import Stream, purpose
from desim.engine.rules.per_act import chance_per_act, highest_chance_in_paid_sex
from desim.engine.world import Exit, World

_BUYING, _SELLING = purpose("buying sex"), purpose("selling sex")


class PaidSex:
    def __init__(self, world: World) -> None:
        self.world = world
        self.market = world.market
        world.on_first_sex.append(self.enter)
        world.on_steady_change.append(self.update_demand)
        world.on_exit.append(self.leave)

    def enter(self, person: Person) -> None:
        habits = person.habits
        if person.most_clients:
            self.market.workers += 1
            self.world.clock.process(self.work(person))
        elif habits and habits.casual and habits.with_other_sex and not person.female:
            acts = Stream(person.key, _BUYING).within(self.world.parameters.sex_work.client_acts)
            # A bisexual man looks in the men's paid pool half the time, and nobody sells there.
            person.client_acts = acts / 2 if habits.with_men_as_a_man else acts
            self.update_demand(person)

    def update_demand(self, person: Person) -> None:
        if person.client_acts and person.habits:
            restraint = person.habits.faithfulness if person.habits.steady.partners else 1
            self.market.set_demand(person, person.client_acts / restraint)

    def leave(self, person: Person, _: Exit) -> None:
        if person.most_clients:
            self.market.workers -= 1
        elif person.client_acts:
            self.market.set_demand(person, 0)

    def work(self, worker: Person) -> Process:
        """Wait for the next act that could pass HIV on; the others change nothing."""
        world, clock = self.world, self.world.clock
        yield clock.until(world.parameters.model.hiv_arrives)
        while worker.alive:
            stream = Stream(worker.key, _SELLING + world.year)
            highest = highest_chance_in_paid_sex(world)
            rate, year_end = worker.most_clients * highest, world.year + 1
            while rate and clock.now + (wait := stream.exponential() / rate) < year_end:
                yield clock.wait(wait)
                if not worker.alive:
                    return
                if stream.uniform() * worker.most_clients < self.market.acts_of(worker):
                    self.act(worker, highest, stream.branch())
            yield clock.until(year_end)

    def act(self, worker: Person, highest: float, stream: Stream) -> None:
        world = self.world
        luck = stream.uniform() * highest
        client = self.market.draw_client(stream, worker, world.parameters.sex_work.client_acts.high)
        if client is None:
            return
        for person, source in ((client, worker), (worker, client)):
            chance = chance_per_act(world, person, source, Route.PAID)
            if luck < chance and luck < chance * world.risk_left(person, source, Route.PAID):
                world.infect(person, source, Route.PAID)
                return
