"""Parameters of ART, of resistance to it, and of the money for it."""

from typing import Annotated

from desim.countries.demography import LAST_YEAR
from desim.equations import money
from desim.parameters import from_country
from desim.parameters.definition import Section, assumed, duke, parameter
from desim.parameters.from_country import as_published
from desim.parameters.values import (
    Dollars,
    Growth,
    Price,
    Share,
    ShareOverTime,
    Switch,
    YearOrNever,
    checked,
    number,
    whole,
)


class Art(Section):
    coverage: ShareOverTime = parameter(
        "People living with HIV who are on ART", "share, over time", paper=duke(0)
    )
    by_budget_from: YearOrNever = parameter(
        "From this year the budget sets the places, and art.coverage does not",
        "year",
        paper=duke("never"),
    )
    adherence: ShareOverTime = parameter(
        "Chance that a patient adheres through a year", "share, over time", paper=duke(0.99)
    )
    efficacy: Share = parameter(
        "Cut in transmission from a patient whose ART works", "share", paper=duke(1)
    )
    price: Price = parameter("A year of ART for one person, in 2005", "US$", paper=duke(1100))
    price_growth: Growth = parameter("Rise in that price", "a year", paper=duke(0.02))

    def first_year(self) -> int:
        return min(self.coverage.first_year_above_0(), self.by_budget_from or LAST_YEAR + 1)

    def price_in(self, year: int) -> float:
        return money.grown(self.price, self.price_growth, year)

    def is_by_budget(self, year: int) -> bool:
        return self.by_budget_from is not None and year >= self.by_budget_from


class Resistance(Section):
    chance: Share = parameter(
        "Chance that the virus turns resistant, at each check that finds poor adherence",
        "per check",
        paper=duke(0.05),
    )
    below_adherence: Share = parameter(
        "Adherence is poor when under this share of the years counted", "share", paper=duke(0.9)
    )
    from_check: Annotated[int, checked(whole(1, 100))] = parameter(
        "The first yearly check at which resistance can arise", "count", paper=duke(3)
    )
    replaces_ordinary: Switch = parameter(
        "Whether someone with the ordinary strain can catch the resistant one",
        "true or false",
        paper=duke(True),
    )


class Budget(Section):
    gdp: Dollars = parameter("GDP in 2005", "US$", paper=from_country.figure("gdp_2005"))
    gdp_growth: Growth = parameter(
        "Growth of GDP", "a year", paper=from_country.figure("gdp_growth")
    )
    share_of_gdp: Share = parameter(
        "GDP that the government spends on HIV", "share", paper=duke(0.0005)
    )
    aid_share: Annotated[float, checked(number(0, 0.999))] = parameter(
        "Aid's part of the budget in 2005",
        "share",
        paper=as_published("aid_share", from_country.aid_share),
    )
    world_aid: Dollars = parameter(
        "World aid for HIV in 2005, which no country's aid can pass", "US$", paper=duke(6.1e9)
    )
    aid_growth: Growth = parameter("Growth of aid", "a year", paper=duke(0.05))
    vaccine_share: Share = parameter(
        "Where ART is by budget: the part kept for vaccines, once one exists",
        "share",
        paper=assumed(0.1),
    )

    def dollars_in(self, year: int) -> float:
        return money.country_budget(
            year,
            gdp=self.gdp,
            gdp_growth=self.gdp_growth,
            share_of_gdp=self.share_of_gdp,
            aid_share=self.aid_share,
            aid_growth=self.aid_growth,
            world_aid=self.world_aid,
        )
