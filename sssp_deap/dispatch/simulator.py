"""The compiled side of an episode. Importing it loads Numba."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from ..engine.editor import thread_editor
from ..engine.kernels.tables import FAR
from ..engine.tables.problem_data import ProblemData, problem_data
from ..fleet.problems.instance import Instance
from ..fleet.rules.spans import NONE
from ..fleet.rules.window import Observation
from .forecast import Forecast
from .kernels.candidates import NO_CANDIDATE, begin_episode, step
from .kernels.feature_names import ENERGY, FEATURES, MEMORY
from .kernels.rollout import roll_out
from .kernels.state import DECISION, HISTORIES, IMAGE, SATELLITE_STATE, SPAN_STATE, EpisodeState
from .rule import CompiledRule

_ALL_FEATURES = np.arange(len(FEATURES))


class Simulator:
    """Runs the kernels of one episode, on a plan editor of its own."""

    def __init__(self, instance: Instance, forecast: Forecast) -> None:
        self.tables = problem_data(instance)
        self.editor = thread_editor(self.tables, left_shifted=False).copy()
        self.editor.set_allocation(instance.sharing.usual)
        self.state = _new_state(self.tables, forecast)
        self.decision = self.state.decision[0]
        self._structs = self.editor.t, self.editor.state, self.state
        self._first_tick = instance.grid.next_ticks(self.tables.past.now_s).item()

    def draw_clouds(self, seed: int) -> None:
        """Each window takes one draw, whatever its chance, so that one chance can vary alone."""
        tables, spans = self.tables, self.state.spans
        draws = np.random.default_rng(seed).random(len(tables.instance.arrays.request))
        spans["is_clear"] = draws[tables.spans.window] < spans["chance"]

    def begin(self) -> None:
        begin_episode(*self._structs, self._first_tick, _ALL_FEATURES)
        self.tables.raise_pending()

    def step(self, choice: int | None) -> None:
        step(*self._structs, NO_CANDIDATE if choice is None else choice, _ALL_FEATURES)
        self.tables.raise_pending()

    def follow(self, rule: CompiledRule) -> None:
        roll_out(*self._structs, *rule)
        self.tables.raise_pending()

    def observations_of(self, images: np.ndarray) -> list[Observation]:
        return self.tables.spans.observations_at(images["span"], images["start"])

    def first_ticks_in_hindsight(self) -> np.ndarray:
        """Return when each span becomes known, or FAR if it is cloudy."""
        return np.where(self.state.spans["is_clear"], self.state.spans["known"], FAR)

    def first_ticks_as_known(self) -> np.ndarray:
        """Return FAR for each span that has proved cloudy or is not yet known, and otherwise 0."""
        spans = self.state.spans
        has_failed = spans["is_tried"] & (self.editor.starts == NONE)
        return np.where(has_failed | (spans["known"] > self.decision["now"]), FAR, 0)

    def arrays(self) -> Iterator[np.ndarray]:
        """Yield all that changes during an episode, in the order in which it is pickled."""
        for struct in self.editor.state, self.state:
            for field in dataclasses.fields(struct):
                value = getattr(struct, field.name)
                if isinstance(value, np.ndarray) and not field.name.startswith("journal"):
                    yield value

    def restore(self, arrays: Sequence[np.ndarray]) -> None:
        for own, saved in zip(self.arrays(), arrays, strict=True):
            own[...] = saved


def _new_state(tables: ProblemData, forecast: Forecast) -> EpisodeState:
    t, spans = tables.for_plans, tables.spans
    span_states = np.zeros(len(spans), SPAN_STATE)
    span_states["known"] = spans.grid.next_ticks(forecast.known_s[spans.window])
    span_states["chance"] = forecast.chance[spans.window]
    most_candidates = int(np.diff(spans.begin).max())
    memo = tables.instance.memo
    if "store features" not in memo:
        names = (store.name for store in tables.instance.stores(safe=True))
        features = [MEMORY if name == "memory" else ENERGY for name in names]
        memo["store features"] = np.array(features, np.int64)
    return EpisodeState(
        wait_ticks=max(1, round(spans.exact_ticks.duration.mean())) if len(spans) else 1,
        spans=span_states,
        store_features=memo["store features"],
        satellites=np.zeros(len(t.satellites), SATELLITE_STATE),
        last_images=np.zeros((len(t.satellites), len(HISTORIES)), IMAGE),
        levels=np.zeros((len(t.stores), len(HISTORIES))),
        reserves=np.zeros(len(t.flows)),
        decision=np.zeros(1, DECISION),
        candidates=np.zeros(most_candidates, IMAGE),
        features=np.zeros((len(FEATURES), most_candidates)),
        attempts=np.zeros(len(spans), IMAGE),
    )
