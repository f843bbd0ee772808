"""Values over time that are written against the baseline's, and so suit any country."""

import re
from collections.abc import Mapping

from desim.parameters.values import Schedule, share

_NUMBER = r"(\d*\.?\d+)"
_TIMES = re.compile(rf"(?:{_NUMBER} ?[x*] ?)?baseline")
_AT_LEAST = re.compile(rf"at least {_NUMBER}( ?%)?")


def against_baseline(written: object, baseline: Schedule) -> object:
    """A table of years with "baseline", "0.5 x baseline" and "at least 0.9" made numbers."""
    if not isinstance(written, Mapping):
        return written
    return {
        year: _number(value, baseline.at(int(year))) if str(year).isdecimal() else value
        for year, value in written.items()
    }


def _number(value: object, baseline: float) -> object:
    text = value.strip().lower() if isinstance(value, str) else ""
    if found := _TIMES.fullmatch(text):
        return float(found[1] or 1) * baseline
    if found := _AT_LEAST.fullmatch(text):
        return max(share(f"{found[1]}%") if found[2] else float(found[1]), baseline)
    return value
