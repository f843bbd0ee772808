"""Warnings about a plan: what a user should know before reading its results."""

from collections.abc import Iterator, Sequence

from desim.countries.epidemic_curve import MATURE_BY, is_at_floor
from desim.countries.history import FROM_A_ROUGH_COUNT
from desim.countries.names import Place
from desim.countries.reading.dataset import IMPLAUSIBLE, Dataset
from desim.countries.reading.gather import OTHER_SERIES, UNCLEAR
from desim.countries.series import Indicator
from desim.parameters.parameters import Parameters
from desim.parameters.scenarios import resolve
from desim.parameters.scenarios.divergence import first_difference
from desim.parameters.schema.definition import ASSUMED
from desim.study.plan.baseline import Baseline
from desim.study.plan.sizing import CASES_IN_A_WHOLE_COMMUNITY, cases_for_each_person
from desim.text import excerpt, some_of

FEWEST_FIRST_CASES = 5
FEWEST_PATIENTS = 5
_NOT_FITTED = {"prevalence:clients"}
_NO_EFFECT_ON_THE_EPIDEMIC = ("price", "price_growth")


def before_running(
    baseline: Baseline, scenarios: Sequence[Parameters], people: int
) -> Iterator[str]:
    yield from about_files(baseline.given, baseline.country.place)
    if baseline.curve:
        yield from _about_the_data(baseline)
        yield from _about_the_sample(baseline, scenarios[0], people)
        yield from _fitted_away(baseline, scenarios[0])
    elif (first_cases := people * scenarios[0].hiv.initial_share) < FEWEST_FIRST_CASES:
        yield (
            f"Only about {first_cases:.1f} of {people:,} people have HIV at first, "
            "so chance decides when it spreads. More --people would steady that."
        )
    for parameters in scenarios:
        if (year := parameters.art.by_budget_from) and parameters.sample.whole:
            patients = parameters.budget.dollars_in(year) / parameters.art.price_in(year)
            in_sample = (
                patients * people / baseline.country.demography.population(parameters.start_year)
            )
            if in_sample < FEWEST_PATIENTS:
                yield (
                    f"The budget of {year} pays for ART for only about {in_sample:.1f} of "
                    f"{people:,} people, and what is left over goes unspent. Use more --people."
                )
                break


def about_files(given: Sequence[Dataset], place: Place) -> Iterator[str]:
    for dataset in given:
        for misspelt in dataset.misspellings_of(place.name):
            yield (
                f"{dataset.name} has rows for '{excerpt(misspelt)}', which were skipped. "
                f"If they are for {place.name}, correct the name."
            )
        for reason in (OTHER_SERIES, UNCLEAR, IMPLAUSIBLE):
            if labels := dataset.skipped.get(reason):
                yield f"{dataset.name}: skipped {reason}: {some_of(labels)}."
        yield from (f"{dataset.name}: {note}." for note in dataset.notes)
        if groups := [key for key in dataset.values if key in _NOT_FITTED]:
            listed = ", ".join(key.replace(":", "_") for key in groups)
            yield f"{dataset.name}: the calibration does not follow {listed}."


def _about_the_data(baseline: Baseline) -> Iterator[str]:
    name, history, curve = baseline.country.name, baseline.country.history, baseline.curve
    assert curve
    for indicator, label in ((curve.indicator, "prevalence"), (Indicator.ART, "ART coverage")):
        if indicator in history and (source := history[indicator].last.source).startswith(ASSUMED):
            yield f"{name}'s {label} is an {source}."
    if Indicator.ART not in history and "art.coverage" not in baseline.scenario.settings:
        yield f"{name} has no figures for ART coverage, so the bundled median is assumed."
    if Indicator.ART in history and FROM_A_ROUGH_COUNT in history[Indicator.ART].sources():
        yield (
            f"{name}'s ART coverage rests on a rough count of people living with HIV, and may be "
            "out by a tenth. Add a file with plhiv or art_coverage."
        )
    if curve.indicator is Indicator.PREVALENCE and is_at_floor(history[curve.indicator]):
        yield (
            f"{name}'s prevalence is at the publisher's floor of 0.1%, and may be far lower. "
            "Add a file of people living with HIV, and desim will follow that."
        )
    if curve.first_data_year > MATURE_BY:
        yield f"{name}'s data begin in {curve.first_data_year}; the years before are assumed."


def _about_the_sample(baseline: Baseline, parameters: Parameters, people: int) -> Iterator[str]:
    assert baseline.curve
    each = cases_for_each_person(baseline)
    if people * each < CASES_IN_A_WHOLE_COMMUNITY / 2:
        enough = float(f"{CASES_IN_A_WHOLE_COMMUNITY / (each or 1):.2g}")
        cure = f" Use --people {enough:.0f} or more." if each else ""
        yield (
            f"The sample is too small for this epidemic: a replicate holds only about "
            f"{people * each:.0f} cases when the data end, so its future is mostly chance.{cure}"
        )


def _fitted_away(baseline: Baseline, parameters: Parameters) -> Iterator[str]:
    assert baseline.curve
    model, last_year = baseline.model, baseline.curve.last_year
    values = resolve.defaults(model, baseline.country)
    usual = resolve.assemble(model, values)
    own = {key: value for key, value in baseline.values.items() if key not in values}
    changed = {
        key: baseline.values[key]
        for key in baseline.scenario.settings
        if not key.startswith(("fit.", "burden.", "sample.", "programmes."))
        and not key.endswith(_NO_EFFECT_ON_THE_EPIDEMIC)
    }
    early = [
        key
        for key, value in changed.items()
        if first_difference(usual, resolve.assemble(model, {**values, key: value})) <= last_year
    ]
    if own and first_difference(usual, resolve.assemble(model, {**values, **own})) <= last_year:
        early += resolve.own_programmes(own)
    if early and parameters.fit.steer:
        yield (
            f"Changing {', '.join(early)} alters years up to {last_year}, where the fit cancels "
            "its effect on prevalence. To ask what it would have changed, use `desim compare`."
        )
