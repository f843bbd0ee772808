"""All the parameters of one scenario, and the catalogue of their keys."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from typing import Any, get_args

from desim.countries.demography import LAST_YEAR
from desim.parameters.aid import Aid
from desim.parameters.behaviour import Behaviour, Casual, Steady
from desim.parameters.budget import Budget
from desim.parameters.burden import Burden
from desim.parameters.care import Care, Testing
from desim.parameters.changing import Changing
from desim.parameters.course import Course
from desim.parameters.definition import About, Section
from desim.parameters.equations import Equations
from desim.parameters.interruption import Interruption, Service
from desim.parameters.key_populations import Injecting, SexWork
from desim.parameters.models import Model
from desim.parameters.mothers import Mothers
from desim.parameters.own_programme import EFFECTS, OWN, OwnProgramme
from desim.parameters.people import Births, Life, Orphans
from desim.parameters.prevention import Circumcision, Condoms, LongActingPrep, Needles, Prep
from desim.parameters.programme import Programme
from desim.parameters.sample import Sample
from desim.parameters.treatment import AdherenceSupport, Art, Resistance
from desim.parameters.vaccine import Vaccine
from desim.parameters.values import Schedule, months_of
from desim.parameters.virus import Fit, Hiv


class Parameters(Section):
    model: Model
    life: Life
    births: Births
    orphans: Orphans
    behaviour: Behaviour
    steady: Steady
    casual: Casual
    sex_work: SexWork
    injecting: Injecting
    hiv: Hiv
    course: Course
    mothers: Mothers
    fit: Fit
    care: Care
    art: Art
    resistance: Resistance
    budget: Budget
    vaccine: Vaccine
    equations: Equations
    testing: Testing
    adherence_support: AdherenceSupport
    prep: Prep
    long_acting_prep: LongActingPrep
    condoms: Condoms
    circumcision: Circumcision
    needles: Needles
    interruption: Interruption
    aid: Aid
    burden: Burden
    sample: Sample

    own: Mapping[str, OwnProgramme]
    """The user's own programmes, by name."""
    changing: Mapping[str, Changing]
    """By key: values that a table of years makes change. Their sections hold their first ones."""

    @property
    def start_year(self) -> int:
        return self.model.hiv_arrives - self.life.years_before_hiv

    def keys(self) -> list[str]:
        return [*catalogue(), *(key for name in self.own for key in own_keys(name))]

    def programme(self, name: str) -> Programme:
        found: Programme = getattr(self, name) if name in PROGRAMMES else self.own[name]
        return found

    def first_year_of(self, key: str) -> int:
        """Before this year, a parameter has no effect."""
        section, name, *_ = key.split(".")
        if section == OWN:
            return self.own[name].first_year(name) if name in self.own else LAST_YEAR + 1
        if key in ("prep.years_in_use", "prep.higher_risk_first"):
            return min(self.prep.first_year(name), self.long_acting_prep.first_year(name))
        if section == "budget":
            budgets = [self.programme(each).budget for each in (*PROGRAMMES, *self.own)]
            years = [budget.first_year_above(0) for budget in (*budgets, self.art.budget)]
            return int(min(*years, self.art.by_budget_from or years[0]))
        return int(getattr(self, "art" if section == "resistance" else section).first_year(name))

    def value(self, key: str) -> Any:
        """None for a programme that this scenario lacks."""
        section, name, *_ = key.split(".")
        holder = self.own.get(name) if section == OWN else getattr(self, section)
        return self.changing.get(key) or (holder and getattr(holder, entry_of(key).field))

    def at(self, time: float) -> "Parameters":
        """With each changing value as it is then."""
        now = self
        for key, value in self.changing.items():
            (section, name, *_), change = key.split("."), {entry_of(key).field: value.at(time)}
            if section == OWN:
                now = replace(now, own={**now.own, name: replace(now.own[name], **change)})
            else:
                now = replace(now, **{section: replace(getattr(now, section), **change)})
        return now

    def has_the_values_of(self, other: "Parameters", sections: Iterable[str] = ()) -> bool:
        """In those sections, or else in all that hold a changing value."""
        names = sections or {key.split(".")[0] for key in self.changing} - {OWN}
        return all(getattr(self, name) == getattr(other, name) for name in names)

    def share_without(self, service: Service, time: float) -> float:
        """Of those who use a service, through a pause or a cut in aid."""
        paused = self.interruption.share_without(service, time)
        return max(paused, self.aid.share_without(service, time))

    def changes_within(self, year: int) -> list[float]:
        """The months after January in which a value changes, or a pause begins or ends."""
        months = months_of(year)
        dates = {time for time in self.interruption.span if year < time < year + 1}
        for schedule in self._by_months:
            values = schedule.in_year(year)
            dates |= {months[n] for n in range(1, 12) if values[n] != values[n - 1]}
        return sorted(dates)

    @cached_property
    def _by_months(self) -> list[Schedule]:
        values = [*map(self.value, self.keys())]
        values += [part for value in self.changing.values() for part in value.parts]
        return [value for value in values if isinstance(value, Schedule) and value.has_months]


SECTIONS: dict[str, Any] = {
    name: kind
    for name, kind in Parameters.__annotations__.items()
    if isinstance(kind, type) and issubclass(kind, Section)
}
PROGRAMMES = [name for name, kind in SECTIONS.items() if issubclass(kind, Programme)]
"""The sections that each have a coverage, a group, a budget and a price."""


@dataclass(frozen=True)
class Entry:
    about: About
    read: Callable[[Any], Any]
    field: str
    """Its name in its section, which is the key's unless Python keeps that word."""


def _entries(kind: Any) -> dict[str, Entry]:
    return {
        field.name.rstrip("_"): Entry(field.metadata["about"], get_args(field.type)[1], field.name)
        for field in fields(kind)
    }


@cache
def catalogue() -> dict[str, Entry]:
    """Every key, such as `hiv.transmission_per_act`, in the order of its definition."""
    return {
        f"{section}.{name}": entry
        for section, kind in SECTIONS.items()
        for name, entry in _entries(kind).items()
    }


_OWN_ENTRIES = {
    f"effects.{name}" if name in EFFECTS else name: entry
    for name, entry in _entries(OwnProgramme).items()
}


def own_keys(name: str) -> list[str]:
    return [f"{OWN}.{name}.{ending}" for ending in _OWN_ENTRIES]


def entry_of(key: str) -> Entry:
    """For a key of the catalogue, or of one of the user's own programmes."""
    return _OWN_ENTRIES[key.split(".", 2)[2]] if key.startswith(f"{OWN}.") else catalogue()[key]


def section_of(programme: str) -> str:
    """What a programme's keys begin with."""
    return programme if programme in SECTIONS else f"{OWN}.{programme}"
