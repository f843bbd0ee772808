"""The user's own programmes, each of which multiplies some risks and rates of those it reaches."""

from desim.engine.people import Person, Route
from desim.engine.reach import Reach
from desim.engine.world import World

_WITH_NEW_PARTNERS = (Route.CASUAL, Route.PAID)


class OwnProgrammes:
    def __init__(self, world: World) -> None:
        self.world = world
        self.reaches: dict[str, Reach] = {}

    def plan(self) -> None:
        for name in self.world.parameters.own:
            if name not in self.reaches:
                self.reaches[name] = Reach(self.world, name, lambda _: True)
            self.reaches[name].plan()

    def effect_on(self, person: Person, effect: str) -> float:
        by = 1.0
        for reach in self.reaches.values():
            multiplier = getattr(reach.programme, effect)
            if multiplier != 1 and reach.covers(person):
                by *= multiplier
        return by

    def risk_left(self, person: Person, source: Person, route: Route) -> float:
        left = 1.0
        for reach in self.reaches.values():
            programme = self.world.parameters.own[reach.name]
            meeting = programme.new_partners if route in _WITH_NEW_PARTNERS else 1.0
            for each, effect in ((person, programme.acquisition), (source, programme.transmission)):
                if effect * meeting != 1:
                    left *= 1 - (1 - effect * meeting) * reach.chance_for(each, route)
        return left
