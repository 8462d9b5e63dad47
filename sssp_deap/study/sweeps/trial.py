"""One run of a sweep: from its parameters to a `RunSpec`, under the same budget for all."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace

from ...algorithms import FOR_FRONTS, NAMED, baseline
from ...api.exact_fronts import exact_front_of
from ...api.reference_point import reference_point
from ...api.run import run_algorithm
from ...api.run_function import OWN, Function
from ...api.run_pass import refuse_compiled
from ...api.spec import AnyResult, RunSpec, Scenario, is_of_fleet, objectives_for
from ...api.toolboxes import ENCODINGS
from ...errors import InputError
from ...fleet.problems.fleet import FleetProblem
from ...model.front import bounded_columns
from ...runs.stopping import Limits
from ...single.problem import Problem
from ..parameters import (
    BUDGET,
    FRONT_ALGORITHMS,
    GOAL,
    MODEL,
    SEARCH,
    Algorithm,
    Parameters,
    arguments_of,
    takes_any_keyword,
)

_SPEC_FIELDS = "order", "law", "reference", "engine"


def run_trial(
    problem: Scenario, algorithm: Algorithm, parameters: Parameters, seed: int
) -> AnyResult:
    """`problem` already has the model's parameters."""
    spec = _spec(problem, algorithm, parameters, seed)
    if callable(algorithm):
        result = _run_function(spec, OWN, algorithm, parameters)
    elif algorithm in FOR_FRONTS or algorithm in NAMED and not isinstance(problem, Problem):
        result = _run_function(spec, algorithm, baseline(algorithm), parameters)
    else:
        result = _run_built_in(spec, algorithm)
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return result


def _spec(
    problem: Scenario, algorithm: Algorithm, parameters: Parameters, seed: int
) -> RunSpec[Scenario]:
    objectives = parameters.get("objectives", parameters.get("objective"))
    objectives = objectives_for(problem, objectives, 2 if algorithm in FRONT_ALGORITHMS else 1)
    limits = Limits(**{name: parameters[name] for name in (*BUDGET, "stall") if name in parameters})
    settings = {name: parameters[name] for name in _SPEC_FIELDS if name in parameters}
    if "population" in parameters:
        settings["population"] = int(parameters["population"])
    spec = RunSpec(problem, objectives, limits, seed, **settings)
    if algorithm == "plan" and len(objectives) > 1:  # its generation is a probe of the bound
        return spec
    return replace(spec, limits=replace(spec.limits_in_evaluations(), max_generations=None))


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
    parameters = dict(parameters)
    if "max_generations" in parameters:
        parameters["max_evaluations"] = spec.limits.max_evaluations
    arguments = _arguments(function, parameters, {"problem": spec.problem, "seed": spec.seed})
    # These two shape the toolbox, unless the function takes them for ends of its own.
    encoding = {key: parameters[key] for key in (ENCODINGS.keys() - arguments) & {*parameters}}
    spec = replace(spec, limits=replace(spec.limits, stall=None), **encoding)
    return run_algorithm(spec, Function(name, function, arguments))


def _arguments(
    function: Callable[..., object], parameters: Parameters, of_run: Mapping[str, object]
) -> dict[str, object]:
    """What the function names. A budget that the sweep lacks is None, unless it has a default."""
    arguments: dict[str, object] = {}
    offered = {**parameters, **of_run}
    for name, argument in arguments_of(function).items():
        if name in offered:
            arguments[name] = offered[name]
        elif name in BUDGET and argument.default is argument.empty:
            arguments[name] = None
    if takes_any_keyword(function):
        reserved = {*MODEL, *GOAL, *SEARCH} - {"population"}
        arguments |= {name: value for name, value in parameters.items() if name not in reserved}
    return arguments
