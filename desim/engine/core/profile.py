"""Many people as arrays: individuals, or cells of counts. Programmes and the census read these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from desim.calibration.vital_rates import ADULT_FROM
from desim.countries.demography import FEMALE, Floats
from desim.engine.core.person import Trait
from desim.engine.core.randomness import uniforms
from desim.parameters.sections.programme import Audience, Target

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
YOUNG_UNTIL, ACTIVE_UNTIL = 25, 50
_TRAITS = {
    Target.KEY_POPULATIONS: Trait.KEY_POPULATION,
    Target.SEX_WORKERS: Trait.SELLS_SEX,
    Target.CLIENTS: Trait.BUYS_SEX,
    Target.BETWEEN_MEN: Trait.BETWEEN_MEN,
    Target.INJECTS: Trait.INJECTS,
    Target.PREGNANT_WOMEN: Trait.PREGNANT,
    Target.HIGHER_RISK: Trait.HIGHER_RISK,
    Target.WITH_HIV: Trait.WITH_HIV,
    Target.ON_ART: Trait.ON_ART,
}


@dataclass(frozen=True)
class Profile:
    """Arrays of equal length. Each entry is one individual, or stands for many alike."""

    weight: Floats
    sex: Integers
    age: Integers
    cohort: Integers
    traits: Integers
    pregnant: Floats | float = 0.0
    """For counts, the share of each cell who are; individuals have a trait for it."""
    partner_has_hiv: Floats | float = 0.0
    """The share whose steady partner has HIV."""
    key: Integers | None = None
    """Only for people who each stand for themselves, and so are reached or not."""

    @classmethod
    def joined(cls, parts: Sequence["Profile"]) -> "Profile":
        """Return one profile that holds several."""
        names = "weight", "sex", "age", "cohort", "traits", "pregnant", "partner_has_hiv"
        columns = (
            [np.broadcast_to(getattr(part, name), part.weight.shape) for part in parts]
            for name in names
        )
        return cls(*map(np.concatenate, columns))

    def has(self, traits: int) -> Flags:
        """Return who has any of some traits."""
        found: Flags = (self.traits & traits) != 0
        return found

    def among(self, targets: Iterable[Target]) -> Floats:
        """Return the share of each entry who are in any of some groups."""
        outside = np.ones(len(self.age))
        for target in targets:
            outside *= 1 - self._share_in(target)
        return 1 - outside

    def in_group(self, group: Audience) -> Floats:
        """Return the share of each entry who are in a programme's group."""
        shares = self.among(group.among)
        if group.female is not None:
            shares *= (self.sex == FEMALE) == group.female
        if group.ages:
            shares *= (group.ages[0] <= self.age) & (self.age <= group.ages[1])
        return shares

    def is_of_age(self, group: Audience) -> Flags:
        """Return who is aged 15-49, or everyone if a programme's group names its own ages."""
        return ((self.age >= ADULT_FROM) & (self.age < ACTIVE_UNTIL)) | (group.ages is not None)

    def reached(self, coverage: Floats, ranks: int | Integers) -> Floats:
        """Return who is reached at some coverage, or the share who are where entries are many.

        An individual has a fixed rank, so a higher coverage reaches the same people and more.
        """
        if self.key is None:
            return coverage
        return (uniforms(self.key, ranks) < coverage).astype(float)

    def _share_in(self, target: Target) -> Floats | float:
        if target is Target.EVERYONE:
            return 1.0
        if target is Target.PARTNERS:
            return self.partner_has_hiv
        if target is Target.YOUNG_WOMEN:
            members = (self.sex == FEMALE) & (self.age >= ADULT_FROM) & (self.age < YOUNG_UNTIL)
        else:
            members = self.has(_TRAITS[target])
        if target is Target.CLIENTS:
            members &= self.age < ACTIVE_UNTIL
        return np.asarray(members + (self.pregnant if target is Target.PREGNANT_WOMEN else 0.0))
