"""Remake the table of other models' results: `python -m tests.validation.studies`."""

from math import inf, log

import desim
from tests.validation import experiments
from tests.validation.pages import fill, markdown

JEWELL = {"interruption": {"from": "2020-01", "months": 6, "share": 0.5, "services": ["art"]}}
# Diagnoses fall from 26.0 to 22.6, retention from 92.2% to 82.0%, and prevention's cut from 4% to
# 0.5%, which here comes out of condoms.
GANDHI = {
    "care.testing_rate": {2025: f"{22.6 / 26:.3f} x baseline"},
    "care.dropout_rate": {2025: f"{log(0.82) / log(0.922):.3f} x baseline"},
    "condoms.use_casual": {2025: "0.9 x baseline"},
}
ALL_AID = {"aid.cut": {2025: 1}}
# 40% of sex workers and clients, and about a third of others with several partners.
WU = {"long_acting_prep.group": "higher_risk", "long_acting_prep.coverage": {2026: 0.35}}
HAACKER = {
    age: {
        "circumcision.group": {"ages": [age - 2, age + 2]},
        "circumcision.coverage": {2013: 0.95, 2014: "baseline", 2019: "baseline"},
    }
    for age in (20, 30)
}


def by_scenario(result, column, first, last):
    years = result.years.merge(result.details)
    years = years[years.year.between(first, last)]
    return years.groupby("scenario", sort=False)[column].sum() / result.record["replicates"]


def compared(country, until, replicates=4, **scenarios):
    several = [desim.Scenario(name, settings) for name, settings in scenarios.items()]
    return desim.compare(several, country, until=until, replicates=replicates)


def change(result, name, column, first, last):
    """In people, and as a share of the baseline's."""
    sums = by_scenario(result, column, first, last)
    added = sums[name] - sums["baseline"]
    return added, added / sums["baseline"] if sums["baseline"] else inf


def jewell():
    ratios = sorted(
        1 + change(compared(iso3, 2020, pause=JEWELL), "pause", "hiv_deaths", 2020, 2020)[1]
        for iso3 in ("ZAF", "BWA", "SWZ")
    )
    return [
        "half of patients off ART for six months: HIV deaths that year, in three countries",
        "x1.39 to 1.87 (Jewell 2020)",
        f"x{ratios[1]:.2f}, from {ratios[0]:.2f} to {ratios[2]:.2f}",
    ]


def in_south_africa():
    result = compared("ZAF", 2044, gandhi=GANDHI, aid=ALL_AID, wu=WU)
    flows = "new_infections", "hiv_deaths"
    (_, rise), (deaths, _) = (change(result, "gandhi", each, 2025, 2034) for each in flows)
    soon = [change(result, "aid", each, 2025, 2028)[1] for each in flows]
    later = [change(result, "aid", each, 2025, 2044)[0] / 1e6 for each in flows]
    averted = -change(result, "wu", flows[0], 2026, 2035)[1]
    return [
        [
            "South Africa with less testing and retention, for ten years",
            "infections +47%, deaths +601,000 (Gandhi 2025)",
            f"{rise:+.0%}, {round(deaths, -3):+,.0f}",
        ],
        [
            "South Africa without donors' money, 2025-28",
            "infections +29-56%, deaths +33-38% (Meyer-Rath 2025)",
            "{:+.0%}, {:+.0%}".format(*soon),
        ],
        [
            "the same, for 20 years",
            "+1.1-2.1 million, +0.52-0.71 million",
            "{:+.1f} million, {:+.2f} million".format(*later),
        ],
        [
            "lenacapavir for a third of those at higher risk, South Africa, ten years",
            "12% to 18% of infections averted (Wu 2024)",
            f"{averted:.0%}",
        ],
    ]


def haacker():
    result = compared("ZAF", 2055, **{str(age): each for age, each in HAACKER.items()})
    each = [
        -change(result, str(age), "new_infections", 2013, 2055)[0]
        / change(result, str(age), "circumcision_units", 2013, 2013)[0]
        for age in HAACKER
    ]
    return [
        "infections that one circumcision averts in South Africa, at 20 and at 30",
        "over 0.2, and 0.08 (Haacker 2016)",
        "{:.2f}, and {:.2f}".format(*each),
    ]


def eaton():
    fall = experiments.eaton_reduction(replicates=2)
    return [
        "incidence in year 8 of ART at CD4 under 350",
        "35% to 54% lower (Eaton 2012)",
        f"{fall:.0%} lower",
    ]


def natural_history():
    young, old = experiments.median_survival(15, 45)
    couples = experiments.discordant_couples()
    return [
        [
            "median survival untreated, infected at 15-24 and at 45-54",
            "12.5 and 7.9 years (CASCADE 2000)",
            f"{young:.1f} and {old:.1f}",
        ],
        [
            "infections in steady discordant couples, per 100 person-years",
            "11.8 (Quinn 2000)",
            f"{couples:.1f}",
        ],
    ]


if __name__ == "__main__":
    rows = [*natural_history(), eaton(), jewell(), *in_south_africa(), haacker()]
    fill("validation.md", "studies", markdown(["check", "published", "desim"], rows))
