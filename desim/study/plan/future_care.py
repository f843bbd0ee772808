"""Keeping a baseline's own changes to future care from being steered away.

Steering holds ART coverage after the data, and so would cancel more testing or a pause. A baseline
that has such a change replays the steering of one that has not, as a scenario would.
"""

from desim.countries import cascade
from desim.parameters.resolve import Values
from desim.parameters.values import Schedule
from desim.study.plan.baseline import Baseline

_SECTIONS = ("care.", "testing.", "mothers.")


def without_future_care(baseline: Baseline, until: int) -> Values | None:
    """None where the baseline has no such change."""
    if baseline.curve is None:
        return None
    future, values = cascade.last_year(baseline.country) + 1, dict(baseline.values)
    for key in baseline.scenario.settings:
        value = values[key].value
        if key.startswith(_SECTIONS) and isinstance(value, Schedule):
            held = Schedule.through(value.until(future))
            if any(value.in_year(year) != held.in_year(year) for year in range(future, until + 1)):
                values[key] = values[key]._replace(value=held)
        elif key == "interruption.from" and value is not None and value >= future:
            values[key] = values[key]._replace(value=None)
    return None if values == baseline.values else values
