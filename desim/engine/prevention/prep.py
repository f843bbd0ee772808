"""PrEP, by mouth or by injection, which lowers the risk from sex and from needles."""

import numpy as np

from desim.countries.demography import Floats
from desim.engine.core.clock import Step
from desim.engine.core.events import STEP_BEGAN
from desim.engine.core.person import Contact, Trait
from desim.engine.core.profile import Flags, Profile
from desim.engine.core.randomness import purpose, uniforms
from desim.engine.core.world import World
from desim.engine.prevention.reach import Reach
from desim.parameters.sections.interruption import Service
from desim.parameters.sections.programme import Audience

_RANK = purpose("PrEP")


def _is_at_risk(people: Profile, group: Audience) -> Flags:
    at_risk = people.has(Trait.ACTIVE | Trait.INJECTS) & ~people.has(Trait.WITH_HIV)
    return at_risk & people.is_of_age(group)


class Prep:
    """Both kinds of PrEP, and today's use. Nobody has both kinds while others have neither."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.injected = Reach(world, "long_acting_prep", _is_at_risk, Service.PREP)
        self.oral = Reach(world, "prep", _is_at_risk, Service.PREP)
        self.in_use = 0.0
        self.at_higher_risk: dict[Reach, float] = {}
        """The share of each one's eligible people who are."""
        world.on(STEP_BEGAN, self.plan)
        world.protections.append(self.risk_left)

    def plan(self, step: Step) -> None:
        """Set the coverage of each kind in a step."""
        world = self.world
        self.in_use = step.mean(world.parameters.prep.in_use) * (
            1 - world.share_without(Service.PREP)
        )
        for reach in (self.injected, self.oral):
            reach.plan()
            if reach.coverage:
                everyone = world.everyone()
                eligible = everyone.weight * reach.eligible(everyone)
                higher = eligible @ everyone.has(Trait.HIGHER_RISK)
                self.at_higher_risk[reach] = float(higher / (eligible.sum() or 1))

    def shares_on(self, people: Profile) -> tuple[Floats, Floats]:
        """Return the shares of each entry who have PrEP by injection, and by mouth."""
        same_group = self.oral.programme.group == self.injected.programme.group
        taken = self.injected.coverage * same_group
        both = max(min(taken + self.oral.coverage, 1), self.oral.coverage)
        injected = self._by_risk(self.injected, self.injected.coverage, people)
        oral = self._by_risk(self.oral, both, people)
        oral -= self._by_risk(self.oral, both - self.oral.coverage, people)
        if people.key is None:
            return injected, oral
        # Each individual is given a new rank after a spell; oral PrEP takes the ranks in reverse.
        years, now = self.world.parameters.prep.years_in_use, self.world.clock.now
        spells = (now / years + uniforms(people.key, _RANK)).astype(np.int64) if years else 0
        ranks = uniforms(people.key, _RANK + 1 + spells)
        return (ranks < injected).astype(float), (1 - ranks <= oral).astype(float)

    def _by_risk(self, reach: Reach, coverage: float, people: Profile) -> Floats:
        """Return each entry's coverage, where those at higher risk are the likelier to have it."""
        if not reach.coverage:
            return np.zeros(len(people.age))
        times, higher = self.world.parameters.prep.higher_risk_first, self.at_higher_risk[reach]
        of_higher = min(times * coverage / (1 + (times - 1) * higher), 1)
        of_others = (coverage - higher * of_higher) / max(1 - higher, 1e-9)
        shares = np.where(people.has(Trait.HIGHER_RISK), of_higher, of_others)
        return shares * reach.eligible(people)

    def risk_left(self, people: Profile, contact: Contact) -> Floats | None:
        """Return what is left of people's risk."""
        if contact is Contact.MOTHER:
            return None
        parameters, users = self.world.parameters, people.has(Trait.SELLS_SEX | Trait.BETWEEN_MEN)
        today = self.in_use * parameters.prep.present_efficacy * users
        if not (self.oral.coverage or self.injected.coverage):
            return 1 - today if self.in_use else None
        injected, oral = self.shares_on(people)
        both = (injected + oral - 1).clip(0)
        by_mouth, by_injection = parameters.prep.efficacy, parameters.long_acting_prep.efficacy
        new = injected * by_injection + oral * by_mouth - both * by_mouth * by_injection
        # Today's users are among those whom the new programmes have not protected.
        return np.asarray((1 - new) * (1 - today))
