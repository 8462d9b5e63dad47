"""The DEAP toolbox for one pass."""

from collections.abc import Callable

from deap import base

from ..model.objectives import Objective
from ..single.feasibility import is_free
from ..single.problem import Problem
from .base_toolbox import base_toolbox
from .crossover import cx_feasible, cx_single_point
from .distributions import Law, law_of
from .evaluation import Evaluator, whole_seconds
from .individual import individual_factory
from .initialization import init_individual, init_population
from .local_search import local_search
from .mutation import mut_shift, mut_window
from .repair import repair


def pass_toolbox(
    problem: Problem,
    objectives: tuple[Objective, ...],
    order: str = "given",
    law: str | Law | None = None,
    individual: Callable[[list[int]], object] | None = None,
) -> base.Toolbox:
    """Register the primitives. For distance, `population`, `mate` and `select` are the paper's."""
    toolbox = base_toolbox(Evaluator(problem, objectives, is_free(order)).evaluate, len(objectives))
    if law is None:
        law = "cauchy" if objectives == ("distance",) else "mixed"
    for_draws = {
        "order": order,
        "individual": individual_factory(individual, (-1.0,) * len(objectives)),
    }
    toolbox.register("individual", init_individual, problem, law=law_of(law), **for_draws)
    toolbox.register("cauchy_individual", init_individual, problem, law="cauchy", **for_draws)
    toolbox.register("uniform_individual", init_individual, problem, law="uniform", **for_draws)
    toolbox.register("population", init_population, problem, law=law, **for_draws)
    toolbox.register("decode", whole_seconds, size=len(problem.targets))

    for_operators = {"problem": problem, "order": order}
    toolbox.register("repair", repair, **for_operators)
    toolbox.register("mate_feasible", cx_feasible, **for_operators)
    toolbox.register("mutate_shift", mut_shift, **for_operators)
    toolbox.register("local_search", local_search, evaluate=toolbox.evaluate, **for_operators)
    if len(objectives) == 1:
        toolbox.register("mate", cx_single_point)
        toolbox.register("mutate", mut_window, **for_operators)
    else:
        toolbox.register("mate", cx_feasible, **for_operators)
        toolbox.register("mutate", mut_shift, **for_operators)
    return toolbox
