"""The DEAP toolbox for one pass."""

from collections.abc import Callable
from typing import Any

from deap import base

from ..model.feasibility import is_free
from ..model.objectives import Objective
from ..model.problem import Problem
from .evaluation import Evaluator
from .improving import cx_feasible, local_search, mut_shift, repair
from .individual import clone, maker
from .laws import Law, law_of
from .operators import cx_single_point, mut_window
from .sampling import init_individual, init_population
from .selection import sel_nsga2, sel_truncation


class Toolbox(base.Toolbox):
    """DEAP's toolbox. Its `local_search` follows `evaluate` when that is decorated or replaced."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "evaluate":
            keywords = getattr(getattr(self, "local_search", None), "keywords", {})
            if "evaluate" in keywords and keywords["evaluate"] is self._followed:
                keywords["evaluate"] = value
            self._followed: Any = value
        super().__setattr__(name, value)


def base_toolbox(evaluate: Callable[..., Any], objectives: int) -> base.Toolbox:
    """What passes and fleets have in common: evaluate, select and clone."""
    toolbox = Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("select", sel_truncation if objectives == 1 else sel_nsga2)
    toolbox.register("clone", clone)
    return toolbox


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
