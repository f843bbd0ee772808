"""Fetching the World Bank's series. Nothing else in desim touches the internet."""

import io
import os
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from datetime import date
from http.client import HTTPException

from desim.countries.reading.dataset import Dataset, read_content
from desim.countries.reading.labels import WORLD_BANK_CODES
from desim.countries.reading.sheets import MOST_MEGABYTES
from desim.errors import DesimError, InputError
from desim.version import VERSION

WORLD_BANK = "https://api.worldbank.org"
TIMEOUT_SECONDS, LONGEST_SECONDS = 30, 600
PAUSES_BEFORE_RETRYING = (1, 4)
_CURE = "Nothing was changed. Try again later, or download the files and use `desim data add`."


def download_world_bank(server: str | None, on_progress: Callable[[float], None]) -> Dataset:
    server = (server or os.environ.get("DESIM_WORLD_BANK_URL") or WORLD_BANK).rstrip("/")
    if not server.startswith(("http://", "https://")):
        raise InputError(f"The server's address, {server}, must begin with http:// or https://.")
    parts: list[Dataset] = []

    def note_progress(share: float) -> None:
        on_progress((len(parts) + share) / len(WORLD_BANK_CODES))

    for code, indicator in WORLD_BANK_CODES.items():
        url = f"{server}/v2/country/all/indicator/{code}?source=2&downloadformat=csv"
        content = _fetch_with_retries(url, note_progress)
        try:
            parts.append(read_content(content, code, "", indicator.value))
        except InputError as error:
            cause = str(error).partition(". ")[0]
            raise DesimError(
                f"{server} sent an error page or bad data ({cause}). {_CURE}"
            ) from None
    reasons = dict.fromkeys(reason for part in parts for reason in part.skipped)
    return Dataset(
        name=f"World Bank {date.today()}",
        values={indicator: values for part in parts for indicator, values in part.values.items()},
        skipped={
            why: sorted({x for part in parts for x in part.skipped.get(why, [])}) for why in reasons
        },
    )


def _fetch_with_retries(url: str, on_progress: Callable[[float], None]) -> bytes:
    pauses = iter(PAUSES_BEFORE_RETRYING)
    while True:
        try:
            return _fetch(url, on_progress)
        except urllib.error.HTTPError as error:
            error.close()
            cause, may_pass = (
                f"it answered {error.code} {error.reason}.",
                error.code >= 500 or error.code == 429,
            )
        except (OSError, HTTPException, ValueError) as error:
            cause, may_pass = f"{getattr(error, 'reason', error)}. Are you offline?", True
        if not may_pass or (pause := next(pauses, None)) is None:
            raise DesimError(f"Cannot download from {url.split('/')[2]}: {cause} {_CURE}")
        time.sleep(pause)


def _fetch(url: str, on_progress: Callable[[float], None]) -> bytes:
    request = urllib.request.Request(url, headers={"User-Agent": f"desim/{VERSION}"})
    content, deadline = io.BytesIO(), time.monotonic() + LONGEST_SECONDS
    on_progress(0)
    with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response:
        length = int(response.headers.get("Content-Length") or 0)
        while chunk := response.read1(65536):
            content.write(chunk)
            if max(length, content.tell()) > MOST_MEGABYTES * 1_000_000:
                raise DesimError(f"The download is over the limit of {MOST_MEGABYTES} MB. {_CURE}")
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
            on_progress(content.tell() / length if length else 0)
    if content.tell() < length:
        raise ConnectionError("the download was cut short")
    on_progress(1)
    return content.getvalue()
