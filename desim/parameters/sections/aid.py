"""Parameters of a cut in donors' money."""

from functools import cached_property
from typing import Annotated

from desim.parameters.schema.definition import Section, assumed, parameter
from desim.parameters.schema.values import Share, ShareOverTime, checked, names_of, number
from desim.parameters.sections.from_country import figure
from desim.parameters.sections.interruption import Service


def _protected(value: object) -> tuple[Service, ...]:
    return () if value in ([], (), "none") else names_of(Service)(value)


def _by_service(value: object) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or len(value) != len(Service):
        raise ValueError(f"must be a list of weights for {', '.join(Service)}")
    return tuple(map(number(0.001, 1e15), value))


class Aid(Section):
    cut: ShareOverTime = parameter(
        "Donors' money for HIV that is lost, and not replaced",
        "share, over time",
        realistic=assumed(0),
    )
    share: Share = parameter(
        "Donors' part of all spending on HIV", "share", realistic=figure("donor_share")
    )
    protect: Annotated[tuple[Service, ...], checked(_protected)] = parameter(
        f"Services that are cut last: any of {', '.join(Service)}",
        "list",
        constant=True,
        realistic=assumed([]),
        otherwise=[],
    )
    spending: Annotated[tuple[float, ...], checked(_by_service)] = parameter(
        "Spending on each of those, which sets how much the others can spare them",
        "weights, by service",
        realistic=assumed([62, 12, 8, 9, 3, 4, 2], "treatment takes about three fifths"),
        otherwise=[1] * len(Service),
    )
    for_art: Annotated[float, checked(number(0.01, 100))] = parameter(
        "The odds that a dollar for ART is a donor's, against one for another service",
        "multiplier",
        realistic=assumed(0.25, "governments pay for treatment first"),
        otherwise=1,
    )
    free_condoms: Share = parameter(
        "Condoms that programmes pay for; people buy the rest", "share", realistic=assumed(0.5)
    )

    tests_at_clinics: Share = parameter(
        "Diagnoses that ART's clinics make, and that its money pays for",
        "share",
        realistic=assumed(0.5),
    )

    def first_year(self, name: str) -> int:
        return self.cut.first_year_above(0)

    def share_without(self, service: Service, time: float) -> float:
        lost = self._money_lost(service, time)
        if service is Service.TESTING:
            return lost + self.tests_at_clinics * (self._money_lost(Service.ART, time) - lost)
        return lost * self.free_condoms if service is Service.CONDOMS else lost

    def _money_lost(self, service: Service, time: float) -> float:
        """Donors' part of each service goes, and the others then make good what is protected."""
        if not (cut := self.cut.at(time) * (self.share > 0)):
            return 0.0
        lost = {each: cut * share for each, share in self._donors_shares.items()}
        money = dict(zip(Service, self.spending, strict=True))
        short = sum(money[each] * lost[each] for each in self.protect)
        left = sum(money[each] * (1 - lost[each]) for each in Service if each not in self.protect)
        moved = min(short, left)
        if not moved:
            return lost[service]
        if service in self.protect:
            return lost[service] * (1 - moved / short)
        return lost[service] + (1 - lost[service]) * moved / left

    @cached_property
    def _donors_shares(self) -> dict[Service, float]:
        on_art, low, high = self.spending[0] / sum(self.spending), 0.0, 1.0
        for _ in range(40):  # by halving, until they average the country's share
            others = (low + high) / 2
            art = self.for_art * others / (self.for_art * others + 1 - others)
            is_low = on_art * art + (1 - on_art) * others < self.share
            low, high = (others, high) if is_low else (low, others)
        return {each: round(art if each is Service.ART else others, 9) for each in Service}
