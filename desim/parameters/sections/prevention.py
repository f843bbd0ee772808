"""Parameters of what protects people from infection."""

from typing import Annotated

from desim.countries.demography import FIRST_YEAR, LAST_YEAR
from desim.parameters.schema.definition import (
    ASSUMED,
    OPTIMA,
    SPECTRUM,
    SYNTHESIS,
    Range,
    Sourced,
    assumed,
    parameter,
)
from desim.parameters.schema.values import Price, Share, ShareOverTime, checked, number
from desim.parameters.sections import from_country
from desim.parameters.sections.from_country import figure, priced
from desim.parameters.sections.programme import Programme, coverage_of, price_of


class Condoms(Programme):
    coverage: ShareOverTime = coverage_of(
        "Sexually active people under 50 whom a condom programme reaches"
    )
    price: Price = price_of(
        "A year of condoms and outreach for one person",
        priced(6, 24, f"{ASSUMED}: 100 condoms at $0.062, and outreach ($35 to $70 in Spectrum)"),
    )
    gap_closed: Share = parameter(
        "Part of their other casual and paid acts in which those reached then use one",
        "share",
        realistic=assumed(0.5),
        doubt=Range(0.2, 0.8),
    )
    use_steady: ShareOverTime = parameter(
        "Acts with a steady partner in which a condom is used",
        "share, over time",
        realistic=assumed({1990: 0, 2010: 0.1}),
    )
    use_casual: ShareOverTime = parameter(
        "Acts with a casual partner in which a condom is used",
        "share, over time",
        realistic=assumed({1985: 0, 1995: 0.15, 2005: 0.4}),
    )
    use_between_men: ShareOverTime = parameter(
        "Casual acts between men in which a condom is used, if that is more than use_casual",
        "share, over time",
        realistic=Sourced({1982: 0, 1995: 0.4, 2010: 0.6}, "60% in the median report to UNAIDS"),
    )
    use_paid: ShareOverTime = parameter(
        "Paid acts in which a condom is used", "share, over time", realistic=figure("condoms_paid")
    )
    efficacy: Share = parameter(
        "Cut in the risk of one act",
        "share",
        realistic=Sourced(0.8, "Weller and Davis, Cochrane review"),
        doubt=Range(0.6, 0.96, "Davis 1999"),
    )

    def first_year(self, name: str) -> int:
        always_at_work = name == "efficacy" or name.startswith("use_")
        return FIRST_YEAR if always_at_work else super().first_year(name)


class Circumcision(Programme):
    coverage: ShareOverTime = parameter(
        "Men aged 15-49 who are circumcised; a programme pays for those above today's",
        "share, over time",
        realistic=from_country.circumcised,
    )
    price: Price = price_of("One operation", priced(20, 70, SYNTHESIS))
    surveyed: ShareOverTime = parameter(
        "Men aged 15-49 whom custom and today's services circumcise, whatever the group above",
        "share, over time",
        realistic=from_country.circumcised,
    )
    custom: Share = parameter(
        "Boys who are circumcised with no programme, unless coverage is lower when they are born",
        "share",
        constant=True,
        realistic=from_country.circumcised_by_custom,
    )
    efficacy: Share = parameter(
        "Cut in a man's risk from sex with women",
        "share",
        realistic=Sourced(0.58, OPTIMA),
        doubt=Range(0.47, 0.67, OPTIMA),
    )

    def first_year(self, name: str) -> int:
        if name in ("coverage", "custom", "efficacy", "surveyed"):
            return FIRST_YEAR
        years = range(FIRST_YEAR, LAST_YEAR + 1) if self.coverage != self.surveyed else ()
        above = (y for y in years if max(self.coverage.in_year(y)) > self.surveyed.at(y) + 1e-9)
        return min(next(above, LAST_YEAR + 1), self.budget.first_year_above(0))


class Prep(Programme):
    coverage: ShareOverTime = coverage_of(
        "Sexually active people under 50, without HIV, who take oral PrEP"
    )
    price: Price = price_of("A year of it, with tests and visits", priced(60, 56, SYNTHESIS))
    efficacy: Share = parameter(
        "Cut in the risk from sex and needles, as it is really taken",
        "share",
        realistic=Sourced(0.7, "Fonner 2016, trials with over 70% use"),
        doubt=Range(0.55, 0.79, "Fonner 2016"),
    )
    in_use: ShareOverTime = parameter(
        "Sex workers and men who have sex with men, without HIV, who take it with no new programme",
        "share, over time",
        realistic=figure("prep_in_use"),
    )
    present_efficacy: Share = parameter(
        "Cut in risk from that present use", "share", realistic=Sourced(0.7, "Fonner 2016")
    )
    higher_risk_first: Annotated[float, checked(number(1, 1000))] = parameter(
        "How many times as likely those at higher risk are to have PrEP of either kind, as others "
        "in its group",
        "multiplier",
        realistic=assumed(3),
        otherwise=1,
    )
    years_in_use: Annotated[float, checked(number(0, 100))] = parameter(
        "After so long on PrEP of either kind, people stop and others start; 0 is for never",
        "years",
        realistic=assumed(1),
    )

    def first_year(self, name: str) -> int:
        return FIRST_YEAR if name.startswith(("in_use", "present_")) else super().first_year(name)


class LongActingPrep(Programme):
    coverage: ShareOverTime = coverage_of(
        "Sexually active people under 50, without HIV, who have PrEP by injection"
    )
    price: Price = price_of(
        "A year of it, with tests and visits",
        priced(40, 56, f"{ASSUMED}: generic lenacapavir at $40 (Unitaid 2025), and visits"),
    )
    efficacy: Share = parameter(
        "Cut in the risk from sex and needles",
        "share",
        realistic=Sourced(0.96, "PURPOSE 2, 2024"),
        doubt=Range(0.89, 1, "PURPOSE 1 and 2, 2024"),
    )


class Needles(Programme):
    coverage: ShareOverTime = coverage_of("People who inject drugs and are given clean needles")
    price: Price = price_of(
        "A year of needles and outreach for one person", priced(10, 25, SPECTRUM)
    )
    efficacy: Share = parameter(
        "Cut in their risk from needles",
        "share",
        realistic=assumed(0.54, "as for opioid substitution in Optima"),
        doubt=Range(0.33, 0.68, OPTIMA),
    )
