"""Searching for the best split of a budget, in three rounds on one set of seeds.

1. Each programme is tried alone, beside most of today's ART. One that does no good is dropped.
2. The rest are funded in order of value for money, each with no more than it can spend.
3. Money is moved to and fro between the programmes of the best split so far.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from statistics import fmean
from typing import Any

from desim.study.allocate.budget import ART, VACCINE, Split, YearlyBudget

_LEAST_TO_TRY, _STEP = 20, 10
_GRID = (5, 10, 25, 50, 75, 100)
MOST_IN_A_ROUND = 7


@dataclass(frozen=True)
class Measured:
    averted: list[float]
    """Against the baseline, by replicate."""
    yearly_spending: Mapping[str, float]
    """By programme, in a year of high spending."""


@dataclass(frozen=True)
class Trial:
    number: int
    round: int
    split: Split
    measured: Measured

    @property
    def score(self) -> float:
        return fmean(self.measured.averted)


Measure = Callable[[int, Sequence[Mapping[str, Any]]], list[Measured]]
"""Given the round, and each scenario's settings."""


class Search:
    def __init__(self, money: YearlyBudget, measure: Measure) -> None:
        self.money, self.measure = money, measure
        self.trials: list[Trial] = []
        self.others = [name for name in money.groups if name != ART]
        self.kept = min(money.todays_art, 100 - _LEAST_TO_TRY) if ART in money.groups else 0
        """ART's percentage while the others are tried."""
        self.by_value: list[str] = []
        self.needs: dict[str, int] = {}

    def run(self) -> list[Trial]:
        """The trials that fund nothing useless, best first."""
        self.probe()
        self.try_new(2, self.by_value_for_money())
        self.try_new(3, self.near(self.ranked()[0].split))
        return self.ranked()

    def ranked(self) -> list[Trial]:
        useful = {ART, *self.by_value}
        sound = [trial for trial in self.trials if trial.split.keys() <= useful]
        return sorted(sound or self.trials, key=lambda trial: (-trial.score, len(trial.split)))

    def probe(self) -> None:
        money, rest = self.money, 100 - self.kept
        probes = {name: _tidy({ART: self.kept, name: rest}) for name in self.others}
        splits = [*([{ART: 100}] if ART in money.groups else []), *probes.values()]
        # Each is set against the same ART without it. The vaccine's money would go to ART.
        controls = [money.settings({ART: self.kept})]
        if VACCINE in probes:
            controls.append(money.settings(probes[VACCINE]) | {"vaccine.efficacy": 0})
        measured = self.measure(1, [*map(money.settings, splits), *controls])
        self.record(1, splits, measured)
        value = {}
        for name, trial in zip(self.others, self.trials[-len(probes) :], strict=True):
            control = measured[-1 if name == VACCINE else len(splits)]
            spent = trial.measured.yearly_spending[name]
            if (gain := trial.score - fmean(control.averted)) > 0 and spent:
                value[name] = gain / spent
                self.needs[name] = self.need(spent, rest)
        self.by_value = sorted(value, key=value.__getitem__, reverse=True)

    def need(self, spent: float, given: int) -> int:
        """The percentage that a programme can use; all of it, if it spent what it was given."""
        if isinstance(self.money.dollars, str):
            return 100
        percent = ceil(100 * spent / self.money.dollars)
        return percent if percent < 0.9 * given else 100

    def by_value_for_money(self) -> Iterator[Split]:
        if len(self.money.groups) == 2 and self.by_value:
            other = next(name for name in self.money.groups if name != self.by_value[0])
            yield self.fill(self.by_value[:1], 0)
            yield from ({self.by_value[0]: percent, other: 100 - percent} for percent in _GRID)
        elif self.by_value:
            for count in sorted({1, 2, 3, len(self.by_value)}, reverse=True):
                yield self.fill(self.by_value[:count], self.kept)
            yield from (self.fill(self.by_value, art) for art in (self.kept // 2, 0))
            yield self.fill([name for name in self.by_value if self.needs[name] < 100], self.kept)

    def fill(self, funded: Sequence[str], art: int) -> Split:
        split, left = {ART: art}, 100 - art
        for name in funded:
            split[name] = min(self.needs[name], left)
            left -= split[name]
        last_resort = ART if ART in self.money.groups else self.by_value[0]
        return {**split, last_resort: split.get(last_resort, 0) + left}

    def near(self, best: Split) -> Iterator[Split]:
        largest = max(best, key=best.__getitem__)
        for name in [name for name in (*self.by_value, ART) if name in self.money.groups]:
            if name != largest:
                more = min(_STEP, best[largest], self.needs.get(name, 100) - best.get(name, 0))
                for moved in (max(more, 0), -min(_STEP, best.get(name, 0))):
                    yield {**best, largest: best[largest] - moved, name: best.get(name, 0) + moved}

    def try_new(self, round: int, candidates: Iterable[Split]) -> None:
        new: list[Split] = []
        for split in map(_tidy, candidates):
            if split not in new and all(split != trial.split for trial in self.trials):
                new.append(split)
        if new := new[:MOST_IN_A_ROUND]:
            self.record(round, new, self.measure(round, list(map(self.money.settings, new))))

    def record(self, round: int, splits: Sequence[Split], measured: Sequence[Measured]) -> None:
        for split, each in zip(splits, measured, strict=False):
            self.trials.append(Trial(len(self.trials) + 1, round, split, each))


def _tidy(split: Split) -> Split:
    return {name: percent for name, percent in split.items() if percent}
