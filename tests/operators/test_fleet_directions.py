"""With several objectives, a fleet's operators search in the direction that they are given."""

import random

import numpy as np
import pytest
from deap import algorithms, tools

import sssp_deap as sssp
from tests.support.fleet_fronts import SENSES, crowded_day

pytestmark = pytest.mark.xdist_group("fronts")


@pytest.fixture
def day():
    return crowded_day()


@pytest.mark.parametrize("second", ["quality", "turnaround", "energy", "slew", "balance"])
def test_a_direction_moves_a_plan_its_way(day, second):
    random.seed(0)
    goals, values = ("weight", second), []
    toolbox = sssp.make_toolbox(day, goals)
    for direction in (1, 0), (1, 1):
        one = toolbox.individual(direction=(1, 0))
        for _ in range(6):
            toolbox.mutate(one, direction=direction, heavy_end=5)
        values.append(np.multiply(toolbox.evaluate(one), (1, SENSES[second])))
    assert values[0][0] > values[1][0] > 0 and values[1][1] > values[0][1]


@pytest.mark.parametrize("select", ["selNSGA3", "selSPEA2"])
@pytest.mark.slow
def test_three_objectives_under_deaps_selections(day, select):
    random.seed(0)
    np.random.seed(0)
    toolbox = sssp.make_toolbox(day, ("weight", "quality", "turnaround"))
    extra = {"ref_points": tools.uniform_reference_points(3, 4)} if select == "selNSGA3" else {}
    toolbox.register("select", getattr(tools, select), **extra)
    population, front = toolbox.population(n=16), tools.ParetoFront()
    algorithms.eaMuPlusLambda(population, toolbox, 16, 16, 0.3, 0.7, 10, None, front, False)
    weights, qualities, waits_s = np.array([one.fitness.values for one in front]).T
    greedy = sssp.run(day, "greedy")
    assert weights.max() > greedy.weight and qualities.max() > 0.97
    assert waits_s.min() < 0.9 * greedy.tat_s and len(set(weights)) > 8
