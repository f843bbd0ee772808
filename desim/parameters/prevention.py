"""Parameters of what protects people from infection."""

from desim.parameters.definition import Section, Sourced, assumed, parameter
from desim.parameters.from_country import figure
from desim.parameters.values import Share, ShareOverTime


class Condoms(Section):
    use_steady: ShareOverTime = parameter(
        "Acts with a steady partner in which a condom is used",
        "share, over time",
        realistic=assumed({1990: 0, 2010: 0.1}),
    )
    use_casual: ShareOverTime = parameter(
        "Acts with a casual partner in which a condom is used",
        "share, over time",
        realistic=assumed({1985: 0, 1995: 0.15, 2005: 0.4}),
    )
    use_paid: ShareOverTime = parameter(
        "Paid acts in which a condom is used", "share, over time", realistic=figure("condoms_paid")
    )
    efficacy: Share = parameter(
        "Cut in the risk of one act",
        "share",
        realistic=Sourced(0.8, "Weller and Davis, Cochrane review"),
    )


class Circumcision(Section):
    coverage: ShareOverTime = parameter(
        "Men who are circumcised", "share, over time", realistic=figure("circumcised")
    )
    efficacy: Share = parameter(
        "Cut in a man's risk from sex with women",
        "share",
        realistic=Sourced(0.58, "Optima model input"),
    )
