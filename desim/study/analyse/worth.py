"""Whether each option is worth its money, and how sure that is."""

from collections.abc import Mapping
from math import sqrt
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from desim.countries import names
from desim.countries.country import Country
from desim.parameters.parameters import PROGRAMMES
from desim.parameters.sections import from_country
from desim.parameters.sections.own_programme import OWN
from desim.study.analyse.differences import estimate
from desim.study.analyse.tables import Tables
from desim.study.analyse.totals import difference, discount_rate
from desim.study.plan.baseline import BASELINE

Record = Mapping[str, Any]
_DRAWS = 4000


def threshold_of(record: Record) -> float:
    """A run of format 1 has none of its own."""
    threshold = record["scenarios"][0]["parameters"].get("burden.threshold")
    if threshold is None:
        threshold = from_country.threshold(Country.load(names.find(record["iso3"]), {})).value
    return float(threshold)


def net_benefits(record: Record, sums: pd.DataFrame) -> pd.DataFrame:
    """In dollars against the baseline: a row for each replicate, and a column for each scenario."""
    threshold = threshold_of(record)
    return pd.DataFrame(
        {
            name: threshold * difference(sums, "dalys_averted", name, BASELINE)
            - difference(sums, "extra_discounted_cost", name, BASELINE)
            for name in (scenario["name"] for scenario in record["scenarios"])
        }
    )


def chances_of_being_best(benefits: pd.DataFrame, are_draws: bool) -> dict[str, float]:
    """Over the draws of the parameters, or else over Student's t for the means. Ties share."""
    values, count = benefits.to_numpy(), len(benefits)
    if count > 1 and not are_draws:
        random, means = np.random.default_rng(0), values.mean(axis=0)
        errors = random.standard_normal((_DRAWS, count)) @ (values - means)
        values = means + errors / np.sqrt(count * random.chisquare(count - 1, (_DRAWS, 1)))
    best = np.isclose(values, values.max(axis=1, keepdims=True), rtol=1e-12, atol=0)
    chances = (best / best.sum(axis=1, keepdims=True)).mean(axis=0)
    return dict(zip(benefits.columns, chances.round(6).tolist(), strict=True))


def ratio_ends(
    above: "pd.Series[float]", below: "pd.Series[float]"
) -> tuple[float, float] | tuple[None, None]:
    """Fieller's 95% interval for a ratio of paired means. It has no ends if `below` could be 0."""
    if (count := len(above)) < 2:
        return None, None
    spread = np.cov(above, below) * float(stdtrit(count - 1, 0.975)) ** 2 / count
    means = np.array([above.mean(), below.mean()])
    (c, b), (_, a) = (np.outer(means, means) - spread).tolist()
    if a <= 0:
        return None, None
    half = sqrt(max(b * b - a * c, 0))
    return (b - half) / a, (b + half) / a


def programmes_added(scenario: Record) -> list[str]:
    """The beginnings of their keys."""
    sizes = (".coverage", ".budget", "vaccine.year")
    sections = (key.rpartition(".")[0] for key in scenario["set"] if key.endswith(sizes))
    return [
        each
        for each in dict.fromkeys(sections)
        if each in (*PROGRAMMES, "vaccine") or each.startswith(f"{OWN}.")
    ]


def bought(record: Record, tables: Tables, name: str, programme: str) -> pd.DataFrame:
    """By replicate: the discounted `units` and `cost` of a programme, beyond the baseline's."""
    item = "own_programmes" if programme.startswith(f"{OWN}.") else programme
    details = tables.details[tables.details.year >= record["compared_from"]]
    worth = (1 + discount_rate(record)) ** (record["compared_from"] - details.year)
    columns = {part: worth * details[f"{item}_{part}"] for part in ("units", "cost")}
    sums = pd.DataFrame(columns).groupby([details.scenario, details.replicate]).sum()
    return pd.DataFrame(sums.loc[name] - sums.loc[BASELINE])


def break_even(
    record: Record, tables: Tables, name: str, benefit: "pd.Series[float]"
) -> dict[str, Any]:
    """The price at which a scenario that adds one programme has no net benefit."""
    [scenario] = [each for each in record["scenarios"] if each["name"] == name]
    if name == BASELINE or len(added := programmes_added(scenario)) != 1:
        return {}
    more = bought(record, tables, name, added[0])
    if estimate(more.units)["mean"] <= 0:
        return {}
    low, high = ratio_ends(if_free := benefit + more.cost, more.units)
    return {
        "break_even_price": float(if_free.mean() / more.units.mean()),
        "break_even_low": low,
        "break_even_high": high,
    }
