"""Remake the tables of docs/validation.md: `python -m tests.validation.realistic`."""

import numpy as np

import desim
from desim.countries.demography import Demography
from tests.validation import experiments
from tests.validation.pages import fill, markdown, verdict

PAGE = "validation.md"
PERIODS = [(1995, 2004), (2005, 2014), (2015, 2023)]
# UNAIDS 2024 estimates, in thousands: infections in each period, then HIV deaths. And --people.
UNAIDS = {
    "South Africa": ([4966, 3650, 1675, 1659, 1650, 524], 5000),
    "Botswana": ([274, 139, 67, 144, 73, 40], 2000),
    "Thailand": ([572, 191, 95, 536, 377, 159], 40000),
    "Guyana": ([6.2, 5.1, 4.7, 2.2, 1.2, 1.1], 50000),
}


def step(infections, year):
    return infections.loc[year + 1 : year + 3].sum() / infections.loc[year - 2 : year].sum()


def every_country(countries):
    rows, figures = [], []
    for country in countries:
        result = desim.run(country, replicates=4, until=2050)
        years, fit = result.years.groupby("year").mean(numeric_only=True), result.summary()["fit"]
        un = Demography.load(result.record["iso3"]).population
        in_2020, in_2050 = (years.population[year] / un(year + 0.5) - 1 for year in (2020, 2050))
        last, infections = fit["until"], years.new_infections
        jump, before = (step(infections, year) for year in (last, last - 3))
        error, faults = fit["mean_relative_error"], experiments.impossible_figures(result)
        figures.append((abs(in_2020), abs(in_2050), error, jump, before, len(faults)))
        factors = f"{fit['earlier_factor']:.1f}", f"{fit['held_factor']:.1f}"
        people = f"{result.record['people']:,}"
        rows.append(
            [
                country,
                people,
                f"{in_2020:+.1%}",
                f"{in_2050:+.1%}",
                f"{error:.1%}",
                *factors,
                f"{jump:.2f}",
            ]
        )
    headers = ["country", "people", "population 2020", "2050", "prevalence error"]
    fill(
        PAGE,
        "countries",
        markdown([*headers, "earlier factor", "held factor", "infections after / before"], rows),
    )
    in_2020, in_2050, errors, jumps, befores, faults = np.array(figures).T
    return [
        [
            "population in 2020 and 2050",
            "UN",
            "within 5% and 10%",
            f"worst {max(in_2020):.1%} and {max(in_2050):.1%}",
            verdict(max(in_2020) < 0.05 and max(in_2050) < 0.1),
        ],
        [
            "prevalence at 15-49 from 1995",
            "UNAIDS",
            "mean error under 10%",
            f"median {np.median(errors):.1%}, worst {max(errors):.1%}",
            verdict(max(errors) < 0.1),
        ],
        ["impossible or empty figures", "", "none", f"{sum(faults):.0f}", verdict(not sum(faults))],
        [
            "infections in the 3 years after the data, over the 3 before",
            "",
            "no jump",
            f"median {np.median(jumps):.2f}, from {min(jumps):.2f} to {max(jumps):.2f}; three "
            f"years earlier, {np.median(befores):.2f}, from {min(befores):.2f} to "
            f"{max(befores):.2f}",
            "see below",
        ],
    ]


def natural_history():
    young, old = experiments.median_survival(15), experiments.median_survival(45)
    couples = experiments.discordant_couples(people=40_000)
    return [
        [
            "median survival untreated, infected at 15-24 and 45-54",
            "12.5 and 7.9 years (CASCADE 2000)",
            "within 1.5 years",
            f"{young:.1f} and {old:.1f}",
            verdict(max(abs(young - 12.5), abs(old - 7.9)) < 1.5),
        ],
        [
            "infections in steady discordant couples",
            "11.8 per 100 person-years (Quinn 2000)",
            "7 to 17",
            f"{couples:.1f}",
            verdict(7 <= couples <= 17),
        ],
    ]


def totals_and_ages():
    rows, ratios = [], []
    for country, (published, people) in UNAIDS.items():
        result = desim.run(country, people=people, replicates=4, until=2023)
        years = result.years.groupby("year").mean(numeric_only=True) / 1000
        ours = [
            years[c].loc[a:b].sum() for c in ("new_infections", "hiv_deaths") for a, b in PERIODS
        ]
        cells = []
        for mine, theirs in zip(ours, published, strict=True):
            ratios.append(mine / theirs)
            cell = f"{mine / theirs - 1:+.0%}"
            cells.append(f"{theirs:,}: " + (cell if abs(ratios[-1] - 1) <= 0.3 else f"**{cell}**"))
        rows.append([country, *cells])
        if country == "South Africa":
            errors = experiments.survey_errors(result.ages)
    spans = [f"{what} {a}-{b}" for what in ("infections", "deaths") for a, b in PERIODS]
    fill(PAGE, "totals", markdown(["", *spans], rows))
    by_age = [[f"{year} {sex}", *(f"{e:+.1f}" for e in row)] for (year, sex), row in errors.items()]
    fill(PAGE, "ages", markdown(["", *(f"{age}-{age + 4}" for age in range(15, 60, 5))], by_age))
    within, mean_error = (
        sum(abs(ratio - 1) <= 0.3 for ratio in ratios),
        np.abs(list(errors.values())).mean(),
    )
    return [
        [
            "infections and HIV deaths by period",
            "UNAIDS 2024",
            "each within 30%",
            f"{within} of {len(ratios)}",
            verdict(within == len(ratios)),
        ],
        [
            "prevalence by age and sex, South Africa",
            "SABSSM 2008 and 2017",
            "mean error under 4 points",
            f"{mean_error:.1f}",
            verdict(mean_error < 4),
        ],
    ]


def unseen_years(countries):
    rows, errors = [], []
    for country in countries:
        known = desim.run(country, people=10, replicates=1, until=1990).record["data"]
        if known["prevalence_15_49"]["values"].get("2015", 0) > 0.01:
            check = desim.validate(country, fit_until=2015, replicates=4).summary()["checks"][-1]
            errors.append((check["model_error"], check["trend_error"]))
            rows.append([country, f"{check['published']:.1%}", *(f"{e:+.0%}" for e in errors[-1])])
    fill(
        PAGE,
        "unseen",
        markdown(["country", "published for 2024", "model's error", "trend's error"], rows),
    )
    model, trend = np.median(np.abs(errors), axis=0)
    return [
        [
            f"prevalence in 2024, fitted only to 2015, {len(rows)} countries",
            "UNAIDS",
            f"median error below the trend's {trend:.1%}",
            f"{model:.1%}",
            verdict(model < trend),
        ]
    ]


def effect_of_art():
    fall = experiments.eaton_reduction(people=1500, replicates=4)
    return [
        [
            "incidence in year 8 of ART at CD4 under 350",
            "35% to 54% lower (Eaton 2012)",
            "in that range",
            f"{fall:.0%} lower",
            verdict(0.35 <= fall <= 0.54),
        ]
    ]


def main():
    countries = list(desim.list_countries().query("has_hiv_figures").country)
    later = [*totals_and_ages(), *effect_of_art(), *unseen_years(countries)]
    checks = [*every_country(countries), *natural_history(), *later]
    fill(PAGE, "checks", markdown(["check", "published", "accept", "desim", ""], checks))


if __name__ == "__main__":
    main()
