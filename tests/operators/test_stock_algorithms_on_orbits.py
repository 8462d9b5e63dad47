"""DEAP's own algorithms and operators on a Fleet's toolbox."""

import pickle
import random

import pytest
from deap import algorithms, tools

import sssp_deap as sssp
from tests.support.planner_days import four_satellites

pytestmark = pytest.mark.xdist_group("fleet")


@pytest.mark.parametrize("stock", [False, True])
def test_stock_algorithms_on_a_fleet(stock):
    fleet = four_satellites()
    toolbox = pickle.loads(pickle.dumps(sssp.make_toolbox(fleet)))
    if stock:
        toolbox.register("mate", tools.cxTwoPoint)
        toolbox.register(
            "mutate", tools.mutUniformInt, low=-1, up=fleet.opportunity_counts, indpb=0.004
        )

    def evolve(generations):
        random.seed(0)
        population = toolbox.population(n=10)
        algorithms.eaMuPlusLambda(population, toolbox, 10, 10, 0.5, 0.5, generations, verbose=False)
        return tools.selBest(population, 1)[0]

    best = evolve(10)
    gain = best.fitness.values[0] - evolve(0).fitness.values[0]
    assert best == evolve(10) and (gain >= 0 if stock else gain > 0)
    plan = sssp.make_result(fleet, best)
    assert best.fitness.values[0] == plan.weight <= plan.bound
    assert toolbox.local_search(best)[0].fitness.values[0] >= plan.weight
    out_of_range = [random.randint(-1, n) for n in fleet.opportunity_counts]
    assert toolbox.evaluate(out_of_range)[0] < -sssp.PENALTY
    assert sssp.check(fleet, fleet.observations(toolbox.repair(out_of_range)[0]))
