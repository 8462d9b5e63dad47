"""Windows, in which a satellite can serve a request, and observations, which make up a plan."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...errors import InputError, located, number, show, text, whole
from ...limits import MAX_HORIZON_S, MAX_WINDOWS
from .downlink import contacts_of, with_contacts
from .grid import WHOLE_SECONDS, Grid, TickRanges


class Window(NamedTuple):
    """A chance to serve request `id`. The whole observation lies from `open_s` to `close_s`.

    Attributes
    ----------
    duration_s
        Whole seconds, or else a multiple of the instance's `step_s`. So is each start.
    weight
        What serving the request in this window is worth.
    roll_deg, pitch_deg
        One number, or values at even intervals from `open_s` to `close_s`.
    pass_number
        For budgets. By default, a satellite's new pass begins after a gap in its windows.
    worth
        What each start is worth in place of `weight`, from the first on.
    uses
        Amounts by a budget's name, in place of that budget's `use`.
    """

    satellite: str
    id: str
    open_s: float
    close_s: float
    duration_s: float
    weight: float = 1.0
    roll_deg: Sequence[float] | float | None = None
    pitch_deg: Sequence[float] | float | None = None
    pass_number: int | None = None
    worth: Sequence[float] | None = None
    uses: Mapping[str, float] | None = None

    @property
    def starts_s(self) -> range:
        """The whole seconds at which an observation can start. Empty if the window is too short."""
        return range(math.ceil(self.open_s), math.floor(self.close_s - self.duration_s) + 1)


def start_ticks(window: Window, grid: Grid) -> range:
    if grid == WHOLE_SECONDS:
        return window.starts_s
    last = grid.ticks(window.close_s) - grid.ticks(window.duration_s)
    return range(grid.next_ticks(window.open_s), last + 1)


class Observation(NamedTuple):
    """One image in a plan, timed in seconds from the start."""

    satellite: str
    id: str
    start_s: float
    end_s: float


Observations = Sequence[Observation]


class _HasObservations(Protocol):
    @property
    def observations(self) -> Observations: ...


#: A Plan, a Draft or a list of observations can be given wherever a plan is wanted.
Planned = _HasObservations | Observations


def is_plan(given: object) -> bool:
    """Whether this is a Plan, a Draft or rows of observations, and not genes."""
    rows = getattr(given, "observations", given)
    return isinstance(rows, list | tuple) and all(
        isinstance(row, tuple | list) and len(row) == 4 and isinstance(row[0], str) for row in rows
    )


def observation_list(given: Any) -> Observations:
    """Check a user's plan. Returns its observations, which carry its contacts if it has any."""
    if not is_plan(given):
        raise InputError(
            "a plan is a list of (satellite, id, start_s, end_s); "
            "toolbox.decode(individual) makes one"
        )
    rows = getattr(given, "observations", given)
    observations = [Observation(*row) for row in rows]
    for n, (satellite, name, start_s, end_s) in enumerate(observations, 1):
        if not (isinstance(name, Hashable) and _is_time(start_s) and _is_time(end_s)):
            raise InputError(
                f"observation {n} must have an id and two numbers of seconds, "
                f"unlike {show((satellite, name, start_s, end_s))}"
            )
    contacts = contacts_of(rows)
    return observations if contacts is None else with_contacts(observations, contacts)


def _is_time(value: object) -> bool:
    return isinstance(value, int | float | Real) and not isinstance(value, bool)


class WindowArrays(NamedTuple):
    """Windows as columns. `satellite` and `request` index an instance's `satellites` and `ids`.

    `first_s` and `last_s` are the first and last start.
    """

    satellite: np.ndarray
    request: np.ndarray
    first_s: np.ndarray
    last_s: np.ndarray
    duration_s: np.ndarray
    weight: np.ndarray
    pass_number: np.ndarray

    def where(self, keep: np.ndarray | slice) -> "WindowArrays":
        return WindowArrays(*(column[keep] for column in self))

    def in_ticks(self, grid: Grid) -> TickRanges:
        return TickRanges(*map(grid.ticks, (self.first_s, self.last_s, self.duration_s)))


def checked_window(given: object, grid: Grid) -> Window:
    """Check a Window, or a tuple of its fields, and convert its values to Python's own types."""
    if not isinstance(given, tuple | list) or not 5 <= len(given) <= len(Window._fields):
        raise InputError(f"expected a Window, not {show(given)}")
    raw = Window(*given)
    open_s = number("open_s", raw.open_s, 0, MAX_HORIZON_S)
    close_s = number("close_s", raw.close_s, 0, MAX_HORIZON_S)
    if close_s < open_s:
        raise InputError(f"it closes at {close_s:g} s, before it opens at {open_s:g} s")
    if (raw.roll_deg is None) != (raw.pitch_deg is None):
        raise InputError("give both roll_deg and pitch_deg, or neither")
    if not isinstance(raw.uses, Mapping | None):
        raise InputError("uses must be a table from budgets' names to amounts")
    window = Window(
        text("satellite", raw.satellite),
        text("id", raw.id),
        int(open_s) if open_s.is_integer() else open_s,
        int(close_s) if close_s.is_integer() else close_s,
        _checked_duration_s(raw.duration_s, grid),
        number("weight", raw.weight, 0, 10**9),
        _checked_series("roll_deg", raw.roll_deg, 360),
        _checked_series("pitch_deg", raw.pitch_deg, 360),
        None if raw.pass_number is None else whole("pass_number", raw.pass_number, 0, 10**9),
        _checked_series("worth", raw.worth, 10**9),
        raw.uses and {name: number(f"uses: {name}", use, 0) for name, use in raw.uses.items()},
    )
    if window.worth is not None and len(window.worth) != (starts := len(start_ticks(window, grid))):
        raise InputError(f"worth has {len(window.worth)} values for {starts} starts")
    return window


def _checked_duration_s(given: float, grid: Grid) -> float:
    if not grid.is_fine:
        return whole("duration_s", given, 1, 86_400)
    duration_s = grid.snap(number("duration_s", given))
    if not grid.has(number("duration_s", duration_s, grid.step_s, 86_400)):
        raise InputError(f"duration_s must be a multiple of step_s, {grid.step_s:g}, not {given}")
    return duration_s


def _checked_series(name: str, values: object, limit: float) -> tuple[float, ...] | None:
    if values is None:
        return None
    try:
        array = np.atleast_1d(np.array(values, float))
    except (TypeError, ValueError):
        array = np.zeros(0)
    if array.ndim != 1 or not array.size or not (abs(array) <= limit).all():
        raise InputError(f"{name} must be numbers from -{limit:,} to {limit:,}, not {show(values)}")
    return tuple(array.tolist())


def window_tuple(rows: Iterable[Window], grid: Grid) -> tuple[Window, ...]:
    windows = []
    for n, row in enumerate(rows, 1):
        with located(f"window {n}"):
            windows.append(checked_window(row, grid))
            if n > MAX_WINDOWS:
                raise InputError(f"it is past the limit of {MAX_WINDOWS:,} windows")
    if not windows:
        raise InputError("there must be at least one window")
    return tuple(windows)


def passes_of(windows: Sequence[Window], gap_s: float) -> np.ndarray:
    """The pass of each window: as given, or else a new one after `gap_s` with no window open."""
    given = [one.pass_number for one in windows if one.pass_number is not None]
    if len(given) == len(windows):
        return np.array(given)
    if given:
        raise InputError("give a pass_number for every window, or for none")
    numbers = np.zeros(len(windows), int)
    latest: dict[str, tuple[int, float]] = {}
    for n, window in sorted(enumerate(windows), key=lambda pair: pair[1].open_s):
        current, closed_s = latest.get(window.satellite, (-1, -np.inf))
        numbers[n] = current + 1 if window.open_s - closed_s >= gap_s else current
        latest[window.satellite] = numbers[n], max(closed_s, window.close_s)
    return numbers


class AngleSeries:
    """The roll or the pitch of all windows, interpolated between the values that each gives."""

    def __init__(self, windows: Sequence[Window], name: str) -> None:
        series = [getattr(one, name) or (np.nan,) for one in windows]
        self._values = np.concatenate(series)
        self._last = np.array([len(one) - 1 for one in series])
        self._begin = np.cumsum(self._last + 1) - self._last - 1
        self._open_s = np.array([one.open_s for one in windows])
        self._length_s = np.array([max(one.close_s - one.open_s, 1e-9) for one in windows])

    def at(self, window: np.ndarray, time_s: np.ndarray) -> np.ndarray:
        last, begin = self._last[window], self._begin[window]
        place = np.clip((time_s - self._open_s[window]) * last / self._length_s[window], 0, last)
        below = place.astype(int)
        low, high = self._values[begin + below], self._values[begin + np.minimum(below + 1, last)]
        return np.asarray(low + (place - below) * (high - low))
