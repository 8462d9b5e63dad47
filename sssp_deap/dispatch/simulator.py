"""The compiled side of an episode. Importing it loads Numba."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from ..engine.editor import thread_editor
from ..engine.kernels.tables import FAR
from ..engine.tables.problem_data import ProblemData, problem_data
from ..fleet.problems.instance import Instance
from ..fleet.rules.window import Observation
from .forecast import Forecast
from .kernels import candidates as offering
from .kernels import state as days
from .kernels.feature_names import ENERGY, FEATURES, MEMORY
from .kernels.rollout import follow
from .rule import Compiled

_ALL_FEATURES = np.arange(len(FEATURES))


class Simulator:
    """One day of an instance, on a bench of its own."""

    def __init__(self, instance: Instance, forecast: Forecast) -> None:
        self.tables = problem_data(instance)
        self.editor = thread_editor(self.tables, left_shifted=False).copy()
        self.editor.set_allocation(instance.sharing.usual)
        self.day = _new_day(self.tables, forecast)
        self.moment = self.day.moment[0]
        self._bundles = self.editor.t, self.editor.state, self.day
        self._first_tick = instance.grid.next_ticks(self.tables.past.now_s).item()

    def draw(self, seed: int) -> None:
        """One draw for each window, whatever its chance, so that chances can be varied alone."""
        tables, weather = self.tables, self.day.weather
        draws = np.random.default_rng(seed).random(len(tables.instance.arrays.request))
        weather["is_clear"] = draws[tables.spans.window] < weather["chance"]

    def begin(self) -> None:
        days.begin_day(*self._bundles, self._first_tick)
        offering.open_day(*self._bundles, _ALL_FEATURES)
        self.tables.raise_pending()

    def step(self, choice: int | None) -> None:
        offering.step(*self._bundles, offering.WAIT if choice is None else choice, _ALL_FEATURES)
        self.tables.raise_pending()

    def follow(self, rule: Compiled) -> None:
        follow(*self._bundles, *rule)
        self.tables.raise_pending()

    def observations_of(self, rows: np.ndarray) -> list[Observation]:
        return self.tables.spans.observations_at(rows["span"], rows["start"])

    def first_ticks_in_hindsight(self) -> np.ndarray:
        return np.where(self.day.weather["is_clear"], self.day.weather["known"], FAR)

    def first_ticks_as_known(self) -> np.ndarray:
        """A span whose image has not ended is not yet known to be cloudy."""
        weather = self.day.weather
        has_failed = weather["is_tried"] & (self.editor.starts < 0)
        return np.where(has_failed | (weather["known"] > self.moment["now"]), FAR, 0)

    def arrays(self) -> list[np.ndarray]:
        """All that changes as the day goes."""
        bundles = self.editor.state, self.day
        fields = ((one, item.name) for one in bundles for item in dataclasses.fields(one))
        values = (getattr(one, name) for one, name in fields if not name.startswith("journal"))
        return [value for value in values if isinstance(value, np.ndarray)]

    def restore(self, arrays: Sequence[np.ndarray]) -> None:
        for own, saved in zip(self.arrays(), arrays, strict=True):
            own[...] = saved


def _new_day(tables: ProblemData, forecast: Forecast) -> days.Day:
    t, spans = tables.for_plans, tables.spans
    weather = np.zeros(len(spans), days.WEATHER)
    weather["known"] = spans.grid.next_ticks(forecast.known_s[spans.window])
    weather["chance"] = forecast.chance[spans.window]
    most_offers = int(np.diff(spans.begin).max())
    return days.Day(
        patience=max(1, round(spans.exact_ticks.duration.mean())) if len(spans) else 1,
        weather=weather,
        store_features=_store_features(tables),
        watches=np.zeros(len(t.satellites), days.WATCH),
        trails=np.zeros((len(t.satellites), 2), days.TRAIL),
        levels=np.zeros((len(t.stores), 2)),
        reserves=np.zeros(len(t.flows)),
        moment=np.zeros(1, days.MOMENT),
        offers=np.zeros(most_offers, days.TRAIL),
        features=np.zeros((len(FEATURES), most_offers)),
        attempts=np.zeros(len(spans), days.TRAIL),
    )


def _store_features(tables: ProblemData) -> np.ndarray:
    memo = tables.instance.memo
    if "store features" not in memo:
        names = (store.name for store in tables.instance.stores(safe=True))
        features = [MEMORY if name == "memory" else ENERGY for name in names]
        memo["store features"] = np.array(features, np.int64)
    return memo["store features"]
