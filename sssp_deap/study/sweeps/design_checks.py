"""What is refused, or warned of, before a sweep's first run."""

import warnings
from collections.abc import Callable
from itertools import filterfalse, product
from typing import Any

from ...algorithms import FOR_FRONTS, NAMED, baseline
from ...api import run_pass
from ...api.run_front import require_traceable
from ...api.spec import objectives_for
from ...api.toolboxes import ENCODINGS, check_encoding
from ...errors import InputError, choice, located, number, whole
from ...fleet.objectives.builtin import require_measurable
from ...fleet.problems.instance import Instance
from ...io.formats.scenario import Scenario
from ...limits import MAX_POPULATION
from ...runs.stopping import Limits
from ...single.feasibility import is_free
from ...single.problem import Problem
from ...tcdga.distributions import law_of
from .. import parameters
from ..parameters import BUDGET, FRONT_ALGORITHMS, MODEL, OFFERED, arguments_of, takes_any_keyword
from .design import Design

_PASS_ALGORITHMS = *run_pass.ALGORITHMS, *FRONT_ALGORITHMS
_PLAN_ALGORITHMS = "plan", *NAMED, *FRONT_ALGORITHMS, "exact"
_COLUMNS = "scenario", "algorithm", "error", "value", "gap", "optimum", "evaluations", "generations"


def check_design(design: Design) -> None:
    _check_names(design)
    for name in design.parameters:
        for value in design.values(name):
            _check_value(name, value)
            for label, problem in design.scenarios.items():
                with located(label):
                    _check_for(problem, name, value)
    _check_objectives(design)
    _check_encodings(design)
    if design.values("time_limit_s"):
        _check_engines(design)
    elif _has_fleets(design):
        names = {label: None if callable(one) else one for label, one in design.algorithms.items()}
        if message := parameters.unlike_work(names):
            warnings.warn(f"an {message}", stacklevel=3)
    for problem in design.scenarios.values():
        if isinstance(problem, Instance) and not design.values("setup_s"):
            _ = problem.setups  # it raises if the instance has no setup model


def _has_fleets(design: Design) -> bool:
    return not all(isinstance(one, Problem) for one in design.scenarios.values())


def _check_names(design: Design) -> None:
    known = [*MODEL, *BUDGET, *parameters.GOAL, *parameters.SEARCH, *ENCODINGS]
    for label, algorithm in design.algorithms.items():
        if callable(algorithm):
            _require_arguments(design, label, algorithm)
            known += arguments_of(algorithm)
            continue
        for scenario, problem in design.scenarios.items():
            with located(scenario):
                names = _PASS_ALGORITHMS if isinstance(problem, Problem) else _PLAN_ALGORITHMS
                choice("algorithm", algorithm, names)
        if algorithm in FOR_FRONTS or algorithm in NAMED and _has_fleets(design):
            known += [name for name in arguments_of(baseline(algorithm)) if name != "warm_start"]
    for name in design.parameters:
        if name in (*OFFERED, *_COLUMNS):
            raise InputError(f"{name} cannot be a parameter: the name is taken")
        if not any(map(takes_any_keyword, filter(callable, design.algorithms.values()))):
            choice("parameter", name, dict.fromkeys(known))


def _require_arguments(design: Design, label: str, function: Callable[..., object]) -> None:
    for name, argument in arguments_of(function).items():
        if parameters.is_required(argument) and name not in (*OFFERED, *BUDGET, *design.parameters):
            lack = f"the algorithm {label} needs {name!r}, which is not in the sweep"
            raise InputError(f"{lack}; it can also take {', '.join(OFFERED + BUDGET[:2])}")


def _check_value(name: str, value: Any) -> None:
    with located(name):
        parameters.as_stored(value)
    if name in (*BUDGET, "stall"):
        limit: parameters.Json = {name: value if name == "stall" else number(name, value)}
        Limits(**limit)
    elif name == "population":
        whole(name, value, 2, MAX_POPULATION)
    elif name == "engine":
        choice(name, value, run_pass.ENGINES)
    elif name == "order":
        is_free(value)
    elif name == "law":
        law_of(value)


def _check_for(problem: Scenario, name: str, value: Any) -> None:
    if not isinstance(problem, Problem) and name in ("gamma_scale", "order", "law"):
        raise InputError(f"{name} is for single passes, not for fleets")
    if name in ("objective", "objectives"):
        objectives = objectives_for(problem, [value] if name == "objective" else value, 1)
        if not isinstance(problem, Problem):
            require_measurable(problem, objectives)
    elif name in MODEL:
        problem.replace(**{name: value})


def _check_objectives(design: Design) -> None:
    if design.values("objectives") and design.values("objective"):
        raise InputError("give objective or objectives, not both")
    ours = [one for one in design.algorithms.values() if not callable(one)]
    values = design.values("objective") + design.values("objectives")
    if "exact" in ours and not values and _has_fleets(design):
        raise InputError("on fleets, exact needs two or more objectives; for weight, use plan")
    for algorithm, value in product(ours, values):
        objectives = list(value) if isinstance(value, list | tuple) else [value]
        if algorithm in FRONT_ALGORITHMS or algorithm == "exact" and _has_fleets(design):
            if len(objectives) < 2:
                raise InputError(f"{algorithm} needs two or more objectives")
        elif algorithm == "plan" and len(objectives) > 1:
            for problem in design.scenarios.values():
                require_traceable(problem, objectives)
        elif len(objectives) > 1 and algorithm != "exact":
            advice = "with several, use nsga2, moead or your own"
            raise InputError(f"{algorithm} takes one objective; {advice}")
        elif _has_fleets(design) and objectives != ["weight"]:
            raise InputError(f"{algorithm} maximises weight; another objective needs your own")


def _check_encodings(design: Design) -> None:
    """An encoding or decoder shapes the toolbox of each function that does not take it itself."""
    given = {name for name in ENCODINGS if design.values(name)}
    functions = list(filter(callable, design.algorithms.values()))
    if given and not functions:
        raise InputError(f"{min(given)} is for the toolbox of a function of your own")
    for function in filterfalse(takes_any_keyword, functions):
        shaping = given - arguments_of(function).keys()
        options = (design.values(name) if name in shaping else [None] for name in ENCODINGS)
        for problem, encoding, decoder in product(design.scenarios.values(), *options):
            check_encoding(problem, encoding, decoder)


def _check_engines(design: Design) -> None:
    """Equal time on different engines is no fair comparison, unless the grid asks for it."""
    searches = {label: one for label, one in design.algorithms.items() if one != "exact"}
    if "plan" in searches.values() and len(searches) > 1:
        engines = "plan is compiled throughout, and the others loop in Python"
        warnings.warn(f"this timed sweep mixes engines: {engines}", stacklevel=4)
    if "compiled" in design.values("engine"):
        options = (design.values(name) or [None] for name in ("objective", "order", "law"))
        for (label, algorithm), objective, order, law in product(searches.items(), *options):
            with located(f"a timed sweep must not mix engines, and for {label}"):
                name = algorithm if isinstance(algorithm, str) else "your own algorithm"
                own = ["law"] if law else []
                run_pass.refuse_compiled(name, objective or "distance", order, own)
