"""All the parameters of one scenario, and the catalogue of their keys."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any, get_args

from desim.parameters.behaviour import Behaviour, Casual, Steady
from desim.parameters.budget import Budget
from desim.parameters.burden import Burden
from desim.parameters.care import Care, Testing
from desim.parameters.course import Course
from desim.parameters.definition import About, Section
from desim.parameters.equations import Equations
from desim.parameters.interruption import Interruption
from desim.parameters.key_populations import Injecting, SexWork
from desim.parameters.models import Model
from desim.parameters.mothers import Mothers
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
    burden: Burden
    sample: Sample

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
        return getattr(getattr(self, key.split(".")[0]), catalogue()[key].field)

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
        values = map(self.value, catalogue())
        return [value for value in values if isinstance(value, Schedule) and value.has_months]


SECTIONS: dict[str, Any] = {
    name: kind for name, kind in Parameters.__annotations__.items() if issubclass(kind, Section)
}
PROGRAMMES = [name for name, kind in SECTIONS.items() if issubclass(kind, Programme)]
"""The sections that each have a coverage, a group, a budget and a price."""


@dataclass(frozen=True)
class Entry:
    about: About
    read: Callable[[Any], Any]
    field: str
    """Its name in its section, which is the key's unless Python keeps that word."""


@cache
def catalogue() -> dict[str, Entry]:
    """Every key, such as `hiv.transmission_per_act`, in the order of its definition."""
    return {
        f"{section}.{field.name.rstrip('_')}": Entry(
            field.metadata["about"], get_args(field.type)[1], field.name
        )
        for section, kind in SECTIONS.items()
        for field in fields(kind)
    }
