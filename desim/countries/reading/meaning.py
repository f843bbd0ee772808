"""Which series some figures are, from all that their file says of them. It never guesses."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from desim.countries import names
from desim.countries.reading.publishers import key_of
from desim.countries.reading.vocabulary import ALL_AGES, OLDEST, Facts, facts_in
from desim.countries.series import BY_SEX_AND_AGE, EVERYONE, KEY_POPULATIONS, Indicator

_SAYS = {
    Indicator.PREVALENCE: "HIV prevalence 15-49",
    Indicator.PLHIV: "people living with HIV",
    Indicator.ART: "ART coverage",
    Indicator.MOTHERS_ON_ART: "PMTCT coverage",
    Indicator.VACCINE: "DTP3 coverage",
    Indicator.DIAGNOSED: "people living with HIV, diagnosed, coverage",
    Indicator.SUPPRESSED: "people living with HIV, suppressed, coverage",
    Indicator.INFECTIONS: "new HIV infections",
    Indicator.DEATHS: "AIDS deaths",
    Indicator.CHILD_INFECTIONS: "new HIV infections 0-14",
    Indicator.INCIDENCE: "HIV incidence 15-49",
    Indicator.ON_ART: "number on ART",
    Indicator.CIRCUMCISED: "circumcised men 15-49, coverage",
    Indicator.GROUP_PREVALENCE: "prevalence",
    Indicator.GROUP_SIZE: "population size",
}
OWN_NAMES = {key_of(indicator): indicator for indicator in Indicator}
MEASURES = (
    "dtp3", "pmtct", "circumcised", "suppressed", "diagnosed", "art", "deaths", "infections",
    "incidence", "prevalence", "plhiv", "size", "another series",
)  # fmt: skip
_OF_ANY_DISEASE = {"deaths", "infections", "incidence", "prevalence", "diagnosed", "suppressed"}
_SEXES, _AGES = ("female", "male", "both sexes"), ("children", "young", "adults")
_IN_ANY_NAME = {
    "api", "copy", "csv", "download", "export", "extract", "file", "final", "mine", "my", "new",
    "results", "sheet", "table", "tsv", "txt", "xls", "xlsx", "zip",
}  # fmt: skip
_BY_SEX_AND_AGE_TOO = (
    Indicator.PLHIV, Indicator.INFECTIONS, Indicator.DEATHS, Indicator.ON_ART, Indicator.ART,
)  # fmt: skip
_15_TO_49, _YOUNG, _CHILDREN, _ADULTS = (15, 49), (15, 24), (0, 14), (15, OLDEST)


class Meaning(NamedTuple):
    indicator: Indicator
    group: str
    scale: float | None
    """What the figures must be multiplied by, where the file says."""
    rank: int = 0
    """Where a file has the same series twice, the lower is taken."""


class Unusable(NamedTuple):
    is_unclear: bool = False
    """Whether `--indicator` would settle it."""


class Said(NamedTuple):
    """All that a table says about some of its figures."""

    heading: str
    labels: Sequence[str] = ()
    """The cells that name their indicator."""
    details: Sequence[str] = ()
    """Those that say whom they are about, and their unit."""
    context: Sequence[str] = ()
    """Titles, and the names of the sheet and the file."""


def meaning_of(said: Said, chosen: Indicator | None = None) -> Meaning | Unusable:
    """The table's own words come first, then `--indicator`, then titles and the file's name."""
    own = next(filter(None, map(_own_name, (said.heading, *said.labels))), None)
    labels = [_facts(label) for label in said.labels]
    coded = [each for each in labels if each.has("code")]
    named = _all(coded or labels) | _facts(said.heading)
    details = _all([_facts(cell) for cell in said.details])
    if details.unknown or (named.unknown and not chosen):
        is_ours = isinstance(_decide(named | details), Meaning) or not named.has(*MEASURES)
        return Unusable(is_unclear=is_ours and not details.unknown and not named.has("code"))
    facts, context = named | details, [_about_the_data(each) for each in said.context]
    if own and details.has("women or men", "children"):
        # A row that names its group needs no help from a name like "women_and_children.csv".
        context = [each for each in context if not _is_of_a_sex_or_children(each)]
    rank = 2 if named.unknown else int(facts.has("approximate"))
    if chosen and (not facts.has(*MEASURES) or _lacks_only_its_age(facts, chosen)):
        facts |= facts_in(_SAYS[chosen])
    if not facts.has(*MEASURES):
        titles = [each for each in context if each.has(*MEASURES)]
        if not titles or len({_measure(each) for each in titles}) > 1:
            return Unusable(is_unclear=True)
        facts |= _all([each for each in titles if each.has("code")] or titles)
        if not _is_clear(titles, facts):
            return Unusable(is_unclear=True)
    elif not (own or chosen) and _may_be_another_disease(facts, context):
        return Unusable(is_unclear=True)
    if not (chosen or facts.has("code")):
        # A plain table's own name counts for more: "low.csv" is a variant, and not a bound.
        plain = [each for each in context if not (each.unknown or each.has("bound"))]
        narrowed = _narrowed(facts, plain if own else context)
        if isinstance(_decide(facts), Meaning) and isinstance(_decide(narrowed), Unusable):
            return Unusable(is_unclear=True)
        if _counted_group(narrowed) != _counted_group(facts) and (
            (own and any(said.details))
            or _counted_group(narrowed) != _counted_group(_narrowed(facts, plain))
        ):
            # Neither "Women's Health Report" nor a name at odds with a group column settles it.
            return Unusable(is_unclear=True)
        facts = narrowed
    elif chosen in _BY_SEX_AND_AGE_TOO and not (facts.has("code") or (own and any(said.details))):
        # The option names the measure. It does not make a group's figures the nation's.
        clear = [each for each in context if each.has(*MEASURES) or not each.unknown]
        facts = _narrowed(facts, [each for each in clear if _is_of_a_sex_or_children(each)])
    found = _decide(_with_units(facts, [] if own else context))
    if isinstance(found, Unusable):
        return found
    if own and found.scale is None and not found.indicator.counts_people:
        # A plain table's shares run from 0 to 1, but a bare "prevalence" could be anyone's.
        is_plain = own is not Indicator.GROUP_PREVALENCE or any(said.details)
        found = found._replace(scale=1.0 if is_plain else None)
    return found._replace(rank=rank)


def _counted_group(facts: Facts) -> str:
    """The group is everyone unless the figures are a count of women, men or children."""
    found = _decide(facts)
    if isinstance(found, Meaning) and found.indicator.counts_people:
        return found.group if found.group in BY_SEX_AND_AGE else EVERYONE
    return EVERYONE


def _is_of_a_sex_or_children(title: Facts) -> bool:
    return title.has("female") != title.has("male") or _ages(title, "") == _CHILDREN


def _own_name(label: str) -> Indicator | None:
    return OWN_NAMES.get(key_of(label))


def _facts(label: str) -> Facts:
    own = _own_name(label)
    return facts_in(f"{_SAYS[own]} {'%' * ('%' in label)}" if own else label)


def _all(facts: Sequence[Facts]) -> Facts:
    return reduce(or_, facts, Facts())


def _about_the_data(title: str) -> Facts:
    """Without the numbers, countries and such words as any file's name may have."""
    facts = facts_in(title)
    unknown = [
        word
        for word in facts.unknown
        if word.isalpha() and len(word) > 2 and word not in _IN_ANY_NAME and not names.match(word)
    ]
    ages = {(low, high) for low, high in facts.ages if low < high and (low % 5 == 0 or low == 18)}
    return replace(facts, ages=frozenset(ages), unknown=tuple(unknown))


def _is_clear(titles: Sequence[Facts], facts: Facts) -> bool:
    """Whether a title that is all that names the figures can be taken at its word."""
    return facts.has("code", "hiv", "plhiv", "art", "pmtct", "dtp3") or not _all(titles).unknown


def _lacks_only_its_age(facts: Facts, chosen: Indicator) -> bool:
    return chosen is Indicator.INCIDENCE and _measure(facts) == "incidence" and not facts.ages


def _may_be_another_disease(facts: Facts, context: Sequence[Facts]) -> bool:
    measure = _measure(facts)
    if measure not in _OF_ANY_DISEASE or (facts | _all(context)).has("hiv", "plhiv"):
        return False
    return measure != "prevalence" or any(each.has(measure) and each.unknown for each in context)


def _narrowed(facts: Facts, context: Sequence[Facts]) -> Facts:
    """A title speaks for the sex, age, group or disease on which the table is silent."""
    titles = _all(context)
    tags = set() if facts.has("pmtct") else {"pregnant"}
    tags |= set() if facts.has(*KEY_POPULATIONS) else {"a part"}
    for kind in (_SEXES, KEY_POPULATIONS):
        tags |= set() if facts.has(*kind, *KEY_POPULATIONS) else set(kind)
    tags |= {"women or men"} if "female" in tags else set()
    if not facts.has("hiv", "plhiv", "art", "dtp3"):
        tags.add("another disease")
    if any(each.has("bound") and not each.unknown for each in context):
        tags.add("bound")
    ages = frozenset() if facts.ages or facts.has(*_AGES) else titles.ages
    tags |= set() if facts.ages or facts.has(*_AGES) else set(_AGES)
    return facts | Facts(titles.tags & tags, ages)


def _with_units(facts: Facts, context: Sequence[Facts]) -> Facts:
    titles = _all([each for each in context if not each.unknown or each.has("hiv", "plhiv")])
    if facts.per or facts.has("percent", "fraction", "thousands", "millions"):
        return facts
    counted = _decide(facts)
    if isinstance(counted, Meaning) and counted.indicator.counts_people:
        return facts | Facts(titles.tags & {"thousands", "millions"})
    return facts | Facts(titles.tags & {"percent"}, per=titles.per)


def _measure(facts: Facts) -> str | None:
    """None where it is of two things at once, as with those on ART who are suppressed."""
    found = [measure for measure in MEASURES if facts.has(measure)]
    if facts.has("pregnant") and facts.has("art") and "pmtct" not in found:
        found.insert(0, "pmtct")
    implied = {"pmtct": "art", "circumcised": "prevalence", "infections": "incidence"}
    others = set(found[1:]) - {"plhiv", implied.get(found[0]) if found else None}
    if others or (found[:1] == ["circumcised"] and facts.has("hiv", "plhiv")):
        return None
    return found[0] if found else None


def _ages(facts: Facts, measure: str) -> tuple[int, int] | None:
    if facts.ages:
        return next(iter(facts.ages))
    if facts.has("children"):
        return _CHILDREN
    if facts.has("young"):
        return _YOUNG
    if facts.has("adults"):
        return _15_TO_49 if measure in ("prevalence", "incidence", "circumcised") else _ADULTS
    return None


def _group(facts: Facts, ages: tuple[int, int] | None) -> str | None:
    """By sex and behaviour; everyone where neither narrows it."""
    female, male = facts.has("female"), facts.has("male")
    if groups := [group for group in KEY_POPULATIONS if facts.has(group)]:
        usual_sex = {"sex_workers": not male, "people_who_inject": female == male}
        is_whole = ages in (None, ALL_AGES, _ADULTS, _15_TO_49) and len(groups) == 1
        return groups[0] if is_whole and usual_sex.get(groups[0], not female) else None
    if female == male:
        return EVERYONE
    if ages in (None, _ADULTS):
        return "women" if female else "men"
    return "young_women" if female and ages == _YOUNG else None


def _decide(facts: Facts) -> Meaning | Unusable:
    measure = _measure(facts)
    scales = {1 / per for per in facts.per} | ({0.01} if facts.has("percent") else set())
    if (
        measure is None
        or facts.has("bound", "another disease", "a part")
        or (facts.has("pregnant") and measure != "pmtct")
        or max(len(facts.ages), len(scales)) > 1
    ):
        return Unusable()
    is_share = bool(scales) or facts.has("share", "fraction", "rate", "coverage")
    is_count = not scales and facts.has("number", "thousands", "millions")
    found = _series(facts, measure, is_share and not is_count, is_count)
    if found is None:
        return Unusable(is_unclear=measure == "incidence" and not (facts.ages or is_count))
    if found[0].counts_people:
        times = 1e6 if facts.has("millions") else 1e3 if facts.has("thousands") else None
        return Meaning(*found, times)
    # A "share" is as often in percent as not, so only a "fraction" settles the unit.
    return Meaning(*found, scales.pop() if scales else 1.0 if facts.has("fraction") else None)


def _series(
    facts: Facts, measure: str, is_share: bool, is_count: bool
) -> tuple[Indicator, str] | None:
    ages = _ages(facts, measure)
    group, of_all_ages = _group(facts, ages), ages in (None, ALL_AGES)
    if measure in ("dtp3", "pmtct"):
        fits = not is_count and (is_share or measure == "dtp3") and not facts.has(*KEY_POPULATIONS)
        fits &= measure == "pmtct" or group == EVERYONE
        indicator = Indicator.VACCINE if measure == "dtp3" else Indicator.MOTHERS_ON_ART
        return (indicator, EVERYONE) if fits else None
    if measure == "circumcised":
        fits = (
            ages in (None, _15_TO_49) and not is_count and not facts.has("female", *KEY_POPULATIONS)
        )
        return (Indicator.CIRCUMCISED, EVERYONE) if fits else None
    if group is None:
        return None
    if group == EVERYONE and ages == _CHILDREN:
        group = "children"
    if measure == "plhiv" and is_share and ages != ALL_AGES:
        measure = "prevalence" if ages or facts.has("share") or group != EVERYONE else ""
    if measure == "infections" and is_share:
        measure = "incidence"
    elif is_count and measure in ("prevalence", "incidence"):
        measure = {"prevalence": "plhiv", "incidence": "infections"}[measure] if ages else ""
    counts = {
        "plhiv": Indicator.PLHIV,
        "infections": Indicator.INFECTIONS,
        "deaths": Indicator.DEATHS,
        "art": Indicator.ON_ART if is_count or facts.has("people") else None,
        "size": Indicator.GROUP_SIZE,
    }
    if (
        group in BY_SEX_AND_AGE
        and not is_share
        and (count := counts.get(measure))
        and measure != "size"
    ):
        return _count_of_a_group(count, group, facts, ages)
    if group != EVERYONE:
        return _of_a_group(measure, group, is_share)
    if measure in ("prevalence", "incidence"):
        if ages == _15_TO_49 and not (measure == "incidence" and facts.has("approximate")):
            return Indicator.PREVALENCE if measure == "prevalence" else Indicator.INCIDENCE, group
        return (Indicator.PREVALENCE, group) if measure == "prevalence" and not ages else None
    shares = {
        "art": Indicator.ART,
        "diagnosed": Indicator.DIAGNOSED,
        # Suppression is often given for those on ART, so it must be said of whom it is.
        "suppressed": Indicator.SUPPRESSED if facts.has("plhiv") else None,
    }
    indicator_ = (shares if is_share else counts).get(measure)
    return (indicator_, group) if indicator_ and of_all_ages else None


def _count_of_a_group(
    count: Indicator, group: str, facts: Facts, ages: tuple[int, int] | None
) -> tuple[Indicator, str] | None:
    if group != "children":
        # A count of females with no age, as UNAIDS gives it, includes girls.
        are_adults = ages == _ADULTS or (facts.has("women or men") and not facts.has("both sexes"))
        return (count, group) if are_adults else None
    if facts.has("adults", "young"):
        return None
    return (
        (Indicator.CHILD_INFECTIONS, EVERYONE) if count is Indicator.INFECTIONS else (count, group)
    )


def _of_a_group(measure: str, group: str, is_share: bool) -> tuple[Indicator, str] | None:
    if measure == "art" and is_share and group in BY_SEX_AND_AGE:
        return Indicator.ART, group
    if measure == "prevalence":
        return Indicator.GROUP_PREVALENCE, group
    return (Indicator.GROUP_SIZE, group) if measure == "size" and not is_share else None
