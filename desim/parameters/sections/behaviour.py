"""Parameters of sex lives, and of steady and casual relationships."""

from typing import Annotated

from desim.parameters.schema.definition import (
    THEMBISA,
    Section,
    Sourced,
    assumed,
    duke,
    parameter,
    times,
)
from desim.parameters.schema.values import (
    ActsSpan,
    AgeSpan,
    Multiplier,
    Partners,
    PartnersMixture,
    RateSpan,
    Share,
    ShareByAge,
    ShareSpan,
    Span,
    Switch,
    checked,
    number,
    span,
    whole,
)
from desim.parameters.sections import from_country
from desim.parameters.sections.from_country import as_published, figure

AgeGap = Annotated[float, checked(number(-20, 20))]
GapSpread = Annotated[float, checked(number(0, 20))]
"""0 stands for a model in which age plays no part."""


class Behaviour(Section):
    abstinent_share: Share = parameter(
        "Adults who never have sex",
        "share",
        constant=True,
        paper=duke(0.1),
        realistic=assumed(0.03),
    )
    monogamous_share: Share = parameter(
        "Adults who have steady partners only, and never leave them",
        "share",
        constant=True,
        paper=duke(0.1),
        realistic=assumed(0.25),
    )
    monogamous_acts: ActsSpan = parameter(
        "Sex that a monogamous person wants",
        "acts a year",
        paper=duke([60, 90]),
        realistic=Sourced([90, 150], "around the 107 in Ugandan couples (Gray 2001)"),
    )
    casual_acts: ActsSpan = parameter(
        "Sex that everyone else wants, from all partners",
        "acts a year",
        paper=duke([110, 150]),
        realistic=Sourced([90, 150], "around the 107 in Ugandan couples (Gray 2001)"),
    )
    between_men_share: Share = parameter(
        "Men who have sex with men",
        "share of men",
        constant=True,
        paper=as_published("share_between_men", from_country.between_men_share),
        realistic=from_country.between_men_share,
        doubt=times(0.5, 1.8),
    )
    bisexual_share: Share = parameter(
        "Those of them who have sex with women too",
        "share",
        constant=True,
        paper=duke(0.2),
        realistic=figure("bisexual_share"),
    )
    between_men_partners: Multiplier = parameter(
        "Multiplies the casual partners whom they prefer at once",
        "multiplier",
        constant=True,
        realistic=assumed(2),
        otherwise=1,
    )
    first_sex_women: AgeSpan = parameter(
        "A woman's age at first sex", "years", constant=True, realistic=figure("first_sex_women")
    )
    first_sex_men: AgeSpan = parameter(
        "A man's age at first sex", "years", constant=True, realistic=figure("first_sex_men")
    )
    seeking_women: ShareByAge = parameter(
        "A woman's readiness for new partners",
        "share of its peak, by age",
        realistic=assumed({15: 1, 21: 1, 27: 0.38, 36: 0.27, 50: 0.3, 60: 0.2, 72: 0}),
        otherwise=1,
    )
    seeking_men: ShareByAge = parameter(
        "A man's readiness for new partners, and for paid sex",
        "share of its peak, by age",
        realistic=assumed({15: 0.7, 20: 1, 25: 1, 33: 0.42, 50: 0.42, 60: 0.33, 76: 0}),
        otherwise=1,
    )
    acts_by_age: ShareByAge = parameter(
        "Sex wanted",
        "share of its peak, by age",
        realistic=assumed({22: 1, 42: 0.62, 62: 0.42, 80: 0}, "Thembisa halves it in 20 years"),
        otherwise=1,
    )
    men_seek_women: Switch = parameter(
        "Whether men make offers to women; if not, women's searches stand for both",
        "true or false",
        realistic=assumed(False),
        otherwise=True,
    )
    offers_per_search: Annotated[int, checked(whole(1, 100))] = parameter(
        "Most candidates asked in one search", "count", realistic=assumed(20), otherwise=1
    )


class Steady(Section):
    seek_rate: RateSpan = parameter(
        "Searches for a steady partner, by a single person",
        "a year",
        paper=duke([0.12, 0.20]),
        realistic=assumed([0.1, 0.3]),
    )
    acceptance: ShareSpan = parameter(
        "Chance of accepting a steady partner",
        "per offer",
        paper=duke([0.12, 0.20]),
        realistic=assumed([0.8, 1]),
    )
    leave_rate: RateSpan = parameter(
        "Rate at which someone who is not monogamous leaves a steady partner",
        "a year",
        paper=duke([0.015, 0.035]),
        realistic=assumed([0.02, 0.06], "unions then last about 20 years, as in EMOD"),
    )
    faithfulness: Annotated[Span, checked(span(number(1, 1000)))] = parameter(
        "A steady partner divides casual searches, casual sex and paid sex by this",
        "divisor",
        paper=duke([8, 12]),
        realistic=assumed([1.5, 5]),
    )
    counts_as: Partners = parameter(
        "Room for casual partners that a steady partner takes up",
        "partners",
        constant=True,
        paper=duke(2),
        realistic=assumed(0.5),
    )
    age_gap: AgeGap = parameter(
        "How much older the man is, on average",
        "years",
        constant=True,
        realistic=figure("steady_age_gap"),
    )
    age_gap_spread: GapSpread = parameter(
        "Standard deviation of that gap; 0 ignores age",
        "years",
        constant=True,
        realistic=Sourced(5, THEMBISA),
    )


class Casual(Section):
    partners: PartnersMixture = parameter(
        "Partners preferred at once; room is this less the partners one has",
        "[share, low, high]",
        paper=duke([[0.5, 1, 1], [0.25, 2, 2], [0.2, 3, 6.5], [0.05, 6.5, 20]]),
        realistic=assumed([[0.76, 1, 1], [0.1, 2, 2], [0.14, 3, 5]]),
    )
    seek_rate: RateSpan = parameter(
        "Searches for a casual partner, for each place of room",
        "a year",
        paper=duke([0.2, 0.4]),
        realistic=assumed([0.6, 1.6]),
        doubt=times(0.6, 1.4),
    )
    acceptance: ShareSpan = parameter(
        "Chance of accepting a casual partner, for each place of room",
        "per offer",
        paper=duke([0.2, 0.4]),
        realistic=assumed([0.8, 1]),
    )
    leave_rate: RateSpan = parameter(
        "Rate at which a person leaves each casual partner",
        "a year",
        paper=duke([0.04, 0.16]),
        realistic=assumed([0.2, 0.5], "relationships then last 1 to 2 years, as in EMOD"),
    )
    core_from: Partners = parameter(
        "Those who prefer at least so many partners form a core group",
        "partners",
        constant=True,
        realistic=assumed(3),
        otherwise=100,
    )
    core_mixing: Share = parameter(
        "Searches by someone in the core that stay within it",
        "share",
        constant=True,
        realistic=assumed(0.7),
    )
    core_reached: Share = parameter(
        "Searches by others that reach into the core",
        "share",
        constant=True,
        realistic=assumed(0.1),
    )
    open_to_steady: Switch = parameter(
        "Whether people with a steady partner stay in the casual pool",
        "true or false",
        realistic=assumed(True),
        otherwise=False,
    )
    age_gap: AgeGap = parameter(
        "How much older the man is, on average",
        "years",
        constant=True,
        realistic=assumed(4.5, "Thembisa has 3 for the shortest relationships, and 6 in marriage"),
    )
    age_gap_spread: GapSpread = parameter(
        "Standard deviation of that gap; 0 ignores age",
        "years",
        constant=True,
        realistic=assumed(4.5),
    )
