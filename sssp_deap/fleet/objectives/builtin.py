"""What a plan is judged by, worked out from the rules."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InfeasibleError, InputError
from ...geometry.earth import angle_deg
from ...geometry.pointing import Pointing, from_angles
from ...model.objectives import own_value
from ..checking.plans import check_plan, mean_delay_s, timelines
from ..checking.serving import Serving
from ..checking.timeline import Timeline
from ..problems.fleet import FleetProblem
from ..rules.problem import links_of, origin
from ..rules.window import Observation, observation_list
from ..rules.worth import image_quality


def checked_scores(problem: Any, observations: Sequence[Observation]) -> dict[str, Any]:
    verdict = check_plan(origin(problem), observations)
    if not verdict:
        faults = "; ".join(map(str, verdict.violations[:5]))
        raise InfeasibleError(f"the plan is not valid: {faults}")
    return verdict.scores


def batteries_of(problem: Any) -> list[Any]:
    return [one.battery for one in getattr(origin(problem), "spacecraft", ()) if one.battery]


def require_measurable(problem: Any, objectives: Sequence[Any]) -> None:
    if "energy" in objectives and not batteries_of(problem):
        raise InputError("the energy objective needs a battery, which states the loads")
    if "delay" in objectives and not problem.instance.sharing.windows:
        raise InputError("the delay objective needs memory, and contacts with a station")
    if "changes" in objectives and problem.past is None:
        raise InputError("the changes objective needs a promised plan: see after(), or --after")
    for name in "quality", "slew":
        if name in objectives and not problem.instance.has_angles:
            raise InputError(f"the {name} objective needs angles, and these windows have none")


def delay_s(problem: Any, lines: list[Any]) -> float:
    """The horizon stands for the delay of an empty plan."""
    mean_s = mean_delay_s(problem, lines)
    return problem.duration_s if mean_s is None else mean_s


def mean_quality(off_nadir_deg: np.ndarray) -> float:
    return float(image_quality(off_nadir_deg).mean()) if len(off_nadir_deg) else 0.0


def imbalance_s(imaging_s: Any) -> float:
    """The standard deviation of the satellites' imaging times."""
    return float(np.std(imaging_s))


def slew_deg(leaving: Pointing, arriving: Pointing) -> float:
    """The sum of these turns, in the orbit's own frame, so that resting is no turn."""
    ends = (from_angles(at.roll_deg, at.pitch_deg, 0, "").sight for at in (leaving, arriving))
    return float(angle_deg(*ends).sum())


def _count(problem: FleetProblem, lines: list[Timeline]) -> int:
    """Of the images that count. In a fleet, one that repeats a request is among them."""
    if links_of(problem):
        return len(Serving(origin(problem), lines).counted)
    return sum(int(line.counts.sum()) for line in lines)


def checked_values(
    problem: Any, objectives: Sequence[Any], observations: Sequence[Observation]
) -> list[float]:
    """The objectives' values, of a plan that must be valid."""
    scores = checked_scores(problem, observations)
    lines = timelines(origin(problem), observations)
    busy = [line for line in lines if line.observations]
    values = {
        "weight": lambda: Serving(origin(problem), lines).weight,
        "count": lambda: _count(problem, lines),
        "turnaround": lambda: problem.longest_wait_s if scores["TAT"] is None else scores["TAT"],
        "delay": lambda: delay_s(problem, lines),
        "changes": lambda: problem.past.changes_in(observations),
        "energy": lambda: scores["PC"],
        "quality": lambda: mean_quality(np.r_[(*(one.pointing.off_nadir_deg for one in busy), [])]),
        "balance": lambda: imbalance_s([(line.end - line.start).sum() for line in lines]),
        "slew": lambda: sum(slew_deg(line.leaving[:-1], line.pointing[1:]) for line in busy),
    }
    return [
        values[one]()
        if isinstance(one, str)
        else own_value(one, problem, observation_list(observations))
        for one in objectives
    ]
