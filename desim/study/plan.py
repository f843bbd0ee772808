"""Turning what was asked for into a checked plan, before anything is simulated."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from desim.countries import names
from desim.countries.country import Country, bundled_histories
from desim.countries.demography import LAST_YEAR
from desim.engine.replicate import Replicate
from desim.errors import InputError
from desim.parameters import models, resolve
from desim.parameters import scenario as scenarios
from desim.parameters.divergence import NEVER, first_difference
from desim.parameters.models import Model
from desim.parameters.parameters import Parameters
from desim.parameters.resolve import Values
from desim.parameters.scenario import Scenario
from desim.parameters.values import plain
from desim.study.cautions import before_running
from desim.study.options import Options, refuse_unknown, whole_number
from desim.version import VERSION

DEFAULT_COUNTRY = "Guyana"
BASELINE = "baseline"
FEWEST_PEOPLE, MOST_PEOPLE = 10, 5_000_000
MOST_REPLICATES, MOST_SCENARIOS = 10_000, 200
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Baseline:
    """A country and a model, with the user's own settings laid over its defaults."""

    country: Country
    model: Model
    scenario: Scenario
    values: Values

    @classmethod
    def resolve(cls, name: str | None, options: Options) -> "Baseline":
        refuse_unknown(options)
        model = models.find(options.get("model"))
        place = names.find(DEFAULT_COUNTRY if name is None else str(name))
        country = Country.load(place, bundled_histories().get(place.iso3, {}))
        file = options.get("scenario")
        layers = [
            Scenario(BASELINE) if file is None else scenarios.load(file),
            Scenario(BASELINE, options.get("settings") or {}, origin="--set"),
        ]
        values = resolve.apply(resolve.defaults(model, country), *layers)
        settings = {**layers[0].settings, **layers[1].settings}
        description = "" if file is None else layers[0].name
        return cls(country, model, Scenario(BASELINE, settings, description), values)


@dataclass(frozen=True)
class Plan:
    baseline: Baseline
    scenarios: tuple[Scenario, ...]
    """The baseline's first."""
    values: tuple[Values, ...]
    people: int
    replicates: int
    seed: int
    until: int

    def replicate(self, number: int) -> Replicate:
        country = self.baseline.country
        return Replicate(country, self.parameters, self.people, self.until, self.seed, number)

    @cached_property
    def parameters(self) -> tuple[Parameters, ...]:
        return tuple(resolve.assemble(self.baseline.model, values) for values in self.values)

    @cached_property
    def warnings(self) -> list[str]:
        return list(before_running(self.baseline.country, self.parameters, self.people))

    def compared_from(self) -> int:
        """The first year in the results in which any scenario differs from the baseline."""
        baseline, *others = self.parameters
        year = min((first_difference(baseline, other) for other in others), default=NEVER)
        first_year = self.baseline.model.first_year
        return max(year, first_year) if year <= self.until else first_year

    def record(self, command: str) -> dict[str, Any]:
        """All that went into the run, as `run.json` holds it."""
        country = self.baseline.country
        return {
            "format_version": FORMAT_VERSION,
            "desim_version": VERSION,
            "command": command,
            "country": country.name,
            "iso3": country.place.iso3,
            "model": self.baseline.model.name,
            "people": self.people,
            "replicates": self.replicates,
            "seed": self.seed,
            "until": self.until,
            "compared_from": self.compared_from(),
            "warnings": self.warnings,
            "scenarios": [
                {
                    "name": scenario.name,
                    "description": scenario.description,
                    "set": list(scenario.settings),
                    "parameters": {key: plain(value) for key, (value, _) in values.items()},
                }
                for scenario, values in zip(self.scenarios, self.values, strict=True)
            ],
            "sources": {key: source for key, (_, source) in self.baseline.values.items()},
            "demography": "UN World Population Prospects 2024; fertility by age from 2022",
            "data": {
                indicator.value: {
                    "source": series.sources(),
                    "values": {str(point.year): point.value for point in series.points},
                }
                for indicator, series in country.history.items()
            },
        }


def last_year(baseline: Baseline, options: Options) -> int:
    return whole_number("until", options.get("until"), baseline.model.first_year, LAST_YEAR, 2055)


def make_plan(baseline: Baseline, others: Sequence[Scenario], options: Options) -> Plan:
    model = baseline.model
    _require_hiv_figures(baseline)
    _require_distinct_names(others)
    people = whole_number("people", options.get("people"), FEWEST_PEOPLE, MOST_PEOPLE, 1000)
    replicates = options.get("replicates")
    return Plan(
        baseline,
        scenarios=(baseline.scenario, *others),
        values=(baseline.values, *(resolve.apply(baseline.values, other) for other in others)),
        people=people,
        replicates=whole_number("replicates", replicates, 1, MOST_REPLICATES, model.replicates),
        seed=whole_number("seed", options.get("seed"), 0, 2**63 - 1, 1),
        until=last_year(baseline, options),
    )


def _require_hiv_figures(baseline: Baseline) -> None:
    if (
        not baseline.country.has_hiv_figures
        and "hiv.initial_share" not in baseline.scenario.settings
    ):
        raise InputError(
            f"desim has no HIV figures for {baseline.country.name}. "
            "Give the share infected in 2005, like --set hiv.initial_share=0.02"
        )


def _require_distinct_names(others: Sequence[Scenario]) -> None:
    if len(others) > MOST_SCENARIOS:
        raise InputError(f"Compare at most {MOST_SCENARIOS} scenarios at a time.")
    seen = {BASELINE}
    for scenario in others:
        if scenario.name in seen:
            raise InputError(f"Two scenarios are called '{scenario.name}'. Give one another name.")
        seen.add(scenario.name)
