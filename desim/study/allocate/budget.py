"""A yearly budget, the programmes that may have it, and the settings that a split of it means."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from desim.countries.series import Indicator
from desim.errors import InputError, did_you_mean
from desim.parameters import resolve
from desim.parameters.parameters import PROGRAMMES
from desim.parameters.scenario import Scenario
from desim.parameters.values import number, plain
from desim.study.plan.baseline import Baseline
from desim.text import excerpt

ART, VACCINE, FORMULA = "art", "vaccine", "formula"
Split = Mapping[str, int]
"""Whole percentages, by programme."""
_USUAL_GROUPS = {
    "testing": "key_populations",
    "prep": "young_women",
    "long_acting_prep": "key_populations",
    "condoms": "key_populations",
}
_USUAL_TIMES_ART = 1.25
_ALL_CASES_FOR_EACH_AT_15_49, _ON_SECOND_LINE = 1.5, 0.12
_UNITS = {"": 1, "k": 1e3, "m": 1e6, "million": 1e6, "b": 1e9, "bn": 1e9, "billion": 1e9}
_AMOUNT = re.compile(r"\$? ?(\d{1,3}(?:[,_ ]\d{3})+|\d*\.?\d+(?:e\+?\d+)?) ?([a-z]*)")


@dataclass(frozen=True)
class YearlyBudget:
    dollars: float | str
    """A year, or the paper's formula."""
    from_year: int
    groups: Mapping[str, Any]
    """By programme, whom it is for."""
    todays_art: int
    """The percentage that would keep today's patients on ART."""
    vaccine_year: object

    @classmethod
    def of(
        cls, baseline: Baseline, budget: object, programmes: Sequence[str], year: int
    ) -> "YearlyBudget":
        usual = resolve.assemble(baseline.model, baseline.values)
        for key in baseline.scenario.settings:
            if key.endswith(("by_budget_from", ".budget", ".yearly", ".vaccine_share")):
                raise InputError(f"allocate sets {key} itself. Leave it out, and use --budget.")
        price = usual.art.price_in(year) + _ON_SECOND_LINE * usual.resistance.second_line_price
        art_cost = _patients(baseline, year - 1) * price
        if budget is not None:
            dollars: float | str = _dollars(budget)
        elif baseline.curve is None:
            dollars = FORMULA
        elif not (dollars := float(f"{_USUAL_TIMES_ART * art_cost:.2g}")):
            raise InputError(f"Nothing is spent on ART before {year}, so give a --budget.")
        first = usual.budget.dollars_in(year) if isinstance(dollars, str) else dollars
        groups = _groups(baseline, programmes)
        return cls(
            dollars, year, groups, round(100 * art_cost / first), usual.vaccine.year or "random"
        )

    def settings(self, split: Split) -> dict[str, Any]:
        """ART and the vaccine share one sum, which is all ART's until a vaccine is found."""
        settings: dict[str, Any] = {}
        for name, percent in split.items():
            if name != ART and percent:
                settings[f"{name}.group"] = self.groups[name]
            if name in PROGRAMMES and percent:
                settings[f"{name}.budget"] = {self.from_year: self._part(percent)}
        if ART in self.groups:
            vaccine = split.get(VACCINE, 0)
            both = split.get(ART, 0) + vaccine
            settings |= {
                "art.by_budget_from": self.from_year,
                "budget.yearly": self._part(both),
                "budget.vaccine_share": vaccine and vaccine / both,
            }
            if vaccine:
                settings["vaccine.year"] = self.vaccine_year
        return {key: value for key, value in settings.items() if value is not None}

    def _part(self, percent: int) -> float | str:
        return self.dollars if isinstance(self.dollars, str) else self.dollars * percent / 100

    def arguments(self) -> list[object]:
        arguments: list[object] = ["--from", self.from_year]
        if self.dollars != FORMULA:
            arguments += ["--budget", f"{self.dollars:.15g}"]
        for name, group in self.groups.items():
            names = ",".join([group] if isinstance(group, str) else group or [])
            arguments += ["--programme", f"{name}:{names}".removesuffix(":everyone").rstrip(":")]
        return arguments


def _patients(baseline: Baseline, year: int) -> float:
    """Roughly, and only to set the default budget and where the search begins."""
    country, coverage = baseline.country, float(baseline.values["art.coverage"].value.at(year))
    if not country.has_hiv_figures:
        return 0.0
    all_ages = 1 if Indicator.PLHIV in country.history else _ALL_CASES_FOR_EACH_AT_15_49
    return coverage * country.cases(year) * all_ages


def _dollars(budget: object) -> float:
    found = _AMOUNT.fullmatch(budget.strip().lower()) if isinstance(budget, str) else None
    amount = budget
    if found and found[2] in _UNITS:
        amount = float(re.sub("[,_ ]", "", found[1])) * _UNITS[found[2]]
    try:
        return number(1, 1e13)(amount)
    except ValueError:
        raise InputError(
            f"--budget is {excerpt(budget)}, but it must be US dollars a year, from 1 to 1e13, "
            "written like 2500000 or 2.5m."
        ) from None


def _groups(baseline: Baseline, programmes: Sequence[str]) -> dict[str, Any]:
    values = baseline.values
    offered = [ART, *(name for name in PROGRAMMES if f"{name}.coverage" in values), VACCINE]
    has_vaccine = baseline.curve is None or values["vaccine.year"].value is not None
    groups: dict[str, Any] = {}
    for written in programmes or offered[: None if has_vaccine else -1]:
        first, _, group = str(written).partition(":")
        name, where = re.sub("[- ]", "_", first.strip().lower()), f"--programme {excerpt(written)}"
        if name not in offered:
            raise InputError(
                f"{where}: the {baseline.model.name} model has {', '.join(offered)}."
                f"{did_you_mean(name, offered)}"
            )
        if name in groups:
            raise InputError(f"{where}: name it once, with its groups joined by commas.")
        key = f"{name}.group"
        if group and key not in values:
            raise InputError(f"{where}: it has no groups here. Leave out the colon and the rest.")
        # A programme that the baseline already runs keeps its group.
        is_set = {key, f"{name}.coverage"} & baseline.scenario.settings.keys()
        whom = group.split(",") if group else None if is_set else _USUAL_GROUPS.get(name)
        chosen = resolve.apply(values, Scenario(name, {key: whom} if whom else {}, origin=where))
        groups[name] = plain(chosen[key].value) if key in values else None
    if len(groups) < 2:
        raise InputError("Give --programme at least twice, or leave it out to try them all.")
    if VACCINE in groups and ART not in groups:
        raise InputError("A vaccine is bought from ART's budget. Add --programme art.")
    return {name: groups[name] for name in offered if name in groups}
