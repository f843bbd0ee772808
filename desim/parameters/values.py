"""The kinds of value that a parameter can have, read as people write them."""

import json
import math
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Annotated, Any, NamedTuple, Self

from desim.countries.demography import FIRST_YEAR, LAST_YEAR

Reader = Callable[[Any], float]


def _is_between(value: Any, low: float, high: float) -> bool:
    """False for text, for true and false, and for NaN."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and bool(low <= value <= high)


def number(low: float, high: float) -> Reader:
    def read(value: Any) -> float:
        if not _is_between(value, low, high):
            raise ValueError(f"must be a number from {low:g} to {high:g}")
        return float(value)

    return read


def whole(low: int, high: int) -> Callable[[Any], int]:
    def read(value: Any) -> int:
        if not _is_between(value, low, high) or value % 1:
            raise ValueError(f"must be a whole number from {low} to {high}")
        return int(value)

    return read


def share(value: object) -> float:
    """A share written as 0.9 or as "90%"."""
    try:
        if isinstance(value, str):
            text = value.strip()
            value = round(float(text[:-1]) / 100, 15) if text.endswith("%") else float(text)
        return number(0, 1)(value)
    except ValueError:
        raise ValueError("must be a share from 0 to 1, written like 0.9 or 90%") from None


year, age = whole(FIRST_YEAR, LAST_YEAR), whole(0, 120)


def switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("must be true or false")
    return value


def or_never(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Allow "never" too, which TOML needs because it has no empty value."""

    def read_or_never(value: object) -> object:
        try:
            return None if value is None or value == "never" else read(value)
        except ValueError as error:
            raise ValueError(f'{error}, or "never"') from None

    return read_or_never


def or_word(word: str, read: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def read_or_word(value: object) -> object:
        try:
            return word if value == word else read(value)
        except ValueError as error:
            raise ValueError(f'{error}, or "{word}"') from None

    return read_or_word


class Span(NamedTuple):
    """Each person draws their own value, uniformly between two ends."""

    low: float
    high: float


def span(read: Reader) -> Callable[[Any], Span]:
    def read_span(value: object) -> Span:
        ends = value if isinstance(value, list | tuple) else (value, value)
        if len(ends) != 2:
            raise ValueError("must be one number, or a range like [0.1, 0.2]")
        low, high = map(read, ends)
        if low > high:
            raise ValueError("must give the lower end of its range first")
        return Span(low, high)

    return read_span


Mixture = tuple[tuple[float, float, float], ...]
"""Rows of (share of people, low, high): each person draws a row, and then a value in it."""


def mixture(read: Reader) -> Callable[[Any], Mixture]:
    def read_mixture(value: object) -> Mixture:
        if not isinstance(value, list | tuple):
            return ((1.0, *span(read)(value)),)
        if not all(isinstance(row, list | tuple) and len(row) == 3 for row in value):
            raise ValueError("must be rows of [share, low, high], like [[0.5, 1, 1], [0.5, 2, 9]]")
        rows = tuple((share(row[0]), *span(read)(row[1:])) for row in value)
        if not math.isclose(sum(row[0] for row in rows), 1):
            raise ValueError("must have shares that add up to 1")
        return rows

    return read_mixture


def by_stage(read: Reader) -> Callable[[Any], tuple[float, ...]]:
    def read_stages(value: object) -> tuple[float, ...]:
        three = value if isinstance(value, list | tuple) else [value] * 3
        if len(three) != 3:
            raise ValueError("must be one number, or one for each stage, like [0.004, 0.03, 0.11]")
        return tuple(map(read, three))

    return read_stages


def weights(value: object) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or not 0 < len(value) <= 21:
        raise ValueError("must be a list of up to 21 weights, like [12, 11, 9]")
    read = tuple(map(number(0, 1e10), value))
    if not any(read):
        raise ValueError("must have a weight above 0")
    return read


@dataclass(frozen=True)
class Curve:
    """Straight lines between points, level before the first and after the last."""

    xs: tuple[int, ...]
    ys: tuple[float, ...]

    @classmethod
    def through(cls, points: Mapping[int, float]) -> Self:
        xs = tuple(sorted(points))
        return cls(xs, tuple(points[x] for x in xs))

    def at(self, x: float) -> float:
        xs, ys = self.xs, self.ys
        if x >= xs[-1]:
            return ys[-1]
        if x <= xs[0]:
            return ys[0]
        i = bisect_right(xs, x)
        return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])

    def by_age(self) -> list[float]:
        """The value at each whole age that anyone can reach, for quick look-up."""
        return [self.at(age) for age in range(1000)]


class Schedule(Curve):
    """A value over the calendar years. A year's value is in force all through that year."""

    def first_year_above(self, level: float) -> int:
        years = range(FIRST_YEAR, LAST_YEAR + 1)
        return next((year for year in years if self.at(year) > level), LAST_YEAR + 1)

    def over(self, baseline: "Schedule") -> "Schedule":
        """This schedule from its first year on, and the baseline before."""
        points = {
            year: baseline.at(year)
            for year in range(FIRST_YEAR, self.xs[0])
            if year == self.xs[0] - 1 or len({baseline.at(year + near) for near in (-1, 0, 1)}) > 1
        } | dict(zip(self.xs, self.ys, strict=True))
        return Schedule(tuple(points), tuple(points.values()))


def curve(kind: type[Curve], read_x: Callable[[Any], int], read: Reader) -> Callable[[Any], Curve]:
    def read_key(key: object) -> int:
        try:
            return read_x(int(key) if isinstance(key, str) and key.isdecimal() else key)
        except ValueError as error:
            raise ValueError(f"has '{key}' on the left of its table, which {error}") from None

    def read_curve(value: object) -> Curve:
        if isinstance(value, Curve):
            return value
        if not isinstance(value, Mapping):
            return kind((FIRST_YEAR if kind is Schedule else 0,), (read(value),))
        if not value:
            raise ValueError("has an empty table; write one like { 2027 = 0.5, 2032 = 0.7 }")
        return kind.through({read_key(key): read(y) for key, y in value.items()})

    return read_curve


def plain(value: object) -> object:
    """A value in the form that JSON and scenario files hold it."""
    if isinstance(value, Curve):
        if len(value.xs) == 1:
            return value.ys[0]
        return dict(zip(map(str, value.xs), value.ys, strict=True))
    if isinstance(value, Span) and value.low == value.high:
        return value.low
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, Sequence):
        is_one_name = len(value) == 1 and isinstance(value[0], str)
        return plain(value[0]) if is_one_name else [plain(item) for item in value]
    return "never" if value is None else value


def as_toml(value: object) -> str:
    """A plain value as `--set` takes it."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(y)}" for key, y in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value).removesuffix(".0")


def as_toml_lines(settings: Mapping[str, object]) -> list[str]:
    return [f"{key} = {as_toml(plain(value))}" for key, value in settings.items()]


def checked(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """In an annotation: what turns a written value into that type, or raises ValueError."""
    return read


# Rates stop at weekly and acts at ten a day: far above any real value, but short of a hang.
rate, acts, partners = number(0, 52), number(0, 3650), number(0, 100)
dollars = number(0, 1e15)

Share = Annotated[float, checked(share)]
Rate = Annotated[float, checked(rate)]
Age = Annotated[float, checked(number(0, 100))]
Years = Annotated[float, checked(number(0.01, 100))]
Multiplier = Annotated[float, checked(number(0, 100))]
Dollars = Annotated[float, checked(dollars)]
Price = Annotated[float, checked(number(0.001, 1e7))]
Growth = Annotated[float, checked(number(-0.2, 0.2))]
Year = Annotated[int, checked(year)]
YearOrNever = Annotated[int | None, checked(or_never(year))]
Switch = Annotated[bool, checked(switch)]
ShareSpan = Annotated[Span, checked(span(share))]
RateSpan = Annotated[Span, checked(span(rate))]
ActsSpan = Annotated[Span, checked(span(acts))]
Partners = Annotated[float, checked(partners)]
PartnersMixture = Annotated[Mixture, checked(mixture(partners))]
AgeSpan = Annotated[Span, checked(span(number(0, 100)))]
ShareByAge = Annotated[Curve, checked(curve(Curve, age, share))]
MultiplierByAge = Annotated[Curve, checked(curve(Curve, age, number(0, 100)))]
RateOverTime = Annotated[Schedule, checked(curve(Schedule, year, rate))]
PriceOverTime = Annotated[Schedule, checked(curve(Schedule, year, number(0.001, 1e7)))]
DollarsOverTime = Annotated[Schedule, checked(curve(Schedule, year, dollars))]
ShareOverTime = Annotated[Schedule, checked(curve(Schedule, year, share))]
