"""Remake the tables of docs/paper-results.md: `python -m tests.validation.paper`."""

import desim
from tests.validation.pages import fill, markdown

PAGE = "paper-results.md"
YEARS = [2005, 2006, 2008, 2015, 2025, 2055]
# Medians of 200 runs of the same rules in weekly steps.
WEEKLY = {
    "infected, of those aged 16 and over": (
        "adults_with_hiv / adults",
        ".1%",
        [0.003, 0.45, 0.63, 0.74, 0.77, 0.83],
    ),
    "infected, of those under 16": (
        "(plhiv - adults_with_hiv) / (population - adults)",
        ".1%",
        [0.002, 0.01, 0.05, 0.15, 0.26, 0.28],
    ),
    "adults in a steady relationship": (
        "2 * steady_partnerships / adults",
        ".0%",
        [0.24, 0.25, 0.27, 0.3, 0.28, 0.28],
    ),
    "casual partners for each adult": (
        "2 * casual_partnerships / adults",
        ".2f",
        [0.78, 0.77, 0.74, 0.69, 0.69, 0.68],
    ),
    "population": ("population / scale", ",.0f", [1260, 1300, 1370, 1650, 2080, 4290]),
}
CRITICAL = ["Botswana", "Thailand", "Tonga", "Ukraine", "Bahamas", "Guyana"]
BUDGET, VACCINE = {"art.by_budget_from": 2006}, {"vaccine.year": "random"}
ADVICE = {
    "budget": BUDGET,
    "budget, 70% adherence": BUDGET | {"art.adherence": 0.7},
    "ART for all": {"art.coverage": {2006: 1}},
    "for all, 70% adherence": {"art.coverage": {2006: 1}, "art.adherence": 0.7},
    "vaccine": VACCINE,
    "budget and vaccine": BUDGET | VACCINE,
}


def tonga():
    result = desim.run("Tonga", model="paper", replicates=40)
    runs = result.years.merge(result.details)
    rows = []
    for label, (formula, style, weekly) in WEEKLY.items():
        ours = runs.eval(formula).groupby(runs.year).median()[YEARS]
        rows.append(
            [label, *(f"{a:{style}} ({b:{style}})" for a, b in zip(ours, weekly, strict=True))]
        )
    shares = runs.eval("adults_with_hiv / adults")
    smouldering, spared = (
        (shares[runs.year == 2008] < 0.01).sum(),
        (shares[runs.year == 2055] < 0.05).sum(),
    )
    note = f"{smouldering} of the 40 runs were under 1% in 2008, and {spared} under 5% in 2055."
    fill(PAGE, "tonga", f"{markdown(['', *YEARS], rows)}\n\n{note}")


def advice():
    averted, costs = [], []
    for country in CRITICAL:
        scenarios = [desim.Scenario(name, settings) for name, settings in ADVICE.items()]
        baseline, *others = desim.compare(
            scenarios, country, model="paper", replicates=12
        ).summary()["scenarios"]
        total = baseline["infections"]["mean"]
        shares = [
            [row["infections_averted"][end] / total for end in ("mean", "low", "high")]
            for row in others
        ]
        averted.append(
            [country, *(f"{mean:z.0%} ({low:z.0%} to {high:z.0%})" for mean, low, high in shares)]
        )
        each = [row["cost_per_infection_averted"] for row in others]
        costs.append([country, *("-" if cost is None else f"${cost:,.0f}" for cost in each)])
    fill(PAGE, "averted", markdown(["", *ADVICE], averted))
    fill(PAGE, "costs", markdown(["", *ADVICE], costs))


if __name__ == "__main__":
    tonga()
    advice()
