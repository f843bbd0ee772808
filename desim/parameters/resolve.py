"""From a model's defaults for a country, and scenarios laid over them, to checked parameters."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

from desim.countries.country import Country
from desim.countries.demography import FIRST_YEAR
from desim.errors import InputError, did_you_mean
from desim.parameters.definition import Sourced
from desim.parameters.models import Model
from desim.parameters.parameters import SECTIONS, Parameters, catalogue
from desim.parameters.relative import against_baseline
from desim.parameters.scenario import Scenario
from desim.parameters.values import Schedule
from desim.text import excerpt

Values = Mapping[str, Sourced]
"""The parameters that one model offers, by key."""
_NONE = Schedule.through({FIRST_YEAR: 0.0})


def defaults(model: Model, country: Country) -> Values:
    values = {}
    for key, entry in catalogue().items():
        if (default := entry.about.defaults.get(model.name)) is not None:
            value, source = default(country) if callable(default) else default
            values[key] = Sourced(entry.read(value), source)
    return values


def apply(values: Values, *layers: Scenario) -> Values:
    """Lay scenarios over some values; a later one wins."""
    changed, where = dict(values), ""
    for scenario in layers:
        for key, written in scenario.settings.items():
            where = scenario.origin or scenario.name
            if key not in values:
                raise InputError(f"{where}: {_why_unknown(key, values)}")
            before = changed[key].value
            earlier = before if isinstance(before, Schedule) else _NONE
            try:
                relative = earlier is before or isinstance(written, Mapping)
                value = catalogue()[key].read(
                    against_baseline(written, earlier) if relative else written
                )
            except ValueError as error:
                raise InputError(f"{where}: {key} = {excerpt(written)}, but it {error}.") from None
            if isinstance(value, Schedule):
                value = value.over(earlier)
            changed[key] = Sourced(value, "set by the user")
    given = {key for scenario in layers for key in scenario.settings}
    if conflict := _conflict({key: sourced.value for key, sourced in changed.items()}, given):
        raise InputError(f"{where}: {conflict}")
    return changed


def assemble(model: Model, values: Values) -> Parameters:
    return Parameters(model=model, **{name: section(name, values) for name in SECTIONS})


def section(name: str, values: Values) -> Any:
    """What a model does not offer takes the value that turns it off."""
    return SECTIONS[name](
        **{
            catalogue()[key].field: values[key].value if key in values else _turned_off(key)
            for key in catalogue()
            if key.startswith(f"{name}.")
        }
    )


@cache
def _turned_off(key: str) -> Any:
    entry = catalogue()[key]
    return entry.read(entry.about.otherwise)


def _why_unknown(key: str, values: Values) -> str:
    if key in catalogue():
        model = next(iter(catalogue()[key].about.defaults))
        return f"{key} belongs to the {model} model. Leave it out, or use that model."
    by_last_word = [known for known in values if known.endswith(f".{key}")]
    hint = f" Did you mean {by_last_word[0]}?" if by_last_word else did_you_mean(key, values)
    return f"there is no parameter '{excerpt(key)}'.{hint} `desim params` lists them."


def _conflict(value: Mapping[str, Any], given: Collection[str]) -> str:
    """What is wrong between parameters that are each right alone."""
    if "life.infant_until" not in value:
        return ""  # the equations have no such pairs
    if value["behaviour.abstinent_share"] + value["behaviour.monogamous_share"] > 1:
        return "behaviour.abstinent_share and behaviour.monogamous_share must not pass 1 in all."
    if value["life.infant_until"] > value.get("life.adult_from", 15):
        return "life.infant_until must not be above the age of adulthood."
    if value.get("course.cd4_350_after", 0) > value.get("course.cd4_200_after", 0):
        return "course.cd4_350_after must not be above course.cd4_200_after."
    if (
        "interruption.from" in value
        and value["interruption.from"] is None
        and any(key.startswith("interruption.") for key in given)
        and "interruption.from" not in given
    ):
        return 'an interruption needs its first month, like interruption.from = "2027-04".'
    if value["vaccine.after_one_year"] >= value["vaccine.after_ten_years"]:
        return "vaccine.after_one_year must be below vaccine.after_ten_years."
    return ""
