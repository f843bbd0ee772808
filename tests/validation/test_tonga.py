"""The paper's own country, against a weekly-step reading of the same rules (200 runs, medians)."""

import pytest

import desim

pytestmark = pytest.mark.slow
WEEKLY_STEPS = {2015: 0.74, 2025: 0.77, 2055: 0.83}


def test_tonga_agrees_with_the_weekly_step_figures():
    details = desim.run("Tonga", model="paper", replicates=40).details
    infected = (details.adults_with_hiv / details.adults).groupby(details.year)
    for year, expected in WEEKLY_STEPS.items():
        assert infected.median()[year] == pytest.approx(expected, abs=0.08)
    assert infected.median()[2008] > 0.5
    runs = details.assign(share=details.adults_with_hiv / details.adults)
    runs = runs.pivot(index="replicate", columns="year", values="share")
    assert ((runs[2008] < 0.01) & (runs[2055] > 0.5)).any(), "some runs smoulder first"
