"""The DEAP toolbox for one pass."""

from collections.abc import Callable
from typing import Any

from deap import base

from ..model.objectives import Objective
from ..single.feasibility import is_free
from ..single.problem import Problem
from .base_toolbox import base_toolbox
from .crossover import cx_feasible, cx_single_point
from .distributions import Law, law_of
from .evaluation import Evaluator, whole_seconds
from .individual import maker
from .initialization import init_individual, init_population
from .local_search import local_search
from .mutation import mut_shift, mut_window
from .repair import repair


def pass_toolbox(
    problem: Problem,
    objectives: tuple[Objective, ...],
    order: str = "given",
    law: str | Law | None = None,
    individual: Callable[..., Any] | None = None,
) -> base.Toolbox:
    toolbox = base_toolbox(Evaluator(problem, objectives, is_free(order)).evaluate, len(objectives))
    if law is None:
        law = "cauchy" if objectives == ("distance",) else "mixed"
    drawn = {"order": order, "individual": maker(individual, (-1.0,) * len(objectives))}
    toolbox.register("individual", init_individual, problem, law=law_of(law), **drawn)
    toolbox.register("cauchy_individual", init_individual, problem, law="cauchy", **drawn)
    toolbox.register("uniform_individual", init_individual, problem, law="uniform", **drawn)
    toolbox.register("population", init_population, problem, law=law, **drawn)

    toolbox.register("decode", whole_seconds, size=len(problem.targets))

    bound = {"problem": problem, "order": order}
    toolbox.register("repair", repair, **bound)
    toolbox.register("mate_feasible", cx_feasible, **bound)
    toolbox.register("mutate_shift", mut_shift, **bound)
    toolbox.register("local_search", local_search, evaluate=toolbox.evaluate, **bound)
    if len(objectives) == 1:
        toolbox.register("mate", cx_single_point)
        toolbox.register("mutate", mut_window, **bound)
    else:
        toolbox.register("mate", cx_feasible, **bound)
        toolbox.register("mutate", mut_shift, **bound)
    return toolbox
