"""Who is still without HIV: the numbers by sex and age, and how they are made up.

The most exposed are infected first. For each of three kinds of risk (partners, paid sex, needles),
a table holds the share who have escaped it so far, and a person's chance is the product.
"""

from bisect import bisect_right

import numpy as np
from scipy.ndimage import convolve1d

from desim.countries.demography import FEMALE, MALE, Floats
from desim.engine.people import Drawn, Person, Route, Spell
from desim.engine.rules.habits import chance_of_being_a_client
from desim.engine.rules.spells import ALL_AGES, NEVER, NOW, ONCE, Spells
from desim.engine.sample.mixing import Mixing
from desim.parameters.parameters import Parameters

_NEARBY_AGES = np.array([1, 2, 3, 2, 1]) / 9
_AGE_BANDS = [0, 24, 34, len(ALL_AGES)]
_STATES = [NEVER, NOW, ONCE]
_OF_AN_ACTIVE_AGE = ALL_AGES < 45
_OLDEST = len(ALL_AGES) - 1
_MOST_IN_A_YEAR, _TINY = 0.95, 1e-30


class Peers:
    """People of one pool and of like ages, and the share not infected since the new year."""

    __slots__ = ("left", "people")

    def __init__(self, people: float) -> None:
        self.people, self.left = people, 1.0


_Known = tuple[float, float, Peers, Peers, Peers]


class Risk:
    """Tables by sex, then by class of people, then by age."""

    def __init__(self, shares: Floats, pools: list[int]) -> None:
        self.shares = shares
        self.same_pool = np.equal.outer(pools, pools).astype(float)
        self.pools = pools
        self.at_risk = np.zeros_like(shares)
        self.peers: dict[tuple[int, int, int], Peers] = {}
        self.owed = np.zeros(shares.shape[:2])
        self.escaped = np.ones_like(shares)
        self.hazard = np.zeros_like(shares)
        """Last year's."""
        self.infections: dict[tuple[int, int, int], float] = {}

    def mean_escaped(self) -> Floats:
        """By sex and age. The shares may leave out those who are not at this risk."""
        mean: Floats = 1 - (self.shares * (1 - self.escaped)).sum(axis=1)
        return mean

    def among_uninfected(self) -> Floats:
        return self.shares * self.escaped / (self.mean_escaped()[:, None] + _TINY)

    def begin_year(self, uninfected: Floats) -> None:
        self.at_risk = uninfected[:, None] * self.among_uninfected()
        self.peers.clear()

    def peers_of(self, sex: int, index: int, age: int) -> Peers:
        band = bisect_right(_AGE_BANDS, age)
        if (peers := self.peers.get(key := (sex, self.pools[index], band))) is None:
            ages = slice(_AGE_BANDS[band - 1], _AGE_BANDS[band])
            people = self.same_pool[index] @ self.at_risk[sex, :, ages].sum(axis=1)
            peers = self.peers[key] = Peers(float(people) + _TINY)
        return peers

    def infect(self, sex: int, index: int, age: int, number: float) -> None:
        self.infections[sex, index, age] = self.infections.get((sex, index, age), 0.0) + number
        peers = self.peers_of(sex, index, age)
        peers.left = max(peers.left - number / peers.people, 0.0)

    def take_infections(self) -> None:
        infected = np.zeros_like(self.shares)
        for cell, number in self.infections.items():
            infected[cell] = number
        self.infections.clear()
        at_risk = self.at_risk
        nearby = convolve1d(infected, _NEARBY_AGES) / (convolve1d(at_risk, _NEARBY_AGES) + _TINY)
        share = np.minimum(nearby, _MOST_IN_A_YEAR)
        # One heavy individual can infect more than a small class holds. The rest then fall on
        # others of the same pool, this year or the next, so that no pool gives more than it has.
        left_over = self.owed + (infected - share * at_risk).sum(axis=2) @ self.same_pool
        room = ((_MOST_IN_A_YEAR - share) * at_risk * _OF_AN_ACTIVE_AGE).sum(
            axis=2
        ) @ self.same_pool
        filled = (left_over / (room + _TINY)).clip(0, 1)
        share += filled[..., None] * (_MOST_IN_A_YEAR - share) * _OF_AN_ACTIVE_AGE
        self.owed = (left_over - filled * room) * (filled > 0)
        self.hazard = -np.log1p(-share)
        self.escaped *= 1 - share


class Uninfected:
    def __init__(self, parameters: Parameters, mixing: Mixing, people: Floats) -> None:
        self.people = people
        """By sex and age."""
        self.kinds = mixing.kinds
        by_kind = np.array(
            [mixing.shares * (mixing.sexes == sex)[:, None] for sex in (FEMALE, MALE)]
        )
        self.sex_work, self.injecting = Spells(parameters.sex_work), Spells(parameters.injecting)
        buys = np.array([bool(kind.preferred) and kind.with_other_sex for kind in mixing.kinds])
        clients = chance_of_being_a_client(parameters) * by_kind[MALE, buys].sum(axis=0)
        self.partners = Risk(
            by_kind, [2 if k.with_men_as_a_man else int(k.core) for k in mixing.kinds]
        )
        self.paid_sex = Risk(
            np.array([self.sex_work.shares, [1 - clients, clients, 0 * clients]]), _STATES
        )
        self.needles = Risk(self.injecting.by_sex, _STATES)
        self.risks = self.partners, self.paid_sex, self.needles
        self.infected = np.zeros_like(people)
        """This year's expected infections, by sex and age."""
        self.surviving = np.ones_like(people)
        """Of those ever infected, the share whom HIV has not killed."""
        self._read()

    def _read(self) -> None:
        """Partners are drawn as if HIV killed nobody, so chances are divided by the share alive."""
        partners, paid, needles = (risk.mean_escaped()[:, None] for risk in self.risks)
        shares = self.partners.shares
        in_pool = (
            self.partners.same_pool
            @ (shares * self.partners.escaped)
            / (self.partners.same_pool @ shares + _TINY)
        )
        self._alive = [
            escaped + (1 - escaped) * self.surviving[:, None] + _TINY
            for escaped in (
                in_pool * paid * needles,
                partners * self.paid_sex.escaped * needles,
                partners * paid * self.needles.escaped,
            )
        ]
        # A client's acts are his own; it is the sex workers left alive who share them out.
        workers = self.sex_work.shares[NOW] * self.people[FEMALE] + _TINY
        alive = float(workers @ self._alive[1][FEMALE, NOW] / workers.sum())
        self._alive[1][MALE] = alive
        self._chances: dict[tuple[int, int, tuple[int, int, int], int], _Known] = {}
        for risk in self.risks:
            risk.begin_year(self.people)

    @staticmethod
    def classes(person: Person, drawn: Drawn, now: float) -> tuple[int, int, int]:
        paid = _state(person.sells, now) if person.sells else NOW if person.client_acts else NEVER
        return drawn.kind, paid, _state(person.injects, now) if person.injects else NEVER

    def chance(self, person: Person, route: Route, now: float) -> tuple[float, float]:
        """That someone who is met by a route has no HIV, and their hazard of catching it."""
        assert person.drawn
        classes, age = (
            self.classes(person, person.drawn, now),
            min(int(now) - person.cohort, _OLDEST),
        )
        cell = 1 - person.female, age, classes, _RISK_OF.get(route, 0)
        if (known := self._chances.get(cell)) is None:
            known = self._chances[cell] = self._at_new_year(*cell)
        chance, hazard, partners, paid_sex, needles = known
        return chance * partners.left * paid_sex.left * needles.left, hazard

    def _at_new_year(self, sex: int, age: int, classes: tuple[int, int, int], met: int) -> _Known:
        escaped, hazard, peers = 1.0, 0.0, []
        for risk, index in zip(self.risks, classes, strict=True):
            escaped *= risk.escaped.item(sex, index, age)
            hazard += risk.hazard.item(sex, index, age)
            peers.append(risk.peers_of(sex, index, age))
        return (
            escaped / self._alive[met].item(sex, classes[met], age),
            hazard,
            peers[0],
            peers[1],
            peers[2],
        )

    def infect(self, person: Person, route: Route, number: float, now: float) -> None:
        assert person.drawn
        sex, age = 1 - person.female, min(int(now) - person.cohort, _OLDEST)
        self.infected[sex, age] += number
        if person.adult:
            classes, risk = self.classes(person, person.drawn, now), _RISK_OF.get(route, 0)
            if route is Route.OUTSIDE:
                risk = 1 if person.most_clients else 2 if person.injector else 0
            self.risks[risk].infect(sex, classes[risk], age, number)

    def take_infections(self, hiv_death_rate: float) -> None:
        ever_before = 1 - self._escaped_all()
        for risk in self.risks:
            risk.take_infections()
        ever = 1 - self._escaped_all()
        living = ever_before * self.surviving * (1 - hiv_death_rate) + ever - ever_before
        self.surviving = np.divide(living, ever, out=np.ones_like(ever), where=ever > 1e-9).clip(
            0, 1
        )

    def _escaped_all(self) -> Floats:
        escaped: Floats = np.prod([risk.mean_escaped() for risk in self.risks], axis=0)
        return escaped

    def grow_older(self, newcomers: Floats) -> None:
        """`newcomers` is the share of each sex and age who came this year, and so without HIV."""
        for risk in self.risks:
            risk.escaped += (1 - risk.escaped) * newcomers[:, None]
        selling = self.sex_work.a_year_on(self.paid_sex.escaped[FEMALE])
        self.needles.escaped = self.injecting.a_year_on(self.needles.escaped)
        for risk in (self.partners, self.paid_sex):
            # Those who have only now become sexually active have escaped so far.
            infected = older(risk.shares * (1 - risk.escaped), 0.0)
            risk.escaped = (1 - infected / (risk.shares + _TINY)).clip(0, 1)
        self.paid_sex.escaped[FEMALE] = selling
        self.people, self.surviving = older(self.people, 0.0), older(self.surviving, 1.0)
        self.infected = np.zeros_like(self.people)
        self._read()

    def key_populations(self) -> dict[str, Floats]:
        """By sex and age."""
        paid, needles = (risk.among_uninfected()[:, NOW] for risk in self.risks[1:])
        between_men = [kind.with_men_as_a_man for kind in self.kinds]
        return {
            "sex_workers": self.people * paid * [[1], [0]],
            "clients": self.people * paid * [[0], [1]],
            "men_who_have_sex_with_men": self.people
            * self.partners.among_uninfected()[:, between_men].sum(axis=1),
            "people_who_inject": self.people * needles,
        }


_RISK_OF = {Route.PAID: 1, Route.NEEDLE: 2}


def older(table: Floats, newborn: float) -> Floats:
    return np.concatenate([np.full_like(table[..., :1], newborn), table[..., :-1]], axis=-1)


def _state(spell: Spell, now: float) -> int:
    if now < spell[0]:
        return NEVER
    return NOW if now < spell[1] else ONCE
