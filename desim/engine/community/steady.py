"""Steady relationships: one at a time, and out of the pool while it lasts."""

from desim.engine.community.member import Member, PartnerSeeking, Partnership
from desim.engine.community.population import Community
from desim.engine.community.sexual import STEADY_PARTNER_CHANGED, SexualPartnering
from desim.engine.core.person import Route


class Steady(SexualPartnering):
    """The process that forms and ends steady partnerships."""

    def __init__(self, world: Community) -> None:
        super().__init__(world, Route.STEADY, world.parameters.steady)

    def seeking(self, person: Member) -> PartnerSeeking:
        """Return someone's habits in steady partnerships."""
        assert person.habits
        return person.habits.steady

    def takes_part(self, person: Member) -> bool:
        """Return whether someone is sexually active."""
        return person.habits is not None

    def count_partners(self, person: Member, change: int) -> None:
        """Update someone's steady partners. They are open to one only while they have none."""
        assert person.habits
        steady = person.habits.steady
        steady.partners += change
        steady.openness = steady.most_openness = 1.0 - steady.partners

    def acceptance(self, person: Member) -> float:
        """Return the chance of accepting an offer, which falls with age."""
        assert person.habits
        readiness = self.readiness[person.female][self.world.year - person.cohort]
        return person.habits.steady.acceptance * readiness

    def stays_in_pool_when_steady(self) -> bool:
        """Return false, since nobody has two steady partners."""
        return False

    def acts_offered(self, person: Member) -> float:
        """Return the steady partner's share of acts: `faithfulness` times a casual one's."""
        habits = person.habits
        assert habits
        casual_partners = habits.casual.partners if habits.casual else 0
        return self.acts_wanted(person) / (1 + casual_partners / habits.faithfulness)

    def count_pair(self, partnership: Partnership, change: int) -> None:
        """Count a partnership in or out, and announce the change for each living partner."""
        super().count_pair(partnership, change)
        for person in (partnership.seeker, partnership.other):
            if person.alive:
                self.world.announce(STEADY_PARTNER_CHANGED, person)
