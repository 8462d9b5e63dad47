"""A fleet's built-in objectives, each described by one record in `BUILT_IN`.

A record's value comes from the checker, and is the one that results report. Searches use two other
forms, which need the engine: the fast value in plans/evaluation.py, and the term in
engine/tables/terms.py. A new objective needs an entry in each of the three tables.
"""

import math
from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InfeasibleError, InputError
from ...geometry.earth import angle_deg
from ...geometry.pointing import Pointing, from_angles
from ...model.objectives import Objective, own_value
from ...model.verdict import Verdict
from ..checking.plans import check_plan, mean_delay_s, timelines
from ..checking.serving import Serving
from ..checking.timeline import Timeline
from ..problems.fleet import Fleet, FleetProblem
from ..rules.problem import links_of, origin
from ..rules.spacecraft import Battery
from ..rules.window import Observation, observation_list
from ..rules.worth import image_quality


class ValidPlan(NamedTuple):
    """A plan that has passed the checker, with a timeline for each satellite."""

    problem: FleetProblem
    observations: Sequence[Observation]
    verdict: Verdict
    lines: list[Timeline]


class Need(Enum):
    """What a problem must have for an objective: the words of the error, and the test."""

    BATTERY = "a battery, which states the loads", lambda p: any(batteries_of(p))
    CONTACTS = "memory, and contacts with a station", lambda p: bool(p.instance.sharing.windows)
    PROMISE = "a promised plan: see after(), or --after", lambda p: p.past is not None
    ANGLES = "angles, and these windows have none", lambda p: p.instance.has_angles


class BuiltIn(NamedTuple):
    """A built-in objective. Its score is its value times `sense`, so that more is better."""

    name: str
    unit: str
    checked_value: Callable[[ValidPlan], float]
    sense: float = -1.0
    #: Whether the value is a mean over the observations, and whether it is a whole number.
    is_mean: bool = False
    is_count: bool = False
    #: No plan of the problem scores more. The default suits a cost that is never negative.
    best_score: Callable[[FleetProblem], float] = lambda _: 0.0
    needs: Need | None = None


def _weight(plan: ValidPlan) -> float:
    return Serving(origin(plan.problem), plan.lines).weight


def _count(plan: ValidPlan) -> int:
    """The number of images that count. With no links, one that repeats a request is among them."""
    if links_of(plan.problem):
        return len(Serving(origin(plan.problem), plan.lines).counted)
    return sum(int(line.counts.sum()) for line in plan.lines)


def _turnaround(plan: ValidPlan) -> float:
    mean_s = plan.verdict.scores["TAT"]
    return plan.problem.longest_wait_s if mean_s is None else mean_s


def _quality(plan: ValidPlan) -> float:
    angles_deg = [line.pointing.off_nadir_deg for line in plan.lines if line.observations]
    return mean_quality(np.concatenate([np.zeros(0), *angles_deg]))


def _balance(plan: ValidPlan) -> float:
    return imbalance_s([(line.end - line.start).sum() for line in plan.lines])


def _slew(plan: ValidPlan) -> float:
    busy = [line for line in plan.lines if line.observations]
    return sum(slew_deg(line.leaving[:-1], line.pointing[1:]) for line in busy)


def _changes(plan: ValidPlan) -> int:
    assert plan.problem.past is not None
    return plan.problem.past.changes_in(plan.observations)


_RECORDS = (
    BuiltIn("weight", "", _weight, sense=1.0, best_score=lambda _: math.inf),
    BuiltIn("count", "", _count, sense=1.0, is_count=True, best_score=lambda p: len(p.ids)),
    BuiltIn("turnaround", "s", _turnaround, is_mean=True),
    BuiltIn("energy", "Wh", lambda p: p.verdict.scores["PC"], needs=Need.BATTERY),
    BuiltIn(
        "quality",
        "",
        _quality,
        sense=1.0,
        is_mean=True,
        best_score=lambda _: 1.0,
        needs=Need.ANGLES,
    ),
    BuiltIn("balance", "s", _balance),
    BuiltIn("slew", "deg", _slew, needs=Need.ANGLES),
    BuiltIn("delay", "s", lambda p: delay_s(p.problem, p.lines), is_mean=True, needs=Need.CONTACTS),
    BuiltIn("changes", "", _changes, is_count=True, needs=Need.PROMISE),
)
BUILT_IN = {record.name: record for record in _RECORDS}
FLEET_UNITS = {record.name: record.unit for record in _RECORDS}
MAXIMISED = tuple(record.name for record in _RECORDS if record.sense > 0)
MEANS = tuple(record.name for record in _RECORDS if record.is_mean)


def senses_of(objectives: Sequence[Objective]) -> tuple[float, ...]:
    """DEAP's weights: 1 for what is maximised, and -1 for all else."""
    return tuple(1.0 if objective in MAXIMISED else -1.0 for objective in objectives)


def require_measurable(problem: FleetProblem, objectives: Sequence[Objective]) -> None:
    """Raise an InputError if the problem lacks what one of the objectives needs."""
    for need in Need:
        words, is_met_by = need.value
        for record in _RECORDS:
            if record.needs is need and record.name in objectives and not is_met_by(problem):
                raise InputError(f"the {record.name} objective needs {words}")


def require_valid(problem: FleetProblem, observations: Sequence[Observation]) -> Verdict:
    """The checker's verdict on a plan. It raises an InfeasibleError if the plan breaks a rule."""
    verdict = check_plan(origin(problem), observations)
    if not verdict:
        faults = "; ".join(map(str, verdict.violations[:5]))
        raise InfeasibleError(f"the plan is not valid: {faults}")
    return verdict


def checked_values(
    problem: FleetProblem, objectives: Sequence[Objective], observations: Sequence[Observation]
) -> list[float]:
    """The value of each objective, for a plan that must be valid."""
    verdict = require_valid(problem, observations)
    plan = ValidPlan(problem, observations, verdict, timelines(origin(problem), observations))
    return [
        BUILT_IN[objective].checked_value(plan)
        if isinstance(objective, str)
        else own_value(objective, problem, observation_list(observations))
        for objective in objectives
    ]


def batteries_of(problem: FleetProblem) -> list[Battery | None]:
    """Each satellite's battery. The list is empty for an instance with given windows."""
    fleet = origin(problem)
    return [member.battery for member in fleet.spacecraft] if isinstance(fleet, Fleet) else []


def delay_s(problem: FleetProblem, lines: list[Timeline]) -> float:
    """The mean time from imaging to delivery. The horizon stands for that of an empty plan."""
    mean_s = mean_delay_s(problem, lines)
    return problem.duration_s if mean_s is None else mean_s


def mean_quality(off_nadir_deg: np.ndarray) -> float:
    return float(image_quality(off_nadir_deg).mean()) if len(off_nadir_deg) else 0.0


def imbalance_s(imaging_s: ArrayLike) -> float:
    """The standard deviation of the satellites' imaging times."""
    return float(np.asarray(imaging_s).std())


def slew_deg(leaving: Pointing, arriving: Pointing) -> float:
    """The sum of these turns, in the orbit's own frame, where holding an attitude is no turn."""
    ends = (from_angles(at.roll_deg, at.pitch_deg, 0, "").sight for at in (leaving, arriving))
    return float(angle_deg(*ends).sum())
