"""Condoms, used in a share of acts that depends on the kind of sex and on the year."""

import numpy as np

from desim.countries.demography import FEMALE, MALE, Floats
from desim.engine.core.clock import Step
from desim.engine.core.events import STEP_BEGAN
from desim.engine.core.person import Contact, Trait
from desim.engine.core.profile import ACTIVE_UNTIL, Profile
from desim.engine.core.world import World
from desim.engine.prevention.reach import Reach, is_sexually_active
from desim.parameters.sections.interruption import Service

_PARTNERS = {
    Contact.CASUAL: [(MALE, Trait.ACTIVE), (FEMALE, Trait.ACTIVE)],
    Contact.PAID: [(MALE, Trait.BUYS_SEX), (FEMALE, Trait.SELLS_SEX)],
    Contact.CASUAL_MEN: [(MALE, Trait.BETWEEN_MEN)] * 2,
}
"""For the contacts that a programme acts on: who the partners of a woman and of a man are."""


class Condoms:
    """Today's use of condoms, and a programme that raises it if either partner is reached."""

    def __init__(self, world: World) -> None:
        self.world, self.reach = world, Reach(world, "condoms", is_sexually_active, Service.CONDOMS)
        self.use: dict[Contact, float] = {}
        self.partners_reached: dict[Contact, Floats] = {}
        """By contact and sex: the share of likely partners whom the programme reaches."""
        world.on(STEP_BEGAN, self.plan)
        world.protections.append(self.risk_left)
        world.protections_of_others.append(self.risk_posed)

    def plan(self, step: Step) -> None:
        """Set the share of each kind of act that is protected in a step."""
        world, condoms = self.world, self.world.parameters.condoms
        self.reach.plan()
        steady, casual = step.mean(condoms.use_steady), step.mean(condoms.use_casual)
        between_men = max(casual, step.mean(condoms.use_between_men))
        use = steady, casual, step.mean(condoms.use_paid), steady, between_men
        supplied = 1 - world.share_without(Service.CONDOMS)
        self.use = {contact: share * supplied for contact, share in zip(Contact, use, strict=False)}
        if self.reach.coverage:
            everyone = world.everyone()
            reached = self.reach.reached(everyone)
            usual = everyone.weight * (everyone.age < ACTIVE_UNTIL)
            for contact, partners in _PARTNERS.items():
                weights = np.array(
                    [usual * (everyone.sex == s) * everyone.has(t) for s, t in partners]
                )
                self.partners_reached[contact] = weights @ reached / (weights.sum(axis=1) + 1e-30)

    def _further_cut(self, contact: Contact) -> float:
        """Return the share of the risk that is left which the programme takes away."""
        condoms, use = self.world.parameters.condoms, self.use[contact]
        left = 1 - condoms.efficacy * use
        return condoms.efficacy * (1 - use) * condoms.gap_closed / left if left else 0.0

    def risk_left(self, people: Profile, contact: Contact) -> Floats | None:
        """Return what is left of people's own risk."""
        if contact not in self.use:
            return None
        left = np.array(1 - self.world.parameters.condoms.efficacy * self.use[contact])
        if self.reach.coverage and contact in _PARTNERS:
            left = left * (1 - self._further_cut(contact) * self.reach.reached(people))
        return left

    def risk_posed(self, people: Profile, contact: Contact) -> Floats | None:
        """Return what is left of the risk to partners, of whom only the unreached gain by it."""
        if not (self.reach.coverage and contact in _PARTNERS):
            return None
        cut, partners = self._further_cut(contact), self.partners_reached[contact][people.sex]
        return 1 - cut * self.reach.reached(people) * (1 - partners) / (1 - cut * partners + 1e-30)
