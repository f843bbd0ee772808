"""All the parameters of one scenario, and the catalogue of their keys."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import InstanceOf, PlainValidator

from desim.parameters.behaviour import Behaviour, Casual, Steady
from desim.parameters.budget import Budget
from desim.parameters.burden import Burden
from desim.parameters.definition import About, Section
from desim.parameters.equations import Equations
from desim.parameters.key_populations import Injecting, SexWork
from desim.parameters.models import Model
from desim.parameters.people import Births, Life, Orphans
from desim.parameters.prevention import Circumcision, Condoms, LongActingPrep, Needles, Prep
from desim.parameters.programme import Programme
from desim.parameters.treatment import AdherenceSupport, Art, Care, Resistance, Testing
from desim.parameters.vaccine import Vaccine
from desim.parameters.virus import Course, Fit, Hiv, Mothers


class Parameters(Section):
    model: InstanceOf[Model]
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
    burden: Burden

    @property
    def start_year(self) -> int:
        return self.model.hiv_arrives - self.life.years_before_hiv

    def first_year_of(self, key: str) -> int:
        """Before this year, a parameter has no effect."""
        section, name = key.split(".")
        if section == "budget":
            budgets = [getattr(self, programme).budget for programme in PROGRAMMES]
            years = [budget.first_year_above(0) for budget in budgets]
            return int(min(*years, self.art.by_budget_from or years[0]))
        return int(getattr(self, "art" if section == "resistance" else section).first_year(name))

    def value(self, key: str) -> Any:
        section, name = key.split(".")
        return getattr(getattr(self, section), name)


PROGRAMMES = [
    name
    for name, field in Parameters.model_fields.items()
    if Programme in getattr(field.annotation, "__mro__", ())
]
"""The sections that each have a coverage, a group, a budget and a price."""


@dataclass(frozen=True)
class Entry:
    about: About
    validator: PlainValidator

    def read(self, value: object) -> Any:
        return self.validator.func(value)  # type: ignore[call-arg]


@cache
def catalogue() -> dict[str, Entry]:
    """Every key, such as `hiv.transmission_per_act`, in the order of its definition."""
    entries = {}
    for section, section_field in Parameters.model_fields.items():
        for name, field in getattr(section_field.annotation, "model_fields", {}).items():
            notes = {type(note): note for note in field.metadata}
            entries[f"{section}.{name}"] = Entry(notes[About], notes[PlainValidator])
    return entries
