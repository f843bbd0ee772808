"""Parameters of catching HIV and living with it."""

from typing import Annotated

from desim.parameters import from_country
from desim.parameters.definition import Section, duke, parameter
from desim.parameters.from_country import as_published
from desim.parameters.values import RateSpan, Share, ShareSpan, checked, number


class Hiv(Section):
    initial_share: Share = parameter(
        "Chance that each person is infected at the end of 2005",
        "share",
        paper=as_published("share_infected", from_country.cases_per_head),
    )
    transmission_per_act: Share = parameter(
        "Chance that one act passes HIV on, before routes and stages multiply it",
        "per act",
        paper=duke(1),
    )
    death_multiplier: Annotated[float, checked(number(1, 100))] = parameter(
        "HIV multiplies the whole death hazard by this", "multiplier", paper=duke(1.512)
    )


class Mothers(Section):
    at_birth: ShareSpan = parameter(
        "Chance that an untreated mother infects her baby by birth",
        "per birth",
        paper=duke([0.15, 0.30]),
    )
    breastfeeding_rate: RateSpan = parameter(
        "Rate at which an untreated mother infects the infant she feeds",
        "a year",
        paper=duke([0.03, 0.07]),
    )
