import pytest

import sssp_deap as sssp
from tests.support.instances import crowded_instance

W = sssp.Window


@pytest.fixture
def two():
    """Two requests on one satellite, of which "a" has two windows."""
    windows = [W("A", "a", 10, 40, 5, 3), W("A", "b", 12, 60, 5, 7), W("A", "a", 200, 230, 5, 3)]
    budgets, memory = [sssp.Budget("images", 4)], sssp.Memory(20, 5, 1)
    return sssp.Instance(windows, sssp.ConstantSetup(8), budgets=budgets, memory=memory)


@pytest.fixture(scope="module")
def day():
    return crowded_instance(1, 60, budgets=[sssp.Budget("n", 14)], memory=sssp.Memory(150, 0, 2))
