"""Each type of solver takes a while to compile, so the tests share a few."""

import matplotlib
import pytest
from hypothesis import settings

import fluctlb as lb

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def make_gas(size=(12, 9), kT=1e-6):
    fluid = lb.Solver(lb.D2Q9, size, lb.MRT(), noise=lb.FDBENoise(kT=kT, seed=1))
    fluid.set_threads(1)
    fluid.initialize(1.0)
    return fluid


@pytest.fixture
def gas():
    return make_gas()
