"""Whether a plan fits in this machine's memory, and on how many processes."""

from desim.compiled import why_interpreted
from desim.errors import InputError
from desim.study.plan.plan import Plan
from desim.study.plan.sizing import CAN_SHARE, growth
from desim.study.run import machine

_FOR_EACH_PERSON, _FOR_A_PROCESS = 2500 if why_interpreted() else 1500, 100e6
_FOR_A_YEARS_TABLES, _FOR_AN_INFECTION = 15e3, 700


def check_results_fit(plan: Plan) -> float:
    """Returns the bytes that are left for simulating."""
    alive = growth(plan.baseline, plan.parameters[0].start_year, plan.until)
    curve = plan.baseline.curve
    # Over a whole run, the people infected in a year are about 1/25 of the peak prevalence.
    highest = max(map(curve.adult_prevalence, range(1980, 2030))) if curve else 0.7
    infections = plan.people * sum(alive) * highest / 25
    each = len(alive) * _FOR_A_YEARS_TABLES + infections * _FOR_AN_INFECTION
    needed, free = each * plan.replicates * len(plan.scenarios), machine.free_memory()
    if needed > free:
        raise _too_much("The results", needed, free, "--replicates or --people")
    return free - needed


def jobs_that_fit(plan: Plan, jobs: int, asked_for: bool) -> int:
    """Fewer than all the cores if need be, but never fewer than the user asked for."""
    free = check_results_fit(plan)
    most_alive = plan.people * max(growth(plan.baseline, plan.parameters[0].start_year, plan.until))
    copies = 2 if CAN_SHARE and len(plan.scenarios) > 1 else 1
    each = copies * most_alive * _FOR_EACH_PERSON + _FOR_A_PROCESS
    if each > free:
        raise _too_much(f"A replicate of {plan.people:,} people", each, free, "--people")
    if asked_for and each * jobs > free:
        raise _too_much(f"{jobs} replicates at once", each * jobs, free, "--jobs")
    return min(jobs, int(free // each))


def _too_much(what: str, needed: float, free: float, cure: str) -> InputError:
    return InputError(
        f"{what} would need about {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB "
        f"are free. Use fewer {cure}."
    )
