"""How age changes people's sex lives. It moves on once a year, at the new year."""

from itertools import accumulate

from desim.parameters.parameters import Parameters
from desim.parameters.schema.values import Curve

AT_ANY_AGE = Curve((0,), (1.0,)).by_age()


class Ageing:
    """The effects of age, in tables by whole age. Those in pairs are men's and then women's."""

    def __init__(self, parameters: Parameters) -> None:
        behaviour = parameters.behaviour
        self.readiness = [behaviour.seeking_men.by_age(), behaviour.seeking_women.by_age()]
        self.most_readiness_from = [
            list(accumulate(reversed(table), max))[::-1] for table in self.readiness
        ]
        self.acts = behaviour.acts_by_age.by_age()
        self.womens_susceptibility = parameters.hiv.young_women.by_age()
