"""What an episode is given: when each window becomes known, and its chance to be clear."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..errors import InputError, as_table, choice, located, number, show
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.rules.narrowing import Blackout
from ..fleet.rules.spans import outside
from ..fleet.rules.window import Window

#: One number for all, a table by request or by target, or a function of a window.
ByWindow = float | Mapping[str, float] | Callable[[Window], float] | None


class Forecast(NamedTuple):
    """Each array has an entry for each of the instance's windows."""

    chance: np.ndarray
    known_s: np.ndarray


def forecast_of(problem: FleetProblem, chance: ByWindow, known_s: ByWindow) -> Forecast:
    with located("chance"):
        chances = _by_window(problem, chance, default=1, most=1)
    with located("known_s"):
        times_s = _by_window(problem, known_s, default=0, most=np.inf)
    return Forecast(chances, np.minimum(times_s, problem.duration_s + 1))


def _by_window(problem: FleetProblem, given: ByWindow, default: float, most: float) -> np.ndarray:
    def checked(name: str, value: object) -> float:
        return number(f"that of {show(name)}", value, 0, most)

    instance = problem.instance
    if callable(given):
        return np.array([checked(window.id, given(window)) for window in instance.windows])
    if (table := as_table(given)) is not None:
        values = np.full(len(instance.ids), float(default))
        for name, value in table.items():
            values[_requests_of(problem, name)] = checked(name, value)
        return values[instance.arrays.request]
    if isinstance(given, list | tuple | np.ndarray):
        raise InputError("give one number, a table by request, or a function of a window")
    value = default if given is None else number("it", given, 0, most)
    return np.full(len(instance.arrays.request), float(value))


def _requests_of(problem: FleetProblem, name: str) -> list[int]:
    if isinstance(problem, Fleet) and name in problem.parts.of_target:
        return [problem.index[part.request.id] for part in problem.parts.of_target[name]]
    return [problem.index[choice("request", name, problem.index)]]


def blackouts_before(problem: FleetProblem, first_ticks: np.ndarray) -> Iterator[Blackout]:
    """Bar each span's starts before its tick, unless another span has the same start open."""
    spans = problem.instance.spans
    first, last, _ = spans.exact_ticks
    first_ticks = np.maximum(first_ticks, first)
    first_ticks[spans.past] = first[spans.past]
    keys = list(zip(spans.exact.satellite.tolist(), spans.exact.request.tolist(), strict=True))
    still_open = defaultdict(list)
    for span in np.flatnonzero(first_ticks <= last).tolist():
        still_open[keys[span]].append((first_ticks[span], last[span]))
    for span in np.flatnonzero(first_ticks > first).tolist():
        satellite, request = keys[span]
        end = min(first_ticks[span] - 1, last[span])
        for piece in outside(first[span], end, sorted(still_open[keys[span]])):
            times_s = spans.grid.seconds(piece).tolist()
            yield Blackout(spans.satellites[satellite], spans.ids[request], *times_s)
