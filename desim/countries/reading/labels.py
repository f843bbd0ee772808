"""Which indicator a code, a heading or a file's name stands for. It never guesses."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from desim.countries.names import words
from desim.countries.series import Indicator

Unit = Literal["percent", "share"]


class Meaning(NamedTuple):
    indicator: Indicator | None
    """None for something else, such as children only, new infections or an upper bound."""
    unit: Unit | None = None


SOMETHING_ELSE = Meaning(None)
WORLD_BANK_CODES = {
    "SH.DYN.AIDS.ZS": Indicator.PREVALENCE,
    "SH.HIV.ARTC.ZS": Indicator.ART,
    "SH.HIV.PMTC.ZS": Indicator.MOTHERS_ON_ART,
    "SH.HIV.TOTL": Indicator.PLHIV,
    "SH.IMM.IDPT": Indicator.VACCINE,
}
_WHO_CODES = {
    "MDG_0000000029": Indicator.PREVALENCE,
    "HIV_0000000001": Indicator.PLHIV,
    "HIV_ARTCOVERAGE": Indicator.ART,
    "WHS4_100": Indicator.VACCINE,
}
_WORLD_BANK_CODE = re.compile(
    r"(?<![A-Z])S[HPELN]\.[A-Z]{3}(?:\.(?!CSV|TSV|TXT|XLS|ZIP)[A-Z0-9]+)+"
)
_OTHER_MEASURE = re.compile(
    r"\b(new|newly|incidence|deaths?|mortality|orphan\w*|know\w*|suppress\w*|test\w*|needing|tb|"
    r"tuberculosis|change|diagnos\w+|lower|upper|low|high|footnotes?|bounds?|flag|per 1 ?000)\b"
)
_PART_OF_THE_PEOPLE = re.compile(
    r"\b(child\w*|enfants|infants?|0 14|15 (19|24)|young|youth|adolescents?|f?e?males?|wom[ae]n|"
    r"m[ae]n|girls|boys|\d\d plus|workers|inject\w*|msm|pwid|prison\w*|transgender|urban|rural)\b"
)
_EVERYONE = re.compile(
    r"adults (ages )?(15 plus )?and children( ages)?( 0 14)?|(wo)?men and (wo)?men|male and female"
)
_PLAIN_WORDS = {
    "adult",
    "adults",
    "total",
    "15",
    "49",
    "age",
    "ages",
    "percent",
    "rate",
    "at",
    "to",
}


def _has(text: str, pattern: str) -> bool:
    return re.search(rf"\b({pattern})\b", text) is not None


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> Meaning | None:
    """None where the label says nothing that desim knows."""
    label = label[:500]
    for indicator in Indicator:
        if words(label) == words(indicator.value):
            return Meaning(indicator, "percent" if "%" in label else "share")
    text = " ".join(
        words(
            re.sub(r"(?<=\d)\+", " plus ", label).replace("%", " percent ").replace("#", " number ")
        )
    )
    if code := _WORLD_BANK_CODE.search(label.upper()):
        known = WORLD_BANK_CODES.get(code[0])
        bounded = _has(text, "lower|upper")
        return Meaning(known, "percent") if known and not bounded else SOMETHING_ELSE
    for who_code, indicator in _WHO_CODES.items():
        if who_code in label.upper():
            return Meaning(indicator, "percent")
    return _described(_EVERYONE.sub("all ages", text))


def is_about_something_else(qualifier: str) -> bool:
    """Whether a cell such as "Female" or "15-24" narrows a row to less than desim needs."""
    text = " ".join(words(re.sub(r"(?<=\d)\+", " plus ", qualifier)))
    text = _EVERYONE.sub("all ages", text)
    return bool(_PART_OF_THE_PEOPLE.search(text) or _OTHER_MEASURE.search(text)) or _has(
        text, "f?mle"
    )


def _described(text: str) -> Meaning | None:
    unit: Unit | None = None
    if _has(text, "percent|percentage|pct|per 100"):
        unit = "percent"
    elif _has(text, "proportion|fraction"):
        unit = "share"
    is_share = (unit is not None or _has(text, "coverage|share")) and not _has(text, "number")
    is_art = _has(text, "art|arvs?|antiretrovirals?|anti retroviral|pmtct")

    if _OTHER_MEASURE.search(text):
        return SOMETHING_ELSE
    if is_art and is_share and _has(text, "pmtct|pregnant|mothers?"):
        return Meaning(Indicator.MOTHERS_ON_ART, unit)
    if _has(text, "dtp3|dpt3?|vaccine coverage") and not _has(text, "number|measles|polio|bcg"):
        return Meaning(Indicator.VACCINE, unit)
    if _PART_OF_THE_PEOPLE.search(text) or _has(text, "pregnant|mothers?"):
        return SOMETHING_ELSE
    adults_only = _has(text, "adults?|15 49")
    if is_art:
        return Meaning(Indicator.ART, unit) if is_share and not adults_only else SOMETHING_ELSE
    if set(text.split()) - _PLAIN_WORDS == {"prevalence"} or (
        _has(text, "hiv|aids") and _has(text, "prevalence|(share|percent) of (the )?population")
    ):
        return (
            SOMETHING_ELSE if _has(text, "all ages|number") else Meaning(Indicator.PREVALENCE, unit)
        )
    if _has(text, "plhiv|plwh|living with hiv|hiv (aids )?cases|number (of )?hiv"):
        return SOMETHING_ELSE if is_share or adults_only else Meaning(Indicator.PLHIV)
    return SOMETHING_ELSE if _has(text, "prevalence|population|gdp") else None
