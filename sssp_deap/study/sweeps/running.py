"""`run`: one run, as a sweep would make it."""

from collections.abc import Sequence
from typing import Literal, overload

from ...api.spec import AnyResult, Scenario
from ...fleet.problems.fleet import FleetProblem
from ...io.text.files import PathLike
from ...model.front import Front
from ...model.objectives import Objective
from ...plans.plan import Plan
from ...runs.stopping import pick_seed
from ...single.problem import Problem
from ...single.result import Result
from ..parameters import MODEL, Algorithm
from .design import Design
from .design_checks import check_design
from .trial import run_trial


@overload
def run(  # type: ignore[overload-overlap]
    problem: Scenario | PathLike,
    algorithm: Literal["nsga2", "moead"],
    *,
    seed: int | None = ...,
    **settings: object,
) -> Front: ...
@overload
def run(  # type: ignore[overload-overlap]
    problem: Scenario | PathLike,
    algorithm: Algorithm,
    *,
    seed: int | None = ...,
    objectives: Sequence[Objective],
    **settings: object,
) -> AnyResult: ...
@overload
def run(
    problem: Problem, algorithm: Algorithm, *, seed: int | None = ..., **settings: object
) -> Result: ...
@overload
def run(
    problem: FleetProblem, algorithm: Algorithm, *, seed: int | None = ..., **settings: object
) -> Plan: ...
@overload
def run(
    problem: Scenario | PathLike,
    algorithm: Algorithm,
    *,
    seed: int | None = ...,
    **settings: object,
) -> Result | Plan: ...
def run(
    problem: Scenario | PathLike,
    algorithm: Algorithm,
    *,
    seed: int | None = None,
    **settings: object,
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
    if changes := {name: value for name, value in design.settings.items() if name in MODEL}:
        scenario = scenario.replace(**changes)
    return run_trial(scenario, algorithm, design.settings, design.seeds[0])
