"""Parameters of sex and of injecting."""

from typing import Annotated

from desim.parameters import from_country
from desim.parameters.definition import Section, duke, parameter
from desim.parameters.from_country import as_published
from desim.parameters.values import (
    ActsSpan,
    Mixture,
    PartnersMixture,
    RateSpan,
    Share,
    ShareSpan,
    Span,
    acts,
    checked,
    mixture,
    number,
    partners,
    span,
)


class Behaviour(Section):
    abstinent_share: Share = parameter("Adults who never have sex", "share", paper=duke(0.1))
    monogamous_share: Share = parameter(
        "Adults who have steady partners only, and never leave them", "share", paper=duke(0.1)
    )
    monogamous_acts: ActsSpan = parameter(
        "Sex that a monogamous person wants", "acts a year", paper=duke([60, 90])
    )
    casual_acts: ActsSpan = parameter(
        "Sex that everyone else wants, from all partners", "acts a year", paper=duke([110, 150])
    )
    between_men_share: Share = parameter(
        "Men who have sex with men",
        "share of men",
        paper=as_published("share_between_men", from_country.between_men_share),
    )
    bisexual_share: Share = parameter(
        "Those of them who have sex with women too", "share", paper=duke(0.2)
    )


class Steady(Section):
    seek_rate: RateSpan = parameter(
        "Searches for a steady partner, by a single person", "a year", paper=duke([0.12, 0.20])
    )
    acceptance: ShareSpan = parameter(
        "Chance of accepting a steady partner", "per offer", paper=duke([0.12, 0.20])
    )
    leave_rate: RateSpan = parameter(
        "Rate at which someone who is not monogamous leaves a steady partner",
        "a year",
        paper=duke([0.015, 0.035]),
    )
    faithfulness: Annotated[Span, checked(span(number(1, 1000)))] = parameter(
        "A steady partner divides casual searches, casual sex and paid sex by this",
        "divisor",
        paper=duke([8, 12]),
    )
    counts_as: Annotated[float, checked(partners)] = parameter(
        "Room for casual partners that a steady partner takes up", "partners", paper=duke(2)
    )


class Casual(Section):
    partners: PartnersMixture = parameter(
        "Partners preferred at once; room is this less the partners one has",
        "[share, low, high]",
        paper=duke([[0.5, 1, 1], [0.25, 2, 2], [0.2, 3, 6.5], [0.05, 6.5, 20]]),
    )
    seek_rate: RateSpan = parameter(
        "Searches for a casual partner, for each place of room", "a year", paper=duke([0.2, 0.4])
    )
    acceptance: ShareSpan = parameter(
        "Chance of accepting a casual partner, for each place of room",
        "per offer",
        paper=duke([0.2, 0.4]),
    )
    leave_rate: RateSpan = parameter(
        "Rate at which a person leaves each casual partner", "a year", paper=duke([0.04, 0.16])
    )


class SexWork(Section):
    share: Share = parameter("Women who sell sex", "share of women", paper=duke(0.005))
    most_clients: ActsSpan = parameter(
        "Most paid acts that a sex worker accepts", "acts a year", paper=duke([250, 356])
    )
    client_acts: ActsSpan = parameter(
        "Paid acts that a single client seeks", "acts a year", paper=duke([0.52, 2.08])
    )


class Injecting(Section):
    share: Share = parameter(
        "Adults who inject drugs",
        "share",
        paper=as_published("share_injecting", from_country.injecting_share),
    )
    needles: Annotated[Mixture, checked(mixture(acts))] = parameter(
        "Needles that a person wants to share in a year",
        "[share, low, high]",
        paper=duke([[0.9, 20, 30], [0.05, 1, 2], [0.05, 100, 150]]),
    )
    partners: PartnersMixture = parameter(
        "Needle partners preferred at once",
        "[share, low, high]",
        paper=duke([[0.5, 1, 1], [0.5, 2, 10]]),
    )
    seek_rate: RateSpan = parameter(
        "Searches for a needle partner, for each place of room", "a year", paper=duke([0.3, 0.7])
    )
    acceptance: ShareSpan = parameter(
        "Chance of accepting a needle partner, for each place of room",
        "per offer",
        paper=duke([0.3, 0.7]),
    )
    leave_rate: RateSpan = parameter(
        "Rate at which a person leaves each needle partner", "a year", paper=duke([0.02, 0.10])
    )
