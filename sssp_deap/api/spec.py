"""What a run is given: its problem, objectives, limits and settings."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeGuard, TypeVar

from deap import tools

from ..cores import cores
from ..errors import InputError, whole
from ..fleet.objectives.builtin import FLEET_UNITS
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.window import Planned
from ..io.formats.scenario import Scenario
from ..model.front import Front
from ..model.front_bound import FrontBound
from ..model.objectives import UNITS, Objective, objective_tuple
from ..plans.plan import Plan
from ..runs.stopping import GENERATION, Limits
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.distributions import Law

AnyResult = Result | Front | Plan
Objectives = tuple[Objective, ...]
#: A `mate`, `mutate` or `select`, as DEAP calls it.
Operator = Callable[..., Sequence[object]]
#: A schedule of a single pass: a Result, or its start times.
PassSchedule = Result | Sequence[float]
WarmStart = Front | PassSchedule | Planned | Sequence[PassSchedule] | Sequence[Planned]
P = TypeVar("P", bound=Scenario, covariant=True)

_FLEET_FRONT_POPULATION = 24


@dataclass(frozen=True)
class RunSpec(Generic[P]):
    """Most fields are the keywords of `solve`, `plan`, `pareto` and `make_toolbox`."""

    problem: P
    objectives: Objectives
    limits: Limits
    seed: int
    order: str = "given"
    law: str | Law | None = None
    encoding: str | None = None
    decoder: str | None = None
    engine: str = "deap"
    population: int | None = None
    #: The user's own operators, by their names in the toolbox.
    operators: Mapping[str, Operator] = field(default_factory=dict)
    stats: tools.Statistics | None = None
    halloffame: tools.HallOfFame | None = None
    reference: Sequence[float] | None = None
    #: A `WarmStart`, in one of the forms that this kind of problem takes.
    warm_start: Any = None
    workers: int = 1
    progress: bool = False
    #: When the clock started, and when a fleet's front must be checked, by `time.perf_counter`.
    began: float = field(default_factory=time.perf_counter)
    deadline: float = math.inf
    #: These give a fleet's bound, if that is computed within the run's own time.
    plan_bound: Callable[[], float] | None = None
    front_bound: Callable[[], FrontBound] | None = None

    @property
    def generation_size(self) -> int:
        """The size of the population, which is also the number of evaluations in a generation."""
        if self.population is not None:
            return self.population
        if len(self.objectives) > 1 and not isinstance(self.problem, Problem):
            return _FLEET_FRONT_POPULATION
        return GENERATION

    def limits_in_evaluations(self) -> Limits:
        """The limits, with any limit on generations also as one on evaluations."""
        if self.limits.max_generations is None:
            return self.limits
        most = self.generation_size * (self.limits.max_generations + 1)
        return replace(self.limits, max_evaluations=min(most, self.limits.max_evaluations or most))


def given_operators(**operators: Operator | None) -> dict[str, Operator]:
    return {name: operator for name, operator in operators.items() if operator}


def worker_count(workers: int | None) -> int:
    return cores() if workers is None else whole("workers", workers, 1, 1024)


def require_pass(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a single-pass Problem, not a {type(problem).__name__}: "
            "load() opens a scenario, and plan() takes a fleet"
        )


def objectives_for(
    problem: Scenario, objectives: Objective | Sequence[Objective] | None, default_count: int
) -> Objectives:
    """The objectives, checked, or the usual one or two for this kind of problem."""
    if isinstance(problem, FleetProblem):
        usual, known = ("weight", "turnaround"), FLEET_UNITS
    else:
        require_pass(problem)
        usual, known = ("distance", "completion"), UNITS
    return objective_tuple(usual[:default_count] if objectives is None else objectives, list(known))


def is_of_pass(spec: RunSpec[Scenario]) -> TypeGuard[RunSpec[Problem]]:
    return isinstance(spec.problem, Problem)


def is_of_fleet(spec: RunSpec[Scenario]) -> TypeGuard[RunSpec[FleetProblem]]:
    return isinstance(spec.problem, FleetProblem)
