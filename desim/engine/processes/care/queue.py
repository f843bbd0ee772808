"""The way to ART: diagnosis, return after dropping out, and who is next in line."""

from collections.abc import Callable

from desim.engine.events import Event
from desim.engine.people import Countdown, Person, Stage
from desim.engine.randomness import Stream, purpose, uniform
from desim.engine.thresholds import Thresholds
from desim.engine.waiting_list import WaitingList
from desim.engine.world import World

_REACH, _ANTENATAL = purpose("in reach"), purpose("antenatal")
_PREGNANT, _JUST_TESTED = max(Stage) + 1, max(Stage) + 2
_ELIGIBLE_FROM: dict[int | str, Stage] = {"any": Stage.EARLY, 350: Stage.ADVANCED, 200: Stage.LATE}
REFERRED: Event[Person] = Event("was brought into care by a test")


class FirstComeFirstServed:
    """Everyone is known to have HIV from the day of infection, and waits their turn."""

    def __init__(self, world: World, on_change: Callable[[], None]) -> None:
        self.world = world
        self.on_change = on_change
        self.waiting = WaitingList()

    def catch(self, person: Person) -> None:
        self.leave_care(person)
        self.on_change()

    def wait_in_care(self, person: Person) -> None:
        self.waiting.join(person, 0, self.world.clock.now)

    def leave_care(self, person: Person) -> None:
        self.wait_in_care(person)

    def leave(self, person: Person) -> None:
        self.waiting.leave(person)

    def call_next(self) -> Person | None:
        return self.waiting.call_next()


class SickestFirst(FirstComeFirstServed):
    """Places go to those just tested, to pregnant women, and then to the sickest in care.

    When places are left over, the programme goes out and finds those who would have come soonest.
    """

    def __init__(self, world: World, on_change: Callable[[], None]) -> None:
        super().__init__(world, on_change)
        self.absent = Thresholds(world, "seeking care", self.come_to_clinic)
        self.to_be_found: WaitingList | None = None
        """Drawn up each year when it is first needed."""
        self.testing_rate = world.parameters.care.testing_rate.at(world.year)
        self.in_antenatal_care: set[Person] = set()
        self.just_tested: set[Person] = set()

    def count(self) -> None:
        infections = [countdown.person.infection for countdown in self.absent.running()]
        unaware = sum(not infection.art_spells for infection in infections if infection)
        self.world.tally.stocks["diagnosed"] = len(self.world.infected) - unaware

    def in_reach(self, person: Person) -> bool:
        share = self.world.parameters.care.out_of_reach
        return not share or uniform(person.key, _REACH) >= share

    def leave_care(self, person: Person) -> None:
        """Someone is out of care, and comes to a clinic at a rate that illness raises."""
        care, infection = self.world.parameters.care, person.infection
        assert infection
        rate = care.return_rate if infection.art_spells else self.testing_rate
        if infection.stage is Stage.LATE:
            rate += care.symptom_rate
        countdown = self.absent.set_hazard(person, rate if self.in_reach(person) else 0.0)
        if self.to_be_found:
            self.look_for(countdown, self.to_be_found)

    def look_for(self, absence: Countdown, to_be_found: WaitingList) -> None:
        person = absence.person
        assert person.infection
        would_come = absence.hazard > 0 or not person.infection.art_spells
        if would_come and self.in_reach(person) and self.is_eligible(person):
            to_be_found.join(person, 0, absence.due)

    def retime_all(self) -> None:
        self.testing_rate = self.world.parameters.care.testing_rate.at(self.world.year)
        self.to_be_found = None
        for countdown in self.absent.running():
            self.leave_care(countdown.person)

    def end_absence(self, person: Person) -> None:
        self.absent.pause(person)
        if self.to_be_found:
            self.to_be_found.leave(person)

    def come_to_clinic(self, person: Person, _: Stream) -> None:
        self.wait_in_care(person)
        self.on_change()

    def wait_in_care(self, person: Person) -> None:
        assert person.infection
        self.end_absence(person)
        urgency = _PREGNANT if person in self.in_antenatal_care else int(person.infection.stage)
        if person in self.just_tested:
            urgency = _JUST_TESTED
        if self.is_eligible(person):
            self.waiting.join(person, -urgency, self.world.clock.now)

    def is_eligible(self, person: Person) -> bool:
        assert person.infection
        return person.infection.stage >= _ELIGIBLE_FROM[self.world.parameters.care.cd4_below]

    def worsen(self, person: Person) -> None:
        if self.absent.is_running(person):
            self.leave_care(person)
        elif person.infection and not person.infection.on_art:
            self.wait_in_care(person)
        self.on_change()

    def antenatal_visit(self, woman: Person) -> None:
        world = self.world
        if not woman.infection or woman.infection.on_art:
            return
        tested = world.parameters.mothers.first_in_line.at(world.year)
        if self.in_reach(woman) and uniform(woman.key, _ANTENATAL + world.year) < tested:
            self.in_antenatal_care.add(woman)
            world.clock.call_after(world.parameters.births.pregnancy_years, self.give_birth, woman)
            self.wait_in_care(woman)
            self.on_change()

    def refer(self, person: Person) -> None:
        if self.in_reach(person):
            self.just_tested.add(person)
            self.wait_in_care(person)
            self.world.events.announce(REFERRED, person)
            self.on_change()

    def give_birth(self, woman: Person) -> None:
        if woman in self.in_antenatal_care:
            self.in_antenatal_care.remove(woman)
            self.wait_in_care(woman)

    def leave(self, person: Person) -> None:
        super().leave(person)
        self.end_absence(person)
        self.in_antenatal_care.discard(person)
        self.just_tested.discard(person)

    def call_next(self) -> Person | None:
        if person := super().call_next() or self.find_next():
            self.leave(person)
        return person

    def find_next(self) -> Person | None:
        if self.to_be_found is None:
            self.to_be_found = to_be_found = WaitingList()
            for absence in self.absent.running():
                self.look_for(absence, to_be_found)
        return self.to_be_found.call_next()


def queue_of(world: World, on_change: Callable[[], None]) -> FirstComeFirstServed:
    staged = world.parameters.model.course == "stages"
    return (SickestFirst if staged else FirstComeFirstServed)(world, on_change)
