"""The discovery of a vaccine, and of a second against the resistant strain; their roll-out."""

from math import pow

from desim.engine.people import Person, Route
from desim.engine.randomness import Stream, purpose, uniform
from desim.engine.reach import belongs, is_of_age
from desim.engine.rules.roll_out import RollOut
from desim.engine.world import World
from desim.parameters.vaccine import Vaccine
from desim.parameters.values import Schedule

_DISCOVERY, _TURN, _TAKE = purpose("discovery"), purpose("vaccine turn"), purpose("vaccine take")
_ROUNDING = 1e-9


def rank_of(person: Person) -> float:
    return uniform(person.key, _TURN)


def discovery_dates(vaccine: Vaccine, replicate_key: int) -> list[float]:
    """When each vaccine is found. Random dates are the same in all of a replicate's scenarios."""
    if vaccine.year is None:
        return []
    stream = Stream(replicate_key, _DISCOVERY)
    random_date = stream.within(vaccine.random_years)
    first = random_date if vaccine.year == "random" else vaccine.year
    return [first, first + stream.within(vaccine.second_after)] if vaccine.second_after else [first]


def risk_left_by(vaccine: Vaccine, person: Person, years_since: float) -> float:
    half_lives = years_since / vaccine.half_life if vaccine.half_life else 0
    protection = vaccine.efficacy * pow(0.5, half_lives)
    if vaccine.leaky:
        return 1 - protection
    return 0.0 if uniform(person.key, _TAKE) < protection else 1.0


class Vaccination:
    """The paper's, person by person."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.campaigns: list[Campaign] = []
        self.money_left = 0.0

    def plan_year(self) -> None:
        world = self.world
        dates = discovery_dates(world.parameters.vaccine, world.key)
        for date in dates[len(self.campaigns) :]:
            if date < world.year + 1:
                self.campaigns.append(Campaign(self, date, against_resistant=bool(self.campaigns)))
                world.vaccine_exists = True
        self.money_left = world.budget_for("vaccine")
        for campaign in self.campaigns:
            campaign.plan_year()

    def follow_coverage(self) -> None:
        for campaign in self.campaigns:
            campaign.follow_coverage()

    def invite(self, person: Person) -> None:
        for campaign in self.campaigns:
            campaign.invite(person)

    def forget(self, person: Person) -> None:
        for campaign in self.campaigns:
            campaign.vaccinated.pop(person, None)

    def risk_left(self, person: Person, source: Person, _: Route) -> float:
        left = 1.0
        for campaign in self.campaigns:
            left *= campaign.risk_left(person, source)
        return left

    def pay_for_a_course(self) -> bool:
        price = self.world.parameters.vaccine.price
        if price > self.money_left:
            return False
        self.money_left -= price
        self.world.tally.buy("vaccine", 1, price)
        return True

    def count(self) -> None:
        vaccinated = {person for campaign in self.campaigns for person in campaign.vaccinated}
        self.world.tally.stocks["vaccinated"] = len(vaccinated)


class Campaign:
    """Each person has a rank, and is vaccinated when coverage rises past it."""

    def __init__(self, programme: Vaccination, discovered: float, against_resistant: bool) -> None:
        self.world = world = programme.world
        self.programme = programme
        self.discovered = discovered
        self.against_resistant = against_resistant
        self.vaccinated: dict[Person, float] = {}
        self.turned_away: dict[Person, None] = {}
        vaccine = world.parameters.vaccine
        self.roll_out = RollOut.reaching(vaccine.after_one_year, vaccine.after_ten_years)
        self.rolls_out = not isinstance(vaccine.coverage, Schedule)
        for person in world.people.values():
            self.invite(person)

    def turn_of(self, person: Person) -> float:
        """When the roll-out comes to someone."""
        vaccine = self.world.parameters.vaccine
        ceiling = vaccine.adult_ceiling if person.adult else vaccine.child_ceiling
        rank = rank_of(person)
        if rank >= ceiling:
            return float("inf")
        return self.discovered + max(self.roll_out.years_to_reach(rank / ceiling), 0)

    def invite(self, person: Person) -> None:
        if self.rolls_out and person not in self.vaccinated:
            clock = self.world.clock
            clock.call_after(max(self.turn_of(person) - clock.now, 0), self.take_turn, person)

    def take_turn(self, person: Person) -> None:
        # Someone invited as a child may since have come under the adults' ceiling.
        if person.alive and person not in self.vaccinated:
            now = self.world.clock.now
            if self.turn_of(person) <= now + _ROUNDING and not self.vaccinate(person):
                self.turned_away[person] = None

    def vaccinate(self, person: Person) -> bool:
        now, group = self.world.clock.now, self.world.parameters.vaccine.group
        if belongs(person, group, now) and self.programme.pay_for_a_course():
            self.vaccinated[person] = now
        return person in self.vaccinated

    def plan_year(self) -> None:
        """Those who found no money, or were not in the group, come again."""
        waiting, self.turned_away = self.turned_away, {}
        for person in waiting:
            self.take_turn(person)
        self.follow_coverage()

    def follow_coverage(self) -> None:
        clock, coverage = self.world.clock, self.world.parameters.vaccine.coverage
        if isinstance(coverage, Schedule) and (share := coverage.at(self.world.date)):
            clock.call_after(self.discovered - clock.now, self.reach_coverage, share)

    def reach_coverage(self, share: float) -> None:
        now = self.world.clock.now
        for person in self.world.people.values():
            is_due = person not in self.vaccinated and is_of_age(
                person, self.world.parameters.vaccine.group, now
            )
            if is_due and rank_of(person) < share:
                self.vaccinate(person)

    def risk_left(self, person: Person, source: Person) -> float:
        assert source.infection
        vaccine, since = self.world.parameters.vaccine, self.vaccinated.get(person)
        matches = source.infection.resistant == self.against_resistant
        if since is None or not (
            matches or (vaccine.stops_resistant and not self.against_resistant)
        ):
            return 1.0
        return risk_left_by(vaccine, person, self.world.clock.now - since)
