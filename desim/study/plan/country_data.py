"""Which country was asked for, and its series, with any files given for this once."""

from typing import NamedTuple

from desim.countries import names
from desim.countries.country import History
from desim.countries.history import history_of, layers
from desim.countries.names import Place
from desim.countries.reading.dataset import Dataset
from desim.countries.reading.hints import Hints
from desim.errors import InputError
from desim.study.plan.options import Options

DEFAULT_COUNTRY = "Guyana"


class CountryData(NamedTuple):
    place: Place
    history: History
    given: list[Dataset]

    @classmethod
    def find(cls, name: str | None, options: Options) -> "CountryData":
        """With no name, it is that of a Spectrum file, or else the default."""
        hints = Hints.checked(
            options.get("indicator"),
            options.get("unit"),
            name,
            options.get("last_year"),
            options.get("ignore_column"),
        )
        stored, given = layers(options.get("data"), hints)
        own = (dataset.own_country for dataset in given if dataset.own_country)
        place = hints.place or names.find(next(own, DEFAULT_COUNTRY))
        for dataset in given:
            held = {iso3 for countries in dataset.values.values() for iso3 in countries}
            if place.iso3 not in held:
                only = f", only for {names.find(min(held)).name}" * (len(held) == 1)
                raise InputError(
                    f"{dataset.name} has no figures for {place.name}{only}. Check --country."
                )
        return cls(place, history_of(place.iso3, [*stored, *given]), given)
