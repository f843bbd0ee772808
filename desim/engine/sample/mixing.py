"""How fast people find partners, from the balance of those who seek and those who accept.

It has the whole community's rules as expected numbers, in a population without HIV. A baseline and
its scenarios therefore draw the same partners.
"""

from math import log

import numpy as np

from desim.calibration.vital_rates import single_years
from desim.countries.demography import AGES, FEMALE, MALE, Demography, Floats
from desim.engine.core.numerics import Numerics
from desim.engine.sample.groups import CORE, MONOGAMOUS, Groups, mean, parts_of
from desim.parameters.parameters import Parameters
from desim.parameters.schema.values import Curve, Span
from desim.parameters.sections.behaviour import Behaviour, Casual, Steady
from desim.parameters.sections.key_populations import Injecting

_PASSES, _TINY = 12, 1e-30


def by_age(curve: Curve) -> Floats:
    """Return a curve's value at each age."""
    return np.interp(np.arange(AGES), curve.xs, curve.ys)


def mean_inverse(span: Span) -> float:
    """Return the mean of 1 / x over a range."""
    return (
        log(span.high / span.low) / (span.high - span.low) if span.high > span.low else 1 / span.low
    )


def _found(acceptance: Floats | float, offers: int) -> Floats:
    """Return the chance that a search ends in a partner."""
    chance: Floats = 1 - (1 - np.minimum(acceptance, 1)) ** offers
    return chance


class Mixing:
    """The rates of gaining partners, for each place of room at full readiness."""

    def __init__(self, demography: Demography, groups: Groups, parameters: Parameters) -> None:
        behaviour, self.kinds = parameters.behaviour, groups.kinds
        self.readiness = np.array([by_age(behaviour.seeking_women), by_age(behaviour.seeking_men)])
        self.acts_by_age = by_age(behaviour.acts_by_age)
        pyramid = single_years(demography.pyramid(Numerics.mixing_year))
        self.people = pyramid * groups.active
        deaths = demography.death_rates(Numerics.mixing_year)
        self.partners_lost = float((self.people * deaths).sum() / (self.people.sum() + _TINY))
        self.restraint = mean_inverse(parameters.steady.faithfulness)
        self._balance_steady(behaviour, parameters.steady, deaths, groups.active)
        self._balance_casual(behaviour, parameters.steady, parameters.casual)
        self._balance_needles(parameters.injecting)

    def _balance_steady(
        self, behaviour: Behaviour, steady: Steady, deaths: Floats, active: Floats
    ) -> None:
        seeking, accepting = mean(steady.seek_rate), mean(steady.acceptance) * self.readiness
        ages = np.arange(AGES)
        widowed = [
            np.interp(ages + by * steady.age_gap, ages, deaths[sex])
            for sex, by in ((MALE, 1), (FEMALE, -1))
        ]
        ending = 2 * (1 - self.kinds[0].share) * mean(steady.leave_rate) + np.array(widowed)
        # Those who are new to sex at each age are single.
        not_new = np.minimum(active[:, :-1] / (active[:, 1:] + _TINY), 1)
        rates, self.partnered = np.full(2, seeking), np.zeros((2, AGES))
        """By sex and age, the share of the sexually active who have a steady partner."""
        for _ in range(_PASSES):
            forming = rates[:, None] * self.readiness * (self.people > 0)
            settled, kept = forming / (forming + ending), np.exp(-forming - ending)
            for age in range(1, AGES):
                gap = self.partnered[:, age - 1] * not_new[:, age - 1] - settled[:, age]
                self.partnered[:, age] = settled[:, age] + gap * kept[:, age]
            single = self.people * (1 - self.partnered)
            ready = (single * self.readiness).sum(axis=1)
            willing = (single * accepting * self.readiness).sum(axis=1) / (ready + _TINY)
            found = _found(willing, behaviour.offers_per_search)
            formed = seeking * ready * found[::-1] @ [1, behaviour.men_seek_women]
            rates = np.minimum(formed / (ready + _TINY), 4 * seeking)
        self.steady_rates: list[float] = rates.tolist()
        self.steady_between_men = float(2 * seeking * found[MALE])

    def _balance_casual(self, behaviour: Behaviour, steady: Steady, casual: Casual) -> None:
        """Work in tables by sex, kind, steady partner and age; for pools, by sex and core."""
        shares = np.array([kind.share for kind in self.kinds])[:, None, None]
        is_core = np.array([int(kind.level == CORE) for kind in self.kinds])
        preferred = np.array([mean(kind.preferred) for kind in self.kinds])[:, None, None]
        room = (preferred - [[0], [steady.counts_as]]).clip(0)
        status = np.stack([1 - self.partnered, self.partnered], axis=1)[:, None] * shares
        people = status * self.people[:, None, None]
        self.pace_when_steady = [1.0, float(casual.open_to_steady or behaviour.men_seek_women)]
        """By sex. A man who neither seeks nor stays in the pool gains no casual partners."""
        pace = np.array([[1, each * self.restraint] for each in self.pace_when_steady])
        ready = self.readiness[:, None, None] * pace[:, None, :, None]
        self.casual_ending = 2 * mean(casual.leave_rate) + self.partners_lost
        into_core = np.array([casual.core_reached, casual.core_mixing])
        searches = mean(casual.seek_rate) * np.array([1 - into_core, into_core]).T
        rates, in_pool = np.full((2, 2), mean(casual.seek_rate)), np.eye(2)[is_core]
        members = (people * ready * (room > 0)).sum(axis=(2, 3)) @ in_pool + _TINY
        for _ in range(_PASSES):
            gaining = rates[:, is_core, None, None] * ready
            filled = gaining / (gaining + self.casual_ending)
            capacity = (people * ready * room * (1 - filled)).sum(axis=(2, 3)) @ in_pool
            found = _found(
                mean(casual.acceptance) * capacity / members, behaviour.offers_per_search
            )
            formed = capacity[FEMALE, :, None] * searches * found[MALE]
            formed += (
                behaviour.men_seek_women * (capacity[MALE, :, None] * searches * found[FEMALE]).T
            )
            totals = np.array([formed.sum(axis=1), formed.sum(axis=0)])
            rates = np.minimum(totals / (capacity + _TINY), 4 * mean(casual.seek_rate))
        self.casual_rates: list[list[float]] = rates.tolist()
        self.core_partners: list[list[float]] = (
            np.array([formed[:, 1], formed[1]]) / (totals + _TINY)
        ).tolist()
        """These two are by sex and core. The second is the share of one's partners in the core."""
        self.casual_between_men = float(2 * mean(casual.seek_rate) * found[MALE, 0])
        partners = room * filled
        self.casual_each = (status * partners).sum(axis=(1, 2))
        """By sex and age, the mean casual partners of the sexually active."""
        # A partner is met in proportion to their partnerships, and shares their acts among them.
        faithfulness = mean(steady.faithfulness) * np.array([[0], [1]])
        others = (room - 1).clip(0) * filled + faithfulness
        levels = np.eye(3)[[kind.level - MONOGAMOUS for kind in self.kinds]]

        def mean_by_pool(values: Floats, weights: Floats) -> Floats:
            means: Floats = ((values * weights).sum(axis=(2, 3)) @ levels + _TINY) / (
                weights.sum(axis=(2, 3)) @ levels + _TINY
            )
            return means.ravel()

        self.casual_share_of_acts = mean_by_pool(1 / (1 + others), people * partners)
        self.steady_share_of_acts = mean_by_pool(
            1 / (1 + partners * self.restraint), people * [[0], [1]]
        )

    def _balance_needles(self, injecting: Injecting) -> None:
        shares, preferred = np.array(
            [(s, mean(span)) for s, span in parts_of(injecting.partners)]
        ).T
        quitting = 1 / injecting.years if injecting.years else 0.0
        self.needle_ending = 2 * mean(injecting.leave_rate) + quitting + self.partners_lost
        self.needle_rate = mean(injecting.seek_rate)
        for _ in range(_PASSES):
            free = self.needle_ending / (self.needle_rate + self.needle_ending)
            found = shares @ np.minimum(mean(injecting.acceptance) * preferred * free, 1)
            self.needle_rate = (self.needle_rate + 2 * mean(injecting.seek_rate) * float(found)) / 2
        self.needles_each = float(shares @ preferred) * (1 - free)
        others = (preferred - 1).clip(0) * (1 - free)
        self.needle_share = float(
            shares @ (preferred / (1 + others)) / (shares @ preferred + _TINY)
        )
