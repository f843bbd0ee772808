"""Numbers and names as a reader would say them."""

import re
from collections.abc import Callable
from math import floor, log10

LABELS = {
    "steady": "Steady partner",
    "casual": "Casual partner",
    "paid": "Paid sex",
    "between_men": "Sex between men",
    "needle": "Shared needle",
    "birth": "At birth",
    "breastfeeding": "Breastfeeding",
    "outside": "Brought in",
    "children": "Children",
    "sex_workers": "Sex workers",
    "people_who_inject": "People who inject drugs",
    "men_who_have_sex_with_men": "Men who have sex with men",
    "clients": "Clients of sex workers",
    "other_women": "Other women",
    "other_men": "Other men",
    "prevalence_15_49": "Prevalence at 15-49",
    "plhiv": "People living with HIV",
    "art_coverage": "ART coverage",
    "mothers_on_art": "Mothers on ART",
    "vaccine_coverage": "Vaccine coverage",
}
_UNITS = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"))


def significant(value: float, digits: int = 3) -> str:
    if not value:
        return "0"
    value = float(f"{value:.{digits}g}")
    return f"{value:,.{max(digits - 1 - floor(log10(abs(value))), 0)}f}"


def count(value: float, digits: int = 3) -> str:
    """A count of people, like 950, 12.3k or 4.10m."""
    rounded = float(f"{value:.{digits}g}")
    for size, unit in _UNITS:
        if abs(rounded) >= size:
            return significant(rounded / size, digits) + unit
    return f"{round(rounded):d}"


def short_count(value: float) -> str:
    """A round count for an axis: 2m, and not 2.00m."""
    return re.sub(r"\.0+(?=\D|$)|(\.\d*[1-9])0+", r"\1", count(value))


def signed(value: float, say: Callable[[float, int], str] = count, digits: int = 3) -> str:
    text = say(abs(value), digits)
    return text if text in ("0", "$0") else ("+" if value > 0 else "-") + text


def percent(share: float, digits: int = 3) -> str:
    hundredths = round(100 * share, 3)
    return significant(hundredths, digits if abs(hundredths) >= 1 else min(digits, 2)) + "%"


def dollars(value: float, digits: int = 3) -> str:
    text = count(value, digits)
    return f"-${text[1:]}" if text.startswith("-") else f"${text}"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def sayer(column: str) -> Callable[[float, int], str]:
    return percent if column == "prevalence_15_49" else count
