"""Turning what was asked for into a checked plan, before anything is simulated."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from desim.countries import names
from desim.countries.country import Country, bundled_histories
from desim.countries.demography import LAST_YEAR
from desim.engine.replicate import Replicate
from desim.errors import InputError
from desim.parameters import models, resolve
from desim.parameters import scenario as scenarios
from desim.parameters.models import Model
from desim.parameters.resolve import Values
from desim.parameters.scenario import Scenario
from desim.parameters.values import plain
from desim.study.options import Options, refuse_unknown, whole_number
from desim.version import VERSION

DEFAULT_COUNTRY = "Guyana"
BASELINE = "baseline"
FEWEST_PEOPLE, MOST_PEOPLE = 10, 5_000_000
MOST_REPLICATES = 10_000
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
    warnings: tuple[str, ...]

    def replicate(self, number: int) -> Replicate:
        baseline = self.baseline
        parameters = tuple(resolve.assemble(baseline.model, values) for values in self.values)
        return Replicate(baseline.country, parameters, self.people, self.until, self.seed, number)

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
            "warnings": list(self.warnings),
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


def make_plan(baseline: Baseline, others: Sequence[Scenario], options: Options) -> Plan:
    model = baseline.model
    _require_hiv_figures(baseline)
    people = whole_number("people", options.get("people"), FEWEST_PEOPLE, MOST_PEOPLE, 1000)
    replicates = options.get("replicates")
    return Plan(
        baseline,
        scenarios=(baseline.scenario, *others),
        values=(baseline.values, *(resolve.apply(baseline.values, other) for other in others)),
        people=people,
        replicates=whole_number("replicates", replicates, 1, MOST_REPLICATES, model.replicates),
        seed=whole_number("seed", options.get("seed"), 0, 2**63 - 1, 1),
        until=whole_number("until", options.get("until"), model.first_year, LAST_YEAR, 2055),
        warnings=tuple(_warnings(baseline, people)),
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


def _warnings(baseline: Baseline, people: int) -> list[str]:
    first_cases = people * baseline.values["hiv.initial_share"].value
    if first_cases >= 5:
        return []
    return [
        f"Only about {first_cases:.1f} of {people:,} people have HIV at first, "
        "so chance decides whether it spreads. More --people would steady that."
    ]
