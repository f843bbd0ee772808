"""Remake the table of other models' results: `python -m tests.validation.studies`."""

from math import inf, log

import desim
from tests.validation import experiments
from tests.validation.pages import fill, markdown, verdict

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


def compared(country, until, replicates=10, **scenarios):
    several = [desim.Scenario(name, settings) for name, settings in scenarios.items()]
    return desim.compare(several, country, until=until, replicates=replicates)


def change(result, name, column, first, last):
    """In people, and as a share of the baseline's."""
    sums = by_scenario(result, column, first, last)
    added = sums[name] - sums["baseline"]
    return added, added / sums["baseline"] if sums["baseline"] else inf


def near(value, low, high, factor=1.5):
    return low / factor <= value <= high * factor


def jewell():
    ratios = sorted(
        1 + change(compared(iso3, 2020, 20, pause=JEWELL), "pause", "hiv_deaths", 2020, 2020)[1]
        for iso3 in ("ZAF", "BWA", "SWZ")
    )
    return [
        "half of patients off ART for six months: HIV deaths that year, in three countries",
        "x1.39 to 1.87 (Jewell 2020)",
        f"x{ratios[1]:.2f}, from {ratios[0]:.2f} to {ratios[2]:.2f}",
        verdict(1.35 <= ratios[1] <= 2),
    ]


def in_south_africa():
    result = compared("ZAF", 2044, 16, gandhi=GANDHI, aid=ALL_AID, wu=WU)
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
            verdict(near(rise, 0.47, 0.47) and near(deaths, 601e3, 601e3)),
        ],
        [
            "South Africa without donors' money, 2025-28",
            "infections +29-56%, deaths +33-38% (Meyer-Rath 2025)",
            "{:+.0%}, {:+.0%}".format(*soon),
            verdict(near(soon[0], 0.29, 0.56) and near(soon[1], 0.33, 0.38)),
        ],
        [
            "the same, for 20 years",
            "+1.1-2.1 million, +0.52-0.71 million",
            "{:+.1f} million, {:+.2f} million".format(*later),
            verdict(near(later[0], 1.1, 2.1) and near(later[1], 0.519, 0.712)),
        ],
        [
            "lenacapavir for a third of those at higher risk, South Africa, ten years",
            "12% to 18% of infections averted (Wu 2024)",
            f"{averted:.0%}",
            verdict(near(averted, 0.123, 0.18)),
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
        verdict(near(each[0], 0.2, 0.25) and near(each[1], 0.08, 0.08)),
    ]


def eaton():
    fall = experiments.eaton_reduction(people=500, replicates=4)
    return [
        "incidence in year 8 of ART at CD4 under 350",
        "35% to 54% lower (Eaton 2012)",
        f"{fall:.0%} lower",
        verdict(0.35 <= fall <= 0.54),
    ]


def natural_history():
    young, old = experiments.median_survival(15), experiments.median_survival(45)
    couples = experiments.discordant_couples(people=20_000)
    return [
        [
            "median survival untreated, infected at 15-24 and at 45-54",
            "12.5 and 7.9 years (CASCADE 2000)",
            f"{young:.1f} and {old:.1f}",
            verdict(max(abs(young - 12.5), abs(old - 7.9)) < 1.5),
        ],
        [
            "infections in steady discordant couples, per 100 person-years",
            "11.8 (Quinn 2000)",
            f"{couples:.1f}",
            verdict(7 <= couples <= 17),
        ],
    ]


if __name__ == "__main__":
    rows = [*natural_history(), eaton(), jewell(), *in_south_africa(), haacker()]
    fill("validation.md", "studies", markdown(["check", "published", "desim", ""], rows))
