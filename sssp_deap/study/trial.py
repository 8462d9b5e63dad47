"""One run of a sweep: one of our algorithms, or the user's under the same budget."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..api.fronts import front_of, pareto, reference_of
from ..api.primitives import make_toolbox, objectives_for
from ..errors import InfeasibleError, InputError
from ..evolution.meter import FrontMeter, Meter
from ..evolution.stopping import seeded
from ..fleet.search.planning import plan
from ..fleet.search.results import plan_of_genes
from ..model.objectives import senses_of
from ..model.outcome import Outcome
from ..single.problem import Problem
from ..single.search.results import pass_result
from ..single.search.solve import refuse_compiled, solve
from .design import BUDGET, GOAL, MODEL, SEARCH, arguments_of


class BudgetSpent(BaseException):
    """Ends a user's algorithm from inside `evaluate`. `except Exception` does not catch it."""


def run_trial(
    problem: Any, algorithm: str | Callable[..., Any], parameters: dict[str, Any], seed: int
) -> Any:
    """A Result, Front or Plan. `problem` already has the model's parameters."""
    given = dict(parameters)
    if "max_generations" in given:  # generations differ in size, so they become evaluations
        evaluations = given.get("population", 100) * (given["max_generations"] + 1)
        given["max_evaluations"] = min(evaluations, given.get("max_evaluations", evaluations))
    goals = given.get("objectives", given.get("objective"))
    goals = objectives_for(problem, goals, 2 if algorithm == "nsga2" else 1)
    if callable(algorithm):
        return _own(problem, algorithm, goals, given, seed)

    def taking(*names: str) -> dict[str, Any]:
        names = (*names, "max_evaluations", "time_limit_s")
        return {"seed": seed, "stall": given.get("stall")} | {
            k: given[k] for k in names if k in given
        }

    if algorithm == "plan":
        if goals != ("weight",):
            raise InputError("plan maximises weight; use nsga2 or your own for other objectives")
        return plan(problem, workers=1, **taking())
    if algorithm == "nsga2" or len(goals) > 1:
        return pareto(
            problem,
            algorithm,
            objectives=goals,
            **taking("order", "population", "law", "reference"),
        )
    options = taking("order", "population", "law", "engine")
    if options.get("engine") == "compiled":
        try:
            refuse_compiled(
                algorithm, goals[0], options.get("order") == "free", ["law"] * ("law" in options)
            )
        except InputError:  # equal evaluations are fair on any engine; the row says which ran
            options["engine"] = "deap"
    return solve(problem, algorithm, objective=goals[0], **options)


def _own(
    problem: Any,
    algorithm: Callable[..., Any],
    goals: tuple[Any, ...],
    given: dict[str, Any],
    seed: int,
) -> Any:
    order, senses = given.get("order", "given"), senses_of(goals)
    toolbox = make_toolbox(problem, goals, order=order, law=given.get("law"))
    most, limit_s = given.get("max_evaluations", math.inf), given.get("time_limit_s", math.inf)
    corner = reference_of(problem, goals, order, given.get("reference")) if len(goals) > 1 else None
    meter = (
        FrontMeter(toolbox.evaluate, senses, corner)
        if len(goals) > 1
        else Meter(toolbox.evaluate, senses[0])
    )

    def evaluate(individual: Any) -> tuple[float, ...]:
        if meter.evaluations >= most:
            raise BudgetSpent("evaluations")
        if meter.evaluations and meter.elapsed_s >= limit_s:
            raise BudgetSpent("time")
        return meter.evaluate(individual)

    toolbox.register("evaluate", evaluate)
    offered = dict.fromkeys(BUDGET) | given | {"problem": problem, "toolbox": toolbox, "seed": seed}
    wanted = arguments_of(algorithm)
    arguments = {
        name: value
        for name, value in offered.items()
        if name in wanted
        and (value is not None or name in given or wanted[name].default is wanted[name].empty)
    }
    if any(one.kind is one.VAR_KEYWORD for one in wanted.values()):
        arguments |= {k: v for k, v in given.items() if k not in (*MODEL, *GOAL, *SEARCH[1:])}
    returned, reason, state = None, "returned", np.random.get_state()
    try:
        with seeded(seed):
            np.random.seed(seed % 2**32)
            returned = algorithm(**arguments)
    except BudgetSpent as spent:
        reason = str(spent)
    finally:
        np.random.set_state(state)

    if isinstance(returned, Outcome) and not meter.evaluations:
        if returned.evaluations > most:
            raise InputError(
                f"it used {returned.evaluations:,} evaluations of a budget of {most:,}"
            )
        return returned
    if returned is not None and not meter.evaluations:
        for individual in returned if np.ndim(returned) == 2 else [returned]:
            meter.evaluate(individual)
    fields = meter.outcome() | {"algorithm": "own", "seed": seed, "stop_reason": reason}
    if isinstance(meter, FrontMeter) and meter.members:
        return front_of(problem, goals, order, meter.members, corner, **fields)
    if meter.genes is None:
        raise InfeasibleError(f"no feasible schedule in {meter.evaluations:,} evaluations")
    if not isinstance(problem, Problem):
        if goals != ("weight",):
            raise InputError("in a sweep, a fleet's single objective must be weight")
        return plan_of_genes(problem, meter.genes, **fields)
    return pass_result(problem, goals[0], order, meter.genes, **fields)
