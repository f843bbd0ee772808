"""Parameters of how the community is simulated, which change only noise and time."""

from desim.parameters.schema.definition import Section, assumed, duke, parameter
from desim.parameters.schema.values import Switch


class Sample(Section):
    whole: Switch = parameter(
        "Whether every person is an individual, or only a weighted sample of those with HIV",
        "true or false",
        paper=duke(True),
        realistic=assumed(False, "the same answer, with far less noise in the time"),
        otherwise=True,
    )
