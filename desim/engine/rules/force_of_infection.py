"""The infections a year that the community's present partnerships and paid sex would give."""

from collections.abc import Callable
from math import fsum

from desim.engine.people import Person, Route
from desim.engine.rules.per_act import chance_per_act
from desim.engine.world import World

_Side = list[tuple[Person, float]]


def expected_infections(world: World, counts: Callable[[Person], bool]) -> float:
    """Among those who count, at the present factor."""

    def risk(person: Person, source: Person, route: Route) -> float:
        if person.infection or not counts(person):
            return 0.0
        return chance_per_act(world, person, source, route) * world.risk_left(person, source, route)

    total = 0.0
    for source in world.infected.values():
        if source.infection and source.infection.infectiousness:
            for partnership in source.partnerships:
                if each := risk(partnership.partner_of(source), source, partnership.kind.route):
                    total += each * partnership.acts_a_year()

    market = world.market
    workers = [(worker, market.acts_of(worker)) for worker in market.workers.members()]
    clients = list(market.demands.items())
    acts = _sum(workers)
    for sources, others in ((workers, clients), (clients, workers)):
        if infectious := [(p, w * p.infection.infectiousness) for p, w in sources if p.infection]:
            # Paid partners meet at random, so one source can stand for all, in proportion.
            typical, weight = max(infectious, key=lambda source: source[1])
            if acts and weight and typical.infection:
                pressure = _sum(infectious) / _sum(sources) / typical.infection.infectiousness
                risks = [(person, w * risk(person, typical, Route.PAID)) for person, w in others]
                total += acts * pressure * _sum(risks) / _sum(others)
    return total


def _sum(side: _Side) -> float:
    return fsum([weight for _, weight in side])
