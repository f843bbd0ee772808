"""Fetching the World Bank's series. Nothing else in desim touches the internet."""

import io
import os
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from datetime import UTC, date, datetime
from email.utils import parsedate_to_datetime
from http.client import HTTPException

from desim.countries.reading.dataset import Dataset, read_content
from desim.countries.reading.hints import Hints
from desim.countries.reading.limits import MOST_MEGABYTES
from desim.countries.series import Indicator, in_order
from desim.errors import DesimError, InputError
from desim.text import excerpt
from desim.version import VERSION

WORLD_BANK = "https://api.worldbank.org"
_DEVELOPMENT_INDICATORS, _HEALTH_NUTRITION_AND_POPULATION = 2, 16
SERIES = {
    "SH.DYN.AIDS.ZS": (Indicator.PREVALENCE, _DEVELOPMENT_INDICATORS),
    "SH.HIV.ARTC.ZS": (Indicator.ART, _DEVELOPMENT_INDICATORS),
    "SH.HIV.PMTC.ZS": (Indicator.MOTHERS_ON_ART, _DEVELOPMENT_INDICATORS),
    "SH.HIV.TOTL": (Indicator.PLHIV, _HEALTH_NUTRITION_AND_POPULATION),
    "SH.IMM.IDPT": (Indicator.VACCINE, _DEVELOPMENT_INDICATORS),
    "SH.HIV.INCD.TL": (Indicator.INFECTIONS, _DEVELOPMENT_INDICATORS),
    "SH.HIV.INCD.14": (Indicator.CHILD_INFECTIONS, _DEVELOPMENT_INDICATORS),
    "SH.HIV.INCD.ZS": (Indicator.INCIDENCE, _DEVELOPMENT_INDICATORS),
    "SH.DYN.AIDS.DH": (Indicator.DEATHS, _HEALTH_NUTRITION_AND_POPULATION),
    "SH.HIV.0014": (Indicator.PLHIV.of("children"), _DEVELOPMENT_INDICATORS),
    "SH.HIV.1524.FE.ZS": (Indicator.GROUP_PREVALENCE.of("young_women"), _DEVELOPMENT_INDICATORS),
}
"""By the Bank's code: the series, and the database that holds it."""
TIMEOUT_SECONDS, LONGEST_SECONDS, LONGEST_PAUSE = 30, 600, 120
PAUSES_BEFORE_RETRYING = (1, 4)
_FAILURES_AT_FIRST = 3
"""A server that has failed so many series, and sent none, is taken to be down."""


class _FailureError(Exception):
    def __init__(self, cause: str, pause: float | None = 0, is_general: bool = False) -> None:
        """`pause` is the least before another try, or None where that would not help."""
        super().__init__(cause)
        self.pause, self.is_general = pause, is_general


def download_world_bank(
    server: str | None, on_progress: Callable[[float], None]
) -> tuple[Dataset, dict[str, str]]:
    """What arrived, and by code why the rest did not."""
    server = (server or os.environ.get("DESIM_WORLD_BANK_URL") or WORLD_BANK).rstrip("/")
    if not server.startswith(("http://", "https://")):
        raise InputError(f"The server's address, {server}, must begin with http:// or https://.")
    parts: list[Dataset] = []
    missing: dict[str, str] = {}

    def note_progress(share: float) -> None:
        on_progress((len(parts) + len(missing) + share) / len(SERIES))

    hopeless, in_a_row = "", 0
    for code in SERIES:
        try:
            if hopeless:
                missing[code] = hopeless
            else:
                parts.append(_with_retries(server, code, note_progress))
                in_a_row = 0
        except _FailureError as failure:
            missing[code], in_a_row = str(failure), in_a_row + (failure.pause is not None)
            if failure.is_general or in_a_row >= _FAILURES_AT_FIRST:
                hopeless = str(failure)
    if not parts:
        raise DesimError(
            f"Cannot download from {server.split('/')[2]}: {next(iter(missing.values()))} Nothing "
            "was changed. Try again later, or download the files and use `desim data add`."
        )
    values = {key: countries for part in parts for key, countries in part.values.items()}
    reasons = dict.fromkeys(reason for part in parts for reason in part.skipped)
    skipped = {why: sorted({x for p in parts for x in p.skipped.get(why, [])}) for why in reasons}
    name = f"World Bank {date.today()}"
    below = frozenset(cell for part in parts for cell in part.below)
    return Dataset(name, {key: values[key] for key in in_order(values)}, skipped, below), missing


def _with_retries(server: str, code: str, on_progress: Callable[[float], None]) -> Dataset:
    pauses = iter(PAUSES_BEFORE_RETRYING)
    while True:
        try:
            return _series(server, code, on_progress)
        except _FailureError as failure:
            if failure.pause is None or (pause := next(pauses, None)) is None:
                raise
            time.sleep(max(pause, failure.pause))


def _series(server: str, code: str, on_progress: Callable[[float], None]) -> Dataset:
    key, database = SERIES[code]
    url = f"{server}/v2/country/all/indicator/{code}?source={database}&downloadformat=csv"
    try:
        content = _fetch(url, on_progress)
    except urllib.error.HTTPError as error:
        error.close()
        cause, pause = f"it answered {error.code} {excerpt(error.reason)}.", _pause_asked(error)
        if pause > LONGEST_PAUSE:
            raise _FailureError(
                f"it asked for a wait of {pause:.0f} seconds.", None, True
            ) from None
        raise _FailureError(
            cause, pause if error.code >= 500 or error.code in (408, 429) else None
        ) from None
    except (OSError, HTTPException, ValueError) as error:
        raise _without_an_answer(getattr(error, "reason", None) or error) from None
    try:
        dataset = read_content(content, code, code, Hints())
    except InputError as error:
        cause = str(error).partition(". ")[0]
        raise _FailureError(f"it sent an error page or bad data ({cause}).") from None
    if list(dataset.values) != [key]:
        raise _FailureError("it sent another series.")
    return dataset


def _without_an_answer(cause: object) -> _FailureError:
    if isinstance(cause, ssl.SSLCertVerificationError):
        return _FailureError(
            f"its certificate was not accepted ({cause.verify_message}). Behind a proxy that "
            "inspects traffic, set SSL_CERT_FILE to your organisation's certificates.",
            None,
            is_general=True,
        )
    if isinstance(cause, TimeoutError | HTTPException | ConnectionResetError | ssl.SSLError):
        return _FailureError(f"the connection failed ({cause}).")
    return _FailureError(f"{cause}. Are you offline?", is_general=True)


def _pause_asked(error: urllib.error.HTTPError) -> float:
    """Retry-After is in seconds, or is a date."""
    asked = (error.headers.get("Retry-After") or "").strip()
    if asked.isdecimal():
        return float(asked[:9])
    try:
        return max((parsedate_to_datetime(asked) - datetime.now(UTC)).total_seconds(), 0)
    except (ValueError, TypeError):
        return 0.0


def _fetch(url: str, on_progress: Callable[[float], None]) -> bytes:
    request = urllib.request.Request(url, headers={"User-Agent": f"desim/{VERSION}"})
    content, deadline = io.BytesIO(), time.monotonic() + LONGEST_SECONDS
    on_progress(0)
    with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response:
        length = int(response.headers.get("Content-Length") or 0)
        while chunk := response.read1(65536):
            content.write(chunk)
            if max(length, content.tell()) > MOST_MEGABYTES * 1_000_000:
                raise _FailureError(f"it is over the limit of {MOST_MEGABYTES} MB.", None)
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
            on_progress(content.tell() / length if length else 0)
    if content.tell() < length:
        raise ConnectionResetError("the download was cut short")
    on_progress(1)
    return content.getvalue()
