"""How many patients a budget pays for, after the routine tests that find them."""

from math import inf

from desim.calibration.rates import STEP, Stage
from desim.engine.core.events import YEAR_ENDED
from desim.engine.core.world import World

_GROWING, _COVERED = "unspent_growing", "unspent_covered"


class ArtBudget:
    """The money for ART: all of it from `art.by_budget_from`, or `art.budget` on top of today's."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.held_back_by = ""
        """The column for the money that this year's limit left unspent, if there was one."""
        self.further = 0.0
        """The coverage that `art.budget` has added so far."""
        self.reached = 0.0
        """The coverage that the last step's money aimed for."""
        self.cost_of_diagnoses, self.diagnosed_so_far, self.afforded = 0.0, 0.0, 1.0
        """The last step's cost a year, this year's people, and the last step's share of tests."""
        world.on(YEAR_ENDED, self.close_year)

    def price_each(self) -> float:
        """Return the mean yearly cost of a patient, with second-line drugs."""
        world, roster = self.world, self.world.roster
        patients = roster.weight * (roster.stage >= Stage.FIRST_YEAR)
        second_line = float(patients @ roster.second_line / (patients.sum() or inf))
        extra = second_line * world.parameters.resistance.second_line_price
        return world.parameters.art.price_in(world.year) + extra

    def afford_tests(self, negative_tests: float) -> float:
        """Set and return the share of a step's routine tests that their money pays for."""
        world, care = self.world, self.world.parameters.care
        self._count_diagnoses()
        wanted = negative_tests * care.test_price + self.cost_of_diagnoses / max(self.afforded, 0.1)
        money = world.parameters.budget.most_for_tests * world.budget_for("art")
        self.afforded = money / wanted if money < wanted else 1.0
        return self.afforded

    def _count_diagnoses(self) -> None:
        if self.world.clock.now > self.world.year:
            new = self.world.flows["new_diagnoses"] - self.diagnosed_so_far
            self.cost_of_diagnoses = new * self.world.parameters.care.diagnosis_price / STEP
        self.diagnosed_so_far = self.world.flows["new_diagnoses"]

    def coverage(self, now: float, with_hiv: float, negative_tests: float) -> float:
        """Return the coverage to reach in a step: as far as the money goes, or ART can grow."""
        world, budget = self.world, self.world.parameters.budget
        tests = self.afforded * negative_tests * world.parameters.care.test_price
        money = max(world.budget_for("art") - tests - self.cost_of_diagnoses, 0)
        # Growth is from the last aim where that was nearly met, lest rounding add up to a lag.
        start = self.reached if abs(self.reached - now) < budget.most_art_growth / 2 else now
        limits = {
            "": money / self.price_each() / (with_hiv or 1),
            _GROWING: start + budget.most_art_growth * STEP,
            _COVERED: max(budget.most_coverage, world.step.mean(world.parameters.art.coverage)),
        }
        limit = min(limits, key=limits.__getitem__)
        self.held_back_by, self.reached = limit or self.held_back_by, limits[limit]
        return self.reached

    def further_coverage(self, usual: float, with_hiv: float, more_tests: float) -> float:
        """Return what `art.budget` adds to the usual coverage, after the tests that it needs."""
        world, limits = self.world, self.world.parameters.budget
        money = world.step.mean(world.parameters.art.budget) / world.outcome.scale
        for_tests = min(max(more_tests, 0) * world.parameters.care.test_price, money / 2)
        for_all = self.price_each() * with_hiv
        bounds = {
            "": (money - for_tests) / (for_all or inf),
            _GROWING: self.further + limits.most_art_growth * STEP,
            _COVERED: max(limits.most_coverage - usual, 0),
        }
        reason = min(bounds, key=bounds.__getitem__)
        self.further = bounds[reason]
        if reason:
            world.flows[reason] += (money - for_tests - self.further * for_all) * STEP
        return self.further

    def close_year(self, _: int) -> None:
        """Enter what a budget left unspent, under its reason."""
        world, flows = self.world, self.world.flows
        self._count_diagnoses()
        if self.held_back_by:
            spent = flows["art_cost"] + flows["second_line_cost"] + flows["routine_tests_cost"]
            flows[self.held_back_by] += max(world.budget_for("art") - spent, 0)
        self.held_back_by = ""
