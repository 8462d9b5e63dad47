"""Five ways to a fleet's front, at equal time on one thread."""

import numpy as np
from common import arguments, show
from deap import algorithms, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.termination import NoTermination
from pymoo.optimize import minimize

import sssp_deap as sssp

SIZE = 24


def nsga3(toolbox):
    toolbox.register(
        "select", tools.selNSGA3, ref_points=tools.uniform_reference_points(2, SIZE - 1)
    )
    population = toolbox.population(n=SIZE)
    algorithms.eaMuPlusLambda(population, toolbox, SIZE, SIZE, 0.3, 0.7, 10**9, verbose=False)


def pymoo_keys(problem, objectives, seed):
    """Its own operators and population size, from the same blurred greedy keys as ours would be."""
    toolbox = sssp.make_toolbox(problem, objectives, encoding="keys")
    first = toolbox.population(n=100)
    senses = np.array(first[0].fitness.weights)

    class Keys(ElementwiseProblem):
        def _evaluate(self, keys, out):
            out["F"] = -senses * toolbox.evaluate(keys)

    search = NSGA2(len(first), sampling=np.array(first))
    model = Keys(n_var=len(first[0]), n_obj=2, xl=0, xu=1)
    minimize(model, search, NoTermination(), seed=seed)


quick, out = arguments(__file__, __doc__)
budget = {"seeds": 3, "time_limit_s": 10}
if quick:
    budget = {"seeds": 1, "time_limit_s": 0.3, "workers": 1}
study = sssp.sweep(
    ["area-300"] if quick else ["area-300", "fleet-1000"],
    ["nsga2", nsga3, "moead", pymoo_keys, "plan"],
    grid={"objectives": [["weight", "quality"], ["weight", "turnaround"]]},
    out=out / "study",
    **budget,
)
for measure, title in ("hypervolume_ratio", "share of the hypervolume"), ("igd_plus", "IGD+"):
    rows = ["scenario", "objectives"]
    medians = study.runs.pivot_table(measure, rows, "algorithm", "median", sort=False)
    show(f"Median {title}, against the best known front (%)", 100 * medians)
if not quick:
    print(sssp.report(study))
