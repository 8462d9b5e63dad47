"""`Episode`: a day that is decided one observation at a time."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from deap import gp

from ..errors import InputError, show, whole
from ..fleet.checking.replanning import check_least_plan
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.problems.instance import Instance
from ..fleet.rules.links import Together, of_kind
from ..fleet.rules.past import Past
from ..fleet.rules.problem import links_of, origin
from ..fleet.rules.window import Observation
from ..runs.stopping import pick_seed
from .forecast import ByWindow, blackouts_before, forecast_of
from .kernels.feature_names import FEATURES
from .rule import Rule, compile_rule

if TYPE_CHECKING:
    from .simulator import Simulator


class Episode:
    """A day decided online. At each step one satellite takes one of its `candidates`, or waits.

    Parameters
    ----------
    seed
        The seed of the clouds. Each window is drawn once, and a policy is never told the draws.
    chance
        The chance that an image is clear: one number, a table by request (1 if absent), or
        ``f(window)``. A cloudy image takes its time and resources, and earns nothing. Its request
        may be tried again in another window.
    known_s
        The time at which a request arrives, in the same forms. Until then it is no candidate.
    """

    def __init__(
        self,
        problem: Fleet | Instance,
        seed: int | None = None,
        chance: ByWindow = None,
        known_s: ByWindow = None,
    ) -> None:
        if not isinstance(problem, Fleet | Instance):
            raise InputError(f"an Episode is of a fleet or an instance, not of {show(problem)}")
        self.problem: FleetProblem = origin(problem)
        _require_steppable(self.problem)
        self._forecast = forecast_of(self.problem, chance, known_s)
        self.reset(seed)

    @cached_property
    def _simulator(self) -> "Simulator":
        from .simulator import Simulator

        return Simulator(self.problem.instance, self._forecast)

    def reset(self, seed: int | None = None) -> Self:
        """Begin the day again, with the clouds of this seed."""
        self.seed = pick_seed(seed)
        self._simulator.draw_clouds(self.seed)
        self._simulator.begin()
        return self

    def __getstate__(self) -> dict[str, object]:
        own = {name: value for name, value in vars(self).items() if name != "_simulator"}
        return own | {"arrays": list(self._simulator.arrays())}

    def __setstate__(self, state: dict[str, list[np.ndarray]]) -> None:
        vars(self).update(state)
        self._simulator.restore(vars(self).pop("arrays"))

    def __repr__(self) -> str:
        when = "done" if self.done else f"at {self.now_s:.10g} s"
        return f"<Episode of {self.problem.name}, {when}: weight {self.weight:g}>"

    @property
    def _candidate_count(self) -> int:
        return int(self._simulator.decision["candidate_count"])

    @property
    def done(self) -> bool:
        return self._candidate_count == 0

    @property
    def now_s(self) -> float:
        """The time of the present decision, or the horizon's end once the episode is done."""
        if self.done:
            return self.problem.duration_s
        return self.problem.grid.seconds(self._simulator.decision["now"]).item()

    @property
    def candidates(self) -> list[Observation]:
        """What one satellite can do next, each at its earliest start."""
        simulator = self._simulator
        return simulator.observations_of(simulator.state.candidates[: self._candidate_count])

    @property
    def features(self) -> dict[str, np.ndarray]:
        """A column for each feature, with a row for each candidate. docs/episodes.md lists them."""
        columns = self._simulator.state.features[:, : self._candidate_count].copy()
        return dict(zip(FEATURES, columns, strict=True))

    def take(self, candidate: int | None) -> None:
        """Take the candidate with this index, or wait if it is None."""
        if not (count := self._candidate_count):
            raise InputError("the episode is done; reset() begins it again")
        if candidate is not None and not (type(candidate) is int and 0 <= candidate < count):
            candidate = whole("the candidate", candidate, 0, count - 1)
        self._simulator.step(candidate)

    def wait(self) -> None:
        """Take no candidate: this satellite lets the mean duration of an image go by."""
        self.take(None)

    def follow(self, rule: gp.PrimitiveTree | str) -> Self:
        """Make all the decisions that are left by a rule, in compiled code."""
        self._simulator.follow(compile_rule(Rule(rule) if isinstance(rule, str) else rule))
        return self

    @property
    def observations(self) -> Sequence[Observation]:
        """A valid plan: the clear images, and any that have not ended yet."""
        return self._simulator.editor.observations()

    @property
    def attempts(self) -> list[Observation]:
        """All images, clear or cloudy, in the order in which they were chosen."""
        simulator = self._simulator
        return simulator.observations_of(simulator.state.attempts[: simulator.decision["attempts"]])

    @property
    def weight(self) -> float:
        """The weight that `observations` earn."""
        return self._simulator.editor.worth

    def hindsight(self) -> FleetProblem:
        """The problem with every cloud and arrival known. Its bound holds for every policy."""
        return self._without_starts_before(self._simulator.first_ticks_in_hindsight())

    def outlook(self) -> FleetProblem:
        """The problem as it is known now, after what has been done: for a policy that re-plans."""
        known = self._without_starts_before(self._simulator.first_ticks_as_known())
        return known.after(self.observations, self.now_s)

    def _without_starts_before(self, first_ticks: np.ndarray) -> FleetProblem:
        problem = self.problem
        added = list(blackouts_before(problem, first_ticks))
        return problem.replace(blackouts=[*problem.blackouts, *added]) if added else problem


def simulator_of(episode: Episode) -> "Simulator":
    """Give the toolbox direct access to an episode's kernels, which it runs for every rule."""
    return episode._simulator


def _require_steppable(problem: FleetProblem) -> None:
    """Refuse a problem whose rules cannot be kept by choosing one observation at a time."""
    memo = problem.instance.memo
    if "steppable" in memo:
        return
    past = problem.past or Past(0)
    served = {observation.id for observation in past.fixed}
    for link in of_kind(links_of(problem), Together):
        if len(link.ids) > 1 and not served.issuperset(link.ids) and not past.gives_up(link):
            raise InputError(
                f"an episode cannot keep {link}: a step takes one observation, "
                "and cannot promise the others"
            )
    check_least_plan(problem)
    memo["steppable"] = True
