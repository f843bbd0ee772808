"""How many patients a budget pays for, after the routine tests that find them."""

from math import inf, log

from desim.engine.world import World

_MOST_FOR_TESTS = 0.25
"""Of a budget that is short, routine tests take no more than this."""


class ArtBudget:
    def __init__(self, world: World) -> None:
        self.world = world
        self.year, self.coverage_at_first = 0, 0.0
        self.last_tests, self.last_diagnoses = 0.0, 0.0
        """Last year's spending on all routine tests, and on the positive ones."""
        self.held_back_by = ""
        self.further = 0.0

    def price_each(self, on_art: float) -> float:
        world, parameters = self.world, self.world.parameters
        second_line = min(world.tally.stocks["on_second_line"] / (on_art or inf), 1)
        extra = second_line * parameters.resistance.second_line_price
        return parameters.art.price_in(world.year) + extra

    def coverage(self, on_art: float, with_hiv: float, until: float) -> float:
        """What to aim for by then: as far as the money goes, or as the programme can grow."""
        world, budget, with_hiv = self.world, self.world.parameters.budget, with_hiv or 1
        if self.year != world.year:
            self.year, self.coverage_at_first = world.year, on_art / with_hiv
        money = world.budget_for("art")
        money -= min(self.last_tests, _MOST_FOR_TESTS * money)
        limits = {
            "": money / self.price_each(on_art) / with_hiv,
            "unspent_growing": self.coverage_at_first
            + budget.most_art_growth * (until - self.year),
            "unspent_covered": max(
                budget.most_coverage, world.parameters.art.coverage.at(world.date)
            ),
        }
        limit = min(limits, key=limits.__getitem__)
        self.held_back_by = limit or self.held_back_by
        return limits[limit]

    def further_coverage(
        self, usual: float, on_art: float, with_hiv: float, more_tests: float, years: float
    ) -> float:
        """What `art.budget` adds to the usual coverage, after the further tests that it needs."""
        world, limits = self.world, self.world.parameters.budget
        money = world.parameters.art.budget.at(world.date) / world.tally.outcome.scale
        for_tests = min(max(more_tests, 0) * world.parameters.care.test_price, money / 2)
        for_all = self.price_each(on_art) * with_hiv or inf
        bounds = {
            "": (money - for_tests) / for_all,
            "unspent_growing": self.further + limits.most_art_growth * years,
            "unspent_covered": max(limits.most_coverage - usual, 0),
        }
        reason = min(bounds, key=bounds.__getitem__)
        self.further = bounds[reason]
        if reason:
            spent = for_tests + (self.further * for_all if self.further and with_hiv else 0)
            world.tally.flows[reason] += (money - spent) * years
        return self.further

    def most_testing(self, usual_tests: float) -> float:
        """The highest multiplier of testing, as a logarithm."""
        cost = usual_tests * self.world.parameters.care.test_price
        return log(max(_MOST_FOR_TESTS * self.world.budget_for("art") / (cost or 1e-9), 1e-9))

    def most_patients(self, on_art: float, patient_years: float, negative_tests: float) -> float:
        """No more than the rest of this year's money pays for, or than next year's would."""
        world, each = self.world, self.price_each(on_art)
        money, years_left = world.budget_for("art"), world.year + 1 - world.clock.now
        tests = negative_tests * world.parameters.care.test_price + self.last_diagnoses
        spent = world.tally.flows["routine_tests_cost"] + each * (
            patient_years - on_art * years_left
        )
        return max(min(money, (money - spent) / years_left) - tests, 0) / each

    def close_year(self) -> None:
        world, flows = self.world, self.world.tally.flows
        self.last_tests = flows["routine_tests_cost"]
        self.last_diagnoses = flows["new_diagnoses"] * world.parameters.care.diagnosis_price
        if self.held_back_by:
            spent = flows["art_cost"] + flows["second_line_cost"] + self.last_tests
            flows[self.held_back_by] += max(world.budget_for("art") - spent, 0)
        self.held_back_by = ""
