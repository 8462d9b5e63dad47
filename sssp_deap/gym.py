"""`DispatchEnv`: an episode for Gymnasium. It needs the `gym` extra."""

from typing import TYPE_CHECKING

import numpy as np

from .dispatch.episode import Episode
from .dispatch.forecast import ByWindow
from .dispatch.kernels.feature_names import FEATURES
from .errors import InputError, require, show, whole
from .fleet.problems.fleet import FleetProblem

if TYPE_CHECKING:
    import gymnasium
else:
    gymnasium = require("gymnasium", "gym")

__all__ = ["DispatchEnv"]

Seen = dict[str, np.ndarray]  # what Gymnasium calls an observation
Info = dict[str, object]
_LARGEST_FEATURE = 1e12


class DispatchEnv(gymnasium.Env):
    """Action k takes the kth row of the observation's `features`, and the last action waits.

    The reward is the weight gained. An image that proves cloudy gives its reward back.
    An action that the mask rules out waits too, and `info["was_masked"]` says so.

    Parameters
    ----------
    chance, known_s
        These are as in an `Episode`. Each `reset` draws new clouds.
    max_candidates
        The number of rows of `features`. If there are more candidates, the soonest are shown.
    render_mode
        Must be None. Gymnasium's tools pass it to every environment.
    """

    #: The columns of `features`.
    feature_names = FEATURES

    def __init__(
        self,
        problem: FleetProblem,
        chance: ByWindow = None,
        known_s: ByWindow = None,
        *,
        max_candidates: int = 64,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            raise InputError(f"it draws nothing, so render_mode cannot be {show(render_mode)}")
        self.episode = Episode(problem, 0, chance, known_s)
        self._rows = whole("max_candidates", max_candidates, 1, 100_000)
        self._shown = np.zeros(0, int)  # the candidate in each row
        shape = self._rows, len(FEATURES)
        self.action_space = gymnasium.spaces.Discrete(self._rows + 1)
        self.observation_space = gymnasium.spaces.Dict(
            features=gymnasium.spaces.Box(-_LARGEST_FEATURE, _LARGEST_FEATURE, shape, np.float32),
            action_mask=gymnasium.spaces.MultiBinary(self._rows + 1),
        )

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Seen, Info]:
        """With a seed, the clouds are those of an `Episode` of that seed."""
        super().reset(seed=seed)
        self.episode.reset(int(self.np_random.integers(2**31)) if seed is None else seed)
        return self._observe(), self._info()

    def step(self, action: int | np.integer) -> tuple[Seen, float, bool, bool, Info]:
        row = whole("the action", np.asarray(action).item(), 0, self._rows)
        was_masked = len(self._shown) <= row < self._rows
        weight_before = self.episode.weight
        if not self.episode.done:
            self.episode.take(self._shown.item(row) if row < len(self._shown) else None)
        seen = self._observe()
        info = self._info() | {"was_masked": was_masked}
        return seen, self.episode.weight - weight_before, self.episode.done, False, info

    def action_masks(self) -> np.ndarray:
        """Return which actions are allowed. sb3-contrib looks for a method of this name."""
        mask = np.arange(self._rows + 1) < len(self._shown)
        mask[-1] = True
        return mask

    def _observe(self) -> Seen:
        columns = self.episode.features
        self._shown = np.argsort(columns["wait_s"], kind="stable")[: self._rows]
        features = np.zeros((self._rows, len(FEATURES)), np.float32)
        features[: len(self._shown)] = np.array(list(columns.values())).T[self._shown]
        return {"features": features, "action_mask": self.action_masks().astype(np.int8)}

    def _info(self) -> Info:
        return {"action_mask": self.action_masks().astype(np.int8), "now_s": self.episode.now_s}
