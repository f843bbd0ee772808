"""The factors of transmission, on exposures whose answer is known."""

import numpy as np
import pytest

from desim.engine.core.clock import Step
from desim.engine.core.factors import Factors
from tests.support import sample

NEEDED = np.outer([0.5, 2, 1.5, 1, 0.8], [1.2, 1, 0.9, 0.7])


@pytest.fixture
def factors():
    world = sample(country="Zambia", until=2000)
    world.year, world.step = 1995, Step(1995, 0)
    return Factors(world)


def test_each_stratum_gets_the_factor_that_it_needs(factors):
    wanted = factors.calibrated()
    found = factors.set(wanted / NEEDED)
    assert found.factors[wanted > 0] == pytest.approx(NEEDED[wanted > 0])
    assert not found.imports.any()


@pytest.mark.parametrize("times", [0, 0.01, 0.6, 1.5, 20])
def test_a_step_has_the_calibrations_infections_whatever_its_exposure(factors, times):
    wanted = factors.calibrated()
    for _ in range(8):
        factors.set(wanted / NEEDED)
    found = factors.set(exposure := times * wanted / NEEDED)
    assert found.factors * exposure + found.imports == pytest.approx(wanted)
    assert found.imports.any() == (times < 0.1)


def test_infections_are_imported_while_nobody_is_exposed(factors):
    wanted = factors.calibrated()
    assert wanted.sum() > 0 and factors.set(0 * wanted).imports == pytest.approx(wanted)
