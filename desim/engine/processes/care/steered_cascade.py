"""Steering the cascade's rates, twice a year, for women, men and children.

A baseline is steered to the published shares diagnosed and on ART. After the data, its testing goes
on at its recent level and its coverage is held. A scenario replays its baseline's multipliers, so
that a change in a rate has its effect, unless it sets a share itself or has a budget.
"""

from dataclasses import replace
from math import exp, inf, log

from desim.countries import cascade
from desim.engine.people import Person
from desim.engine.processes.care.art_budget import ArtBudget
from desim.engine.processes.care.cascade import Cascade
from desim.engine.randomness import purpose, uniform
from desim.engine.rules.care_steering import (
    Turn,
    acts_above,
    multiplier_for,
    number_at,
    shares_by_group,
    stays_above,
)
from desim.engine.rules.likeness import evenly_mixed
from desim.engine.steering import CareSteering, CareTargets
from desim.engine.world import World
from desim.parameters.interruption import Service
from desim.parameters.values import Schedule

_ROUNDING, _STOPPING = purpose("rounding of care"), purpose("stopping in a cut")
_GROUPS = range(len(cascade.GROUPS))
_A_CUT = 0.03
"""A fall in coverage of more than this stops patients' ART at once."""
_LEAST_AWARE, _AWARE_WHEN_RAISED = 0.05, 0.25
"""Of those not on ART, testing finds at least this share: always, and where coverage is raised."""
_WAITING = 1.08
"""When money is short, more come than it pays for, so that whoever leaves is soon replaced."""
_MEMORY, _MOST_TESTING, _MOST_TESTS_A_YEAR = 0.9, 8.0, 1.5


class SteeredCascade(Cascade):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.pattern = cascade.art_by_group(world.country)
        self.last_year = cascade.last_year(world.country)
        self.rounding = [uniform(world.key, _ROUNDING + group) for group in _GROUPS]
        self.budget = ArtBudget(world)
        self.sets_coverage = {"baseline": False, "scenario": False}
        """Whether it has left the coverage that it replays; it then steers for good."""
        self.groups: list[list[Person]] = []
        self.people: list[float] = []
        self.since = self.until = 0.0

    def begin_year(self) -> None:
        world = self.world
        world.clock.call_at(world.year + 0.5, SteeredCascade.steer_at_mid_year, self)
        self.steer()

    def steer_at_mid_year(self) -> None:
        if self.world.date != (mid_year := self.world.year + 0.5):  # or it has just been done
            self.steer_from(mid_year)

    def steer(self) -> None:
        self.steer_from(self.world.date)

    def steer_from(self, now: float) -> None:
        world, self.since = self.world, now
        self.until = min(world.year + (0.5 if now < world.year + 0.5 else 1), world.period_ends)
        self.read_rates()
        self.interrupt_or_resume()
        record = world.followed.care if world.followed else {}
        followed = [each for each in record.get(world.year, []) if each.time <= now]
        world.care = self.decide(followed[-1] if followed else None)
        if world.leads:
            world.steering.care.setdefault(world.year, []).append(world.care)
        self.pay_for_negative_tests()
        for person in world.infected.values():
            self.retime(person)

    def decide(self, followed: CareSteering | None) -> CareSteering:
        world, targets = self.world, self.targets()
        role = "baseline" if world.leads else "scenario"
        if followed and (targets[1:] != followed.targets[1:] or targets.fixed):
            self.sets_coverage[role] = True
        steers_art = followed is None or self.sets_coverage[role]
        further = world.parameters.art.budget.at(world.date)
        if followed and not steers_art and targets == followed.targets:
            if further:
                years = self.until - self.since
                world.tally.flows["unspent_covered"] += further * years / world.tally.outcome.scale
            return followed

        self.groups = [[] for _ in _GROUPS]
        for person in world.infected.values():
            self.groups[world.care_group(person)].append(person)
        self.people = [sum(person.weight for person in group) for group in self.groups]
        coverage = self.by_then(world.parameters.art.coverage)
        if world.parameters.art.is_by_budget(world.year):
            coverage = self.budget.coverage(self.on_art, sum(self.people), self.until)
        elif further:
            now, usual = (
                sum(map(self.negative_tests, each[:2])) / 2
                for each in (world.care.testing, world.care.usual_testing)
            )
            coverage += self.budget.further_coverage(
                coverage, self.on_art, sum(self.people), now - usual, self.until - self.since
            )
        steering = replace(world.care, time=self.since, targets=targets)
        steering = self.steer_testing(steering, followed, coverage)
        if followed:
            steering = replace(steering, failing=followed.failing, mothers=followed.mothers)
        else:
            steering = self.watch_patients(steering)
        if followed and not steers_art:
            return replace(steering, treating=followed.treating, on_art=followed.on_art)
        return self.steer_art(steering, coverage)

    def targets(self) -> CareTargets:
        parameters, date = self.world.parameters, self.world.date
        testing = parameters.testing
        tests = testing.coverage.at(date) or testing.budget.at(date)
        by_budget = parameters.art.is_by_budget(self.world.year)
        has_room = parameters.art.coverage.at(date) < parameters.budget.most_coverage
        by_budget |= has_room and parameters.art.budget.at(date) > 0
        return CareTargets(
            diagnosed=parameters.care.diagnosed_share.at(date),
            on_art=parameters.art.coverage.at(date),
            diagnosed_on_art=parameters.care.diagnosed_on_art.at(date),
            fixed=by_budget or (tests > 0 and not testing.adds_places),
        )

    def by_then(self, share: Schedule) -> float:
        """A year's share is for its end, unless it is a cut or begins in a later month."""
        year, goal = self.world.year, share.at(self.world.date)
        before = share.at(year - 1 / 12)
        gradual = self.world.parameters.art.rises_gradually and goal == share.at(year)
        if gradual and goal and goal > before - _A_CUT:
            return before + (goal - before) * (self.until - year)
        return goal

    def steer_testing(
        self, steering: CareSteering, followed: CareSteering | None, coverage: float
    ) -> CareSteering:
        world, care, art = self.world, self.world.parameters.care, self.world.parameters.art
        asked, in_data = self.by_then(care.diagnosed_share), world.year <= self.last_year
        usual_coverage = art.coverage.at(min(world.year, self.last_year))
        usual_diagnosed = care.diagnosed_share.at(min(world.year, self.last_year))
        least = _LEAST_AWARE * (coverage > 0)
        if coverage > usual_diagnosed:
            least = _AWARE_WHEN_RAISED
        elif coverage > usual_coverage:
            least = min(_aware(usual_diagnosed, usual_coverage), _AWARE_WHEN_RAISED)
        published = self.by_then(art.coverage) if in_data and not followed else usual_coverage
        aware = _aware(asked, min(published, asked))
        patterns = [
            shares_by_group(national, self.pattern, self.people)
            for national in (min(published, asked), coverage)
        ]
        change = steering.targets.diagnosed - followed.targets.diagnosed if followed else 0.0
        usuals, multipliers, tracking, history = [], [], [], []
        for group, people in enumerate(self.people):
            turns = [self.turn_to_be_diagnosed(person) for person in self.groups[group]]
            known = number_at(-1e9, turns)
            track = steering.diagnosed[group].seeing(known, people, self.since, world.unit)
            done, at_risk = steering.testing_so_far[group]

            def to_reach(on_art: float, aware: float) -> float:
                share = on_art + (1 - on_art) * aware - track.drift_until(self.until)  # noqa: B023
                return multiplier_for(share * people, turns, self.rounding[group])[0]  # noqa: B023

            if followed:
                usual = followed.usual_testing[group]
                if change:
                    usual = (max if change > 0 else min)(usual, to_reach(patterns[0][group], aware))
            elif in_data:
                usual = to_reach(patterns[0][group], aware)
                done = _MEMORY * done + min(exp(usual), _MOST_TESTING) * (people - known)
                at_risk = _MEMORY * at_risk + people - known
            else:
                usual = log(done / at_risk) if done and at_risk else 0.0
            multiplier = max(usual, to_reach(patterns[1][group], least)) if least else usual
            if art.is_by_budget(world.year):
                multiplier = min(multiplier, self.budget.most_testing(self.negative_tests(0.0)))
            usuals.append(usual)
            multipliers.append(multiplier)
            tracking.append(track.expecting(number_at(multiplier, turns), people, self.until))
            history.append((done, at_risk))
        return replace(
            steering,
            usual_testing=tuple(usuals),
            testing=tuple(multipliers),
            diagnosed=tuple(tracking),
            testing_so_far=tuple(history),
        )

    def turn_to_be_diagnosed(self, person: Person) -> Turn:
        assert person.infection
        if person.infection.diagnosed:
            return -inf, person.weight
        rate, power = self.rate_of_diagnosis(person, person.infection)
        exposure = rate * (self.until - self.world.clock.now)
        return acts_above(self.testing.left_for(person), exposure, power), person.weight

    def steer_art(self, steering: CareSteering, coverage: float) -> CareSteering:
        world, everyone = self.world, sum(self.people)
        tracks = [
            track.seeing(
                sum(p.weight for p in group if self.is_patient(p)), people, self.since, world.unit
            )
            for track, group, people in zip(steering.on_art, self.groups, self.people, strict=True)
        ]
        diagnosed = sum(
            (track.expected + track.drift_until(self.until)) * people
            for track, people in zip(steering.diagnosed, self.people, strict=True)
        )
        coverage = max(coverage, steering.targets.diagnosed_on_art * diagnosed / (everyone or 1))
        goal, self.most_patients = max(steering.targets.on_art, coverage), inf
        is_cut = not goal or goal < world.care.targets.on_art - _A_CUT
        if world.parameters.art.is_by_budget(world.year):
            tests = (
                self.negative_tests(steering.testing[0]) + self.negative_tests(steering.testing[1])
            ) / 2
            self.most_patients = self.budget.most_patients(self.on_art, self.patient_years, tests)
            goal, is_cut = min(coverage, self.most_patients / (everyone or 1)), False
            coverage = goal if self.budget.held_back_by else min(goal * _WAITING, 1)
            self.cut(list(self.patients), self.on_art - self.most_patients, rounding=0.0)
        multipliers = []
        for group, share in enumerate(shares_by_group(coverage, self.pattern, self.people)):
            members, people, rounding = self.groups[group], self.people[group], self.rounding[group]
            if is_cut:
                patients = [person for person in members if person in self.patients]
                self.cut(patients, sum(p.weight for p in patients) - share * people, rounding)
            turns = [self.turn_to_be_on_art(each, steering.testing[group]) for each in members]
            wanted = (share - tracks[group].drift_until(self.until)) * people
            multiplier, number = multiplier_for(wanted, turns, rounding)
            multipliers.append(multiplier if goal else -inf)
            tracks[group] = tracks[group].expecting(number, people, self.until)
        highest = max(steering.highest_coverage, goal)
        return replace(
            steering,
            treating=tuple(multipliers),
            on_art=tuple(tracks),
            highest_coverage=highest,
            access=goal / highest if goal < highest - _A_CUT or (not goal and highest) else 1.0,
        )

    def is_patient(self, person: Person) -> bool:
        """Those whose drugs are interrupted count, lest others be started in their place."""
        return person in self.patients or person in self.paused

    def turn_to_be_on_art(self, person: Person, testing: float) -> Turn:
        infection, years = person.infection, self.until - self.world.clock.now
        assert infection
        if person in self.paused:
            return -inf, person.weight
        if infection.on_art:
            exposure = self.rate_of_stopping(person, infection) * years
            left = self.stopping.left_for(person)
            return stays_above(left, exposure, self.dropout_power), person.weight
        if not infection.diagnosed:
            rate, power = self.rate_of_diagnosis(person, infection)
            years -= self.testing.left_for(person) / (rate * exp(power * testing) or 1e-12)
            if years <= 0:
                return inf, person.weight
        rate, power = self.rate_of_starting(person, infection)
        return acts_above(self.starting.left_for(person), rate * years, power), person.weight

    def cut(self, patients: list[Person], too_many: float, rounding: float) -> None:
        if too_many <= 0:
            return
        patients = evenly_mixed(patients, uniform(self.world.key, _STOPPING))
        if self.world.parameters.care.triage:
            patients.sort(key=lambda person: person.infection.cd4 if person.infection else 0)
        for person in patients:
            if too_many <= rounding * person.weight:
                break
            too_many -= person.weight
            self.withdraw(person)

    def watch_patients(self, steering: CareSteering) -> CareSteering:
        """What the yearly checks and antenatal care must allow for, to meet their own figures."""
        failing = sum(p.weight for p in self.patients if p.infection and p.infection.is_failing)
        young = [p for p in self.groups[0] if self.world.year - p.cohort < 40]
        treated = sum(person.weight for person in young if person in self.patients)
        return replace(
            steering,
            failing=(steering.failing + failing / (self.on_art or 1)) / 2,
            mothers=treated / (sum(person.weight for person in young) or 1),
        )

    def negative_tests(self, multiplier: float) -> float:
        """A year's, were everyone tested under one multiplier."""
        world = self.world
        rate = min(self.testing_rate * exp(multiplier), _MOST_TESTS_A_YEAR)
        return rate * world.parameters.care.others_testing * world.tally.adults_without_hiv

    def pay_for_negative_tests(self) -> None:
        world, (women, men, _) = self.world, self.world.care.testing
        tests = (self.negative_tests(women) + self.negative_tests(men)) / 2
        tests *= 1 - world.parameters.share_without(Service.TESTING, world.date)
        years = self.until - world.clock.now
        world.tally.buy("routine_tests", tests * years, world.parameters.care.test_price)

    def close_budget(self) -> None:
        self.budget.close_year()


def _aware(diagnosed: float, on_art: float) -> float:
    """The share diagnosed among those not on ART."""
    return max((diagnosed - on_art) / max(1 - on_art, 1e-9), _LEAST_AWARE * (on_art > 0))
