"""One run of a sweep: one of our algorithms, or the user's under the same budget."""

from collections.abc import Callable
from typing import Any

from ...algorithms import FOR_FRONTS, NAMED, baseline
from ...api.front_results import exact_of
from ...api.pareto import pareto
from ...api.primitives import ENCODINGS, objectives_for
from ...api.reference_point import reference_of
from ...api.solve import refuse_compiled, solve
from ...api.supervised import Terms, refereed
from ...errors import InputError
from ...fleet.problems.fleet import FleetProblem
from ...model.front import bounded_columns
from ...model.objectives import Objective
from ...planner.run import run_planner
from ...runs.stopping import Limits
from ...single.problem import Problem
from ..parameters import BUDGET, FRONT_ALGORITHMS, GOAL, MODEL, SEARCH, arguments_of, takes_any


def run_trial(
    problem: Any, algorithm: str | Callable[..., Any], parameters: dict[str, Any], seed: int
) -> Any:
    """A Result, Front or Plan. `problem` already has the model's parameters."""
    given = dict(parameters)
    if "max_generations" in given:  # generations differ in size, so they become evaluations
        evaluations = given.get("population", 100) * (given["max_generations"] + 1)
        given["max_evaluations"] = min(evaluations, given.get("max_evaluations", evaluations))
    goals = given.get("objectives", given.get("objective"))
    goals = objectives_for(problem, goals, 2 if algorithm in FRONT_ALGORITHMS else 1)
    if callable(algorithm):
        outcome = _own(problem, algorithm, "own", goals, given, seed)
    elif algorithm in FOR_FRONTS or algorithm in NAMED and not isinstance(problem, Problem):
        outcome = _own(problem, baseline(algorithm), algorithm, goals, given, seed)
    else:
        outcome = _ours(problem, algorithm, goals, given, seed)
    if outcome.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return outcome


def _ours(
    problem: Any, algorithm: str, goals: tuple[Any, ...], given: dict[str, Any], seed: int
) -> Any:
    def taking(*names: str) -> dict[str, Any]:
        names = (*names, "max_evaluations", "time_limit_s")
        return {"stall": given.get("stall")} | {k: given[k] for k in names if k in given}

    if "time_limit_s" in given and not isinstance(problem, Problem):
        _prepare(problem, algorithm, goals)
    if len(goals) > 1:
        options = taking("order", "population", "law", "reference")
        return pareto(problem, algorithm, seed=seed, objectives=goals, workers=1, **options)
    if algorithm == "plan":
        return run_planner(problem, Limits(**taking()), seed, workers=1)
    options = taking("order", "population", "law", "engine")
    if options.get("engine") == "compiled":
        try:
            refuse_compiled(
                algorithm, goals[0], options.get("order") == "free", ["law"] * ("law" in options)
            )
        except InputError:  # equal evaluations are fair on any engine; the row says which ran
            options["engine"] = "deap"
    return solve(problem, algorithm, seed=seed, objective=goals[0], **options)


def _prepare(problem: FleetProblem, algorithm: str, goals: tuple[Objective, ...]) -> None:
    """As for a user's function, the clock leaves out the tables, the corner and the bound."""
    from ...api.warm_up import load_all_kernels
    from ...planner.fronts.bounding import outer_bound

    load_all_kernels(problem)
    if len(goals) > 1:
        reference_of(problem, goals, "given", None)
    if algorithm == "nsga2" and "weight" in goals and not exact_of(problem, goals, "given"):
        outer_bound(problem, goals[bounded_columns(goals)[1]])


def _own(
    problem: Any,
    function: Callable[..., Any],
    name: str,
    goals: tuple[Any, ...],
    given: dict[str, Any],
    seed: int,
) -> Any:
    wanted = arguments_of(function)
    offered = dict.fromkeys(BUDGET) | given | {"problem": problem, "seed": seed}
    arguments = {
        key: value
        for key, value in offered.items()
        if key in wanted
        and (value is not None or key in given or wanted[key].default is wanted[key].empty)
    }
    if takes_any(function):
        arguments |= {k: v for k, v in given.items() if k not in (*MODEL, *GOAL, *SEARCH[1:])}
    # These two shape the toolbox, unless the function takes them for ends of its own.
    options = {key: given[key] for key in given.keys() & ENCODINGS.keys() - arguments.keys()}
    options |= {"order": given.get("order", "given"), "law": given.get("law")}
    limits = Limits(None, given.get("max_evaluations"), given.get("time_limit_s"))
    terms = Terms(problem, goals, limits, seed, options, given.get("reference"))
    return refereed(terms, function, name, arguments)
