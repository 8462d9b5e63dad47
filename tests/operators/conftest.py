import random

import pytest

import sssp_deap as sssp


@pytest.fixture(autouse=True)
def seed_random():
    random.seed(0)


@pytest.fixture(scope="session")
def day():
    """A crowded day on which no default setting was tuned."""
    return sssp.generate_crowded("europe", requests=250, hours=12, seed=7)
