"""Parameters of a cut in donors' money."""

from typing import Annotated

from desim.parameters.definition import Section, assumed, parameter
from desim.parameters.from_country import figure
from desim.parameters.interruption import Service
from desim.parameters.values import Share, ShareOverTime, checked, names_of, number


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
        realistic=assumed([]),
        otherwise=[],
    )
    spending: Annotated[tuple[float, ...], checked(_by_service)] = parameter(
        "Spending on each of those, which sets how much the others can spare them",
        "weights, by service",
        realistic=assumed([62, 12, 8, 9, 3, 4, 2], "treatment takes about three fifths"),
        otherwise=[1] * len(Service),
    )
    free_condoms: Share = parameter(
        "Condoms that programmes pay for; people buy the rest", "share", realistic=assumed(0.5)
    )

    def first_year(self, name: str) -> int:
        return self.cut.first_year_above(0)

    def share_without(self, service: Service, time: float) -> float:
        """Each service loses the same share of its money, and so of its users."""
        if not (lost := self.cut.at(time) * self.share):
            return 0.0
        by_service = zip(Service, self.spending, strict=True)
        exposed = sum(w for each, w in by_service if each not in self.protect) / sum(self.spending)
        if service in self.protect:
            lost = max(lost - exposed, 0) / (1 - exposed)
        else:
            lost = min(lost / exposed, 1)
        return lost * self.free_condoms if service is Service.CONDOMS else lost
