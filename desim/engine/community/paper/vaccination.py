"""The discovery of a vaccine, and of a second against the resistant strain; their roll-out."""

from math import inf

from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core import events
from desim.engine.core.randomness import purpose, uniform
from desim.engine.prevention.roll_out import RollOut
from desim.engine.prevention.vaccine import discovery_dates
from desim.parameters.schema.values import Schedule
from desim.parameters.sections.vaccine import Vaccine

_TURN, _TAKE = purpose("vaccine turn"), purpose("vaccine take")
_ROUNDING = 1e-9


def rank_of(person: Member) -> float:
    """Return someone's lifelong place, from 0 to 1, in the order of vaccination."""
    return uniform(person.key, _TURN)


def risk_left_by(vaccine: Vaccine, person: Member, years_since: float) -> float:
    """Return the share of someone's risk that is left, some years after vaccination."""
    half_lives = years_since / vaccine.half_life if vaccine.half_life else 0
    protection = vaccine.efficacy * 0.5**half_lives
    if vaccine.leaky:
        return 1 - protection
    return 0.0 if uniform(person.key, _TAKE) < protection else 1.0


class Vaccination:
    """The paper's vaccination, person by person, with a campaign for each vaccine."""

    def __init__(self, world: Community) -> None:
        self.world = world
        self.campaigns: list[Campaign] = []
        self.money_left = 0.0
        world.on(events.YEAR_BEGAN, self.plan_year)
        world.on(events.ARRIVED, self.invite)
        world.on(events.CAME_OF_AGE, self.invite)
        world.on(events.LEFT, self.forget)
        world.on(events.YEAR_ENDED, self.count)
        world.personal_protections.append(self.risk_left)

    def plan_year(self, _: int) -> None:
        """Start a campaign for any vaccine that is found this year, and renew the budget."""
        world = self.world
        dates = discovery_dates(world.parameters.vaccine, world.key)
        for date in dates[len(self.campaigns) :]:
            if date < world.year + 1:
                self.campaigns.append(Campaign(self, date, against_resistant=bool(self.campaigns)))
                world.vaccine_exists = True
        self.money_left = world.budget_for("vaccine")
        for campaign in self.campaigns:
            campaign.plan_year()

    def invite(self, person: Member) -> None:
        """Invite a newcomer or a new adult to every campaign."""
        for campaign in self.campaigns:
            campaign.invite(person)

    def forget(self, person: Member) -> None:
        """Drop the records of someone who has died."""
        for campaign in self.campaigns:
            campaign.vaccinated.pop(person, None)

    def risk_left(self, person: Member, source: Member) -> float:
        """Return the share of someone's risk from a source that all their vaccines leave."""
        left = 1.0
        for campaign in self.campaigns:
            left *= campaign.risk_left(person, source)
        return left

    def pay_for_a_course(self) -> bool:
        """Buy one course, and return whether there was money for it."""
        price = self.world.parameters.vaccine.price
        if price > self.money_left:
            return False
        self.money_left -= price
        self.world.buy("vaccine", 1, price)
        return True

    def count(self, _: int) -> None:
        """Enter the living who have had any vaccine in the year's books."""
        vaccinated = {person for campaign in self.campaigns for person in campaign.vaccinated}
        self.world.stocks["vaccinated"] = len(vaccinated)


class Campaign:
    """One vaccine's campaign, which vaccinates each person as coverage passes their rank."""

    def __init__(self, programme: Vaccination, discovered: float, against_resistant: bool) -> None:
        self.world = world = programme.world
        self.programme = programme
        self.discovered = discovered
        self.against_resistant = against_resistant
        self.vaccinated: dict[Member, float] = {}
        self.turned_away: dict[Member, None] = {}
        vaccine = world.parameters.vaccine
        self.roll_out = RollOut.reaching(vaccine.after_one_year, vaccine.after_ten_years)
        self.rolls_out = not isinstance(vaccine.coverage, Schedule)
        for person in world.people.values():
            self.invite(person)

    def turn_of(self, person: Member) -> float:
        """Return the time at which the roll-out comes to someone."""
        vaccine = self.world.parameters.vaccine
        ceiling = vaccine.adult_ceiling if person.adult else vaccine.child_ceiling
        rank = rank_of(person)
        if rank >= ceiling:
            return inf
        return self.discovered + max(self.roll_out.years_to_reach(rank / ceiling), 0)

    def invite(self, person: Member) -> None:
        """Schedule someone's turn in the roll-out."""
        if self.rolls_out and person not in self.vaccinated:
            clock = self.world.clock
            clock.call_after(max(self.turn_of(person) - clock.now, 0), self.take_turn, person)

    def take_turn(self, person: Member) -> None:
        """Vaccinate someone whose turn has come, or turn them away until there is money."""
        # Someone invited as a child may since have come under the adults' ceiling.
        if person.alive and person not in self.vaccinated:
            now = self.world.clock.now
            if self.turn_of(person) <= now + _ROUNDING and not self.vaccinate(person):
                self.turned_away[person] = None

    def vaccinate(self, person: Member) -> bool:
        """Vaccinate someone if there is money, and return whether they now are vaccinated."""
        if self.programme.pay_for_a_course():
            self.vaccinated[person] = self.world.clock.now
        return person in self.vaccinated

    def plan_year(self) -> None:
        """Call back those who were turned away, and schedule the year's set coverage."""
        waiting, self.turned_away = self.turned_away, {}
        for person in waiting:
            self.take_turn(person)
        clock, coverage = self.world.clock, self.world.parameters.vaccine.coverage
        if isinstance(coverage, Schedule) and (share := coverage.at(self.world.year)):
            clock.call_after(self.discovered - clock.now, self.reach_coverage, share)

    def reach_coverage(self, share: float) -> None:
        """Vaccinate the adults under 50 whose rank is below a share."""
        now = self.world.clock.now
        for person in self.world.people.values():
            is_due = person not in self.vaccinated and person.adult and now - person.born < 50
            if is_due and rank_of(person) < share:
                self.vaccinate(person)

    def risk_left(self, person: Member, source: Member) -> float:
        """Return the share of someone's risk from a source's strain that this vaccine leaves."""
        assert source.infection
        vaccine, since = self.world.parameters.vaccine, self.vaccinated.get(person)
        matches = source.infection.resistant == self.against_resistant
        if since is None or not (
            matches or (vaccine.stops_resistant and not self.against_resistant)
        ):
            return 1.0
        return risk_left_by(vaccine, person, self.world.clock.now - since)
