"""The kinds of people that the counts tell apart, and their shares at each age."""

from math import ceil
from typing import NamedTuple

from desim.parameters.parameters import Parameters
from desim.parameters.values import Mixture, Span

_MOST_PARTS = 3


class Kind(NamedTuple):
    """Sexually active people of one sex, orientation and number of casual partners."""

    female: bool
    with_other_sex: bool
    with_men_as_a_man: bool
    preferred: Span | None
    """Casual partners at once; None for the monogamous."""
    core: bool
    share: float
    """Of that sex, once all have begun."""


def kinds_of(parameters: Parameters) -> list[Kind]:
    shares, kinds = parameters.behaviour, []
    casual_share = max(1 - shares.abstinent_share - shares.monogamous_share, 0)
    between_men, bisexual = shares.between_men_share, shares.bisexual_share
    for female, other_sex, with_men, share in (
        (True, True, False, 1.0),
        (False, True, False, 1 - between_men),
        (False, True, True, between_men * bisexual),
        (False, False, True, between_men * (1 - bisexual)),
    ):
        kinds.append(
            Kind(female, other_sex, with_men, None, False, share * shares.monogamous_share)
        )
        times = shares.between_men_partners if with_men else 1
        for part, (low, high) in parts_of(parameters.casual.partners):
            core = times * (low + high) / 2 >= parameters.casual.core_from
            preferred = Span(times * low, times * high)
            kinds.append(
                Kind(female, other_sex, with_men, preferred, core, share * casual_share * part)
            )
    return kinds


def parts_of(mixture: Mixture) -> list[tuple[float, Span]]:
    """Its rows with their shares, the wide ones cut into parts."""
    parts = []
    for share, low, high in mixture:
        number = min(max(ceil(high - low), 1), _MOST_PARTS)
        step = (high - low) / number
        parts += [
            (share / number, Span(low + n * step, low + (n + 1) * step)) for n in range(number)
        ]
    return parts
