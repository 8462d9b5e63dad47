"""One run under the same budget for all algorithms: `run` for a user, `run_trial` for a sweep."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, overload

from ...algorithms import FOR_FRONTS, NAMED, baseline
from ...api.front_results import exact_front_of
from ...api.reference_point import reference_point
from ...api.run import run_algorithm
from ...api.run_function import OWN, Function
from ...api.run_pass import refuse_compiled
from ...api.spec import AnyResult, RunSpec, is_of_fleet, objectives_for
from ...api.toolboxes import ENCODINGS
from ...errors import InputError
from ...fleet.problems.fleet import FleetProblem
from ...io.formats.scenario import Scenario
from ...io.text.files import PathLike
from ...model.front import Front, bounded_columns
from ...model.objectives import Objective
from ...plans.plan import Plan
from ...runs.stopping import Limits, pick_seed
from ...single.problem import Problem
from ...single.result import Result
from ..parameters import BUDGET, FRONT_ALGORITHMS, MODEL, Algorithm, Json, Parameters, arguments_for
from .design import Design
from .design_checks import check_design

#: A problem, or its name or path.
Given = Scenario | PathLike
Seed = int | None


@overload
def run(  # type: ignore[overload-overlap]
    problem: Given, algorithm: Literal["nsga2", "moead"], *, seed: Seed = ..., **settings: object
) -> Front: ...
@overload
def run(  # type: ignore[overload-overlap]
    problem: Given,
    algorithm: Algorithm,
    *,
    seed: Seed = ...,
    objectives: Sequence[Objective],
    **settings: object,
) -> AnyResult: ...
@overload
def run(
    problem: Problem, algorithm: Algorithm, *, seed: Seed = ..., **settings: object
) -> Result: ...
@overload
def run(
    problem: FleetProblem, algorithm: Algorithm, *, seed: Seed = ..., **settings: object
) -> Plan: ...
@overload
def run(
    problem: Given, algorithm: Algorithm, *, seed: Seed = ..., **settings: object
) -> Result | Plan: ...
def run(
    problem: Given, algorithm: Algorithm, *, seed: Seed = None, **settings: object
) -> AnyResult:
    """Run one algorithm once under a budget, and store nothing. Returns a Result, Front or Plan.

    Parameters
    ----------
    problem
        A Problem, Fleet or Instance, or a name or path.
    algorithm
        One of our algorithms' names, or your own function.
    settings
        The parameters of a sweep, which docs/studies.md lists. The default budget is
        `max_evaluations=10_000`.
    """
    design = Design([problem], [algorithm], [pick_seed(seed)], {}, settings)
    check_design(design)
    (scenario,) = design.scenarios.values()
    if changes := _picked(design.settings, MODEL):
        scenario = scenario.replace(**changes)
    return run_trial(scenario, algorithm, design.settings, design.seeds[0])


def run_trial(
    problem: Scenario, algorithm: Algorithm, parameters: Parameters, seed: int
) -> AnyResult:
    """`problem` already has the model's parameters."""
    objectives = parameters.get("objectives", parameters.get("objective"))
    objectives = objectives_for(problem, objectives, 2 if algorithm in FRONT_ALGORITHMS else 1)
    limits = Limits(**_picked(parameters, [*BUDGET, "stall"]))
    settings = _picked(parameters, ["order", "law", "reference", "engine"])
    if "population" in parameters:
        settings["population"] = int(parameters["population"])
    spec = RunSpec(problem, objectives, limits, seed, **settings)
    if algorithm != "plan" or len(objectives) == 1:  # a traced front's generations have no size
        spec = replace(spec, limits=replace(spec.limits_in_evaluations(), max_generations=None))
    if callable(algorithm):
        result = _run_function(spec, OWN, algorithm, parameters)
    elif algorithm in FOR_FRONTS or algorithm in NAMED and not isinstance(problem, Problem):
        result = _run_function(spec, algorithm, baseline(algorithm), parameters)
    else:
        result = _run_built_in(spec, algorithm)
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return result


def _picked(parameters: Parameters, names: Iterable[str]) -> Json:
    return {name: parameters[name] for name in names if name in parameters}


def _run_built_in(spec: RunSpec[Scenario], algorithm: str) -> AnyResult:
    if is_of_fleet(spec) and spec.limits.time_limit_s:
        _prepare(spec, algorithm)
    if spec.engine == "compiled":
        try:
            refuse_compiled(algorithm, spec.objectives[0], spec.order, ["law"] if spec.law else [])
        except InputError:  # equal evaluations are fair on any engine; the row says which ran
            spec = replace(spec, engine="deap")
    return run_algorithm(replace(spec, began=time.perf_counter()), algorithm)


def _prepare(spec: RunSpec[FleetProblem], algorithm: str) -> None:
    """As for a function, the clock leaves out the tables, the reference point and the bound."""
    from ...api.warm_up import load_all_kernels
    from ...planner.fronts.bounding import front_bound_of

    problem, objectives = spec.problem, spec.objectives
    load_all_kernels(problem)
    if len(objectives) > 1:
        reference_point(spec)
    is_bounded = algorithm == "nsga2" and "weight" in objectives
    if is_bounded and not exact_front_of(problem, objectives, "given"):
        front_bound_of(problem, objectives[bounded_columns(objectives)[1]])


def _run_function(
    spec: RunSpec[Scenario], name: str, function: Callable[..., object], parameters: Parameters
) -> AnyResult:
    if "max_generations" in parameters:
        parameters = {**parameters, "max_evaluations": spec.limits.max_evaluations}
    arguments = arguments_for(function, parameters, problem=spec.problem, seed=spec.seed)
    # These two shape the toolbox, unless the function takes them for ends of its own.
    encoding = _picked(parameters, ENCODINGS.keys() - arguments)
    spec = replace(spec, limits=replace(spec.limits, stall=None), **encoding)
    return run_algorithm(spec, Function(name, function, arguments))
