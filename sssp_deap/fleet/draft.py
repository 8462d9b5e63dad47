"""`Draft`: a plan to edit."""

import copy
import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import InputError, choice, show, whole
from .choosing_contacts import completed
from .downlink import contacts_of
from .instance import Instance
from .objectives import checked_scores
from .orbital import Fleet
from .spans import UNUSED
from .window import Observation, observation_list

if TYPE_CHECKING:
    from .search.workbench import Workbench

#: A request is its id, or its place in `instance.ids`.
Request = str | int


class Visits(NamedTuple):
    """Observations as columns, by satellite and time. `setup_s` is the turn before each."""

    request: np.ndarray
    window: np.ndarray
    start_s: np.ndarray
    setup_s: np.ndarray


class Insertion(NamedTuple):
    """Where a request would go, the weight gained, and the seconds of imaging and turning added."""

    window: int
    start_s: int
    gain: float
    added_s: float


class _Shared:
    """What all drafts of an instance look up."""

    def __init__(self, instance: Instance) -> None:
        from .kernels import drafting, insertion
        from .search.blocks import Blocks
        from .tabulating.tables import tabulated

        self.kernels, self.fill, self.tables = drafting, insertion.fill, tabulated(instance)
        self.open_from = Blocks(self.tables.safe).open_from.tolist()
        arrays = instance.arrays
        ticks = arrays.duration_s // instance.step_s
        self.wanted = np.column_stack([arrays.request, arrays.satellite, ticks])

    @cached_property
    def span_of(self) -> list[int]:
        """Each window's widest span. UNUSED if it is too short, or lies within a heavier one."""
        spans = self.tables.spans
        narrowest_first = np.argsort(spans.loose.last_s - spans.loose.first_s, kind="stable")
        found = np.full(len(self.wanted), UNUSED)
        found[spans.window[narrowest_first]] = narrowest_first
        return found.tolist()


class Draft:
    """A plan that keeps every rule through every edit. An edit that cannot be made changes nothing.

    A request is given by its id or its place in `instance.ids`, and a window by its place in
    `instance.windows`. A fleet toolbox's `evaluate` and `make_result` both take a draft.

    Parameters
    ----------
    observations
        To begin with: a Plan, another draft, or rows of (satellite, id, start_s, end_s).
    early
        Whether edits pull observations to their earliest starts, which is much faster. If not,
        they move only to make room. By default they are pulled unless a later start is worth more.
    """

    def __init__(
        self, problem: Fleet | Instance, observations: Any = (), *, early: bool | None = None
    ) -> None:
        from .search.workbench import thread_bench

        if not isinstance(problem, Fleet | Instance):
            raise InputError(f"a Draft is of a fleet or an instance, not of {show(problem)}")
        self.instance = instance = problem.instance
        if "drafts" not in instance.memo:
            instance.memo["drafts"] = _Shared(instance)
        self._shared: _Shared = instance.memo["drafts"]
        tables = self._shared.tables
        self._bench: Workbench = thread_bench(tables, packed=False).copy()
        self._bench.pack(False)
        self._bench.state.random[0] = 1
        self._load(observation_list(observations))
        self.early = not tables.worth_rises if early is None else bool(early)
        self._bench.state.packed[:] = self.early

    def _load(self, observations: list[Observation]) -> None:
        if not observations:
            return
        observations = completed(self.instance, observations)
        if contacts := contacts_of(observations):
            checked_scores(self.instance, observations)
            self._bench.share(self.instance.sharing.of_contacts(contacts))
        starts = self._shared.tables.plan_of(observations)
        if self._bench.holds(starts) and len(self) == len(observations):
            return
        checked_scores(self.instance, observations)
        self._bench.load(starts)
        if lost := len(observations) - len(self):
            warnings.warn(
                f"{lost} of {len(observations)} observations were left out: they repeat a request, "
                "are not delivered, or lie within the margins on angles and energy",
                stacklevel=3,
            )

    def copy(self) -> "Draft":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _bench=self._bench.copy())
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: Any) -> "Draft":
        twin = self.copy()
        for name in vars(self).keys() - {"instance", "_shared", "_bench"}:
            setattr(twin, name, copy.deepcopy(getattr(self, name), memo))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return own | {"observations": self.observations}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Draft.__init__(self, state["instance"], state.pop("observations"), early=state["early"])
        vars(self).update(state)

    def __len__(self) -> int:
        return self._bench.state.totals["count"].item()

    def __contains__(self, request: Request) -> bool:
        return self._bench.state.server.item(self._number(request)) != UNUSED

    def __repr__(self) -> str:
        return f"<Draft of {self.instance.name}: {len(self)} observations, weight {self.weight:g}>"

    @property
    def weight(self) -> float:
        return self._bench.worth

    @property
    def busy_s(self) -> float:
        """The seconds spent imaging and turning."""
        return self._bench.state.totals["busy_s"].item()

    @property
    def observations(self) -> list[Observation]:
        return self._bench.observations()

    def visits(self, window: int | None = None) -> Visits:
        """All observations, or those on a window's satellite that are within a turn of it."""
        bench, tables = self._bench, self._shared.tables
        if window is None:
            spans = tables.spans.in_order(bench.starts)
        elif (span := self._span(window)) == UNUSED:
            spans = np.zeros(0, int)
        else:
            spans = np.empty(len(self), np.int64)
            spans = spans[: self._shared.kernels.visits_near(bench.t, bench.state, span, spans)]
        visits = bench.state.visits
        start_s = visits["start"][spans] * self.instance.step_s
        request, windows = tables.request[spans], tables.spans.window[spans]
        return Visits(request, windows, start_s, visits["setup_s"][spans])

    def unserved(self, window: int | None = None) -> np.ndarray:
        """The unserved requests that have a window: any, or one that overlaps this one."""
        bench, shared = self._bench, self._shared
        if window is None:
            return np.flatnonzero((bench.state.server == UNUSED) & self.instance.spans.visible)
        if (span := self._span(window)) == UNUSED:
            return np.zeros(0, int)
        found, first = np.empty(bench.t.span_count, np.int64), shared.open_from[span]
        return found[: shared.kernels.unserved_near(bench.t, bench.state, span, first, found)]

    def insert(self, requests: Request | Iterable[Request]) -> int:
        """Put each in turn at its best place, moving others aside. Returns how many fitted."""
        bench, numbers = self._bench, self._numbers(requests)
        return self._done(self._shared.fill(bench.t, bench.state, numbers, bench.time_price, False))

    def insert_at(self, window: Any, start_s: Any) -> int:
        """The same at given starts: one window and one start, or as many of each."""
        bench, wanted = self._bench, self._shared.wanted
        windows = _indices("window", window, len(wanted))
        starts, off_grid = np.divmod(np.atleast_1d(start_s), self.instance.step_s)
        if starts.shape != windows.shape or off_grid.any():
            raise InputError(f"each window needs one start, a multiple of {self.instance.step_s} s")
        place_all = self._shared.kernels.place_all
        return self._done(place_all(bench.t, bench.state, wanted[windows], starts.astype(np.int64)))

    def remove(self, requests: Request | Iterable[Request]) -> int:
        """Returns how many observations went. One that relied on a removed one goes too."""
        bench, numbers = self._bench, self._numbers(requests)
        return self._done(self._shared.kernels.remove_all(bench.t, bench.state, numbers))

    def best_insertion(self, request: Request) -> Insertion | None:
        """What `insert` would do: the most weight for the least time. None if it would not fit."""
        bench, tried = self._bench, self._shared.kernels.tried
        found = tried(bench.t, bench.state, self._number(request), bench.time_price)
        span, start, gain, added_s = self._done(found)
        if span == UNUSED:
            return None
        window = self.instance.spans.window.item(span)
        gain = self._shared.tables.scale.tidy(gain)
        return Insertion(window, start * self.instance.step_s, gain, added_s)

    def slack(self, request: Request) -> tuple[int, int]:
        """By how many seconds a served request could start earlier, and later, if others make way.

        Only windows and setups are counted.
        """
        if request not in self:
            raise InputError(f"the request {show(request)} is not served")
        state, step_s = self._bench.state, self.instance.step_s
        start, _, _, earliest, latest, _ = state.visits.item(state.server[self._number(request)])
        return (start - earliest) * step_s, (latest - start) * step_s

    def free_starts(self, window: int) -> range:
        """The window trimmed by its neighbours: the longest run of starts that moves no other."""
        if (span := self._span(window)) == UNUSED:
            return range(0)
        bench, step_s = self._bench, self.instance.step_s
        first, last = self._done(self._shared.kernels.widest_gap(bench.t, bench.state, span))
        return range(first * step_s, last * step_s + 1, step_s)

    def _done(self, answer: Any) -> Any:
        self._shared.tables.raise_pending()
        return answer

    def _span(self, window: int) -> int:
        span_of = self._shared.span_of
        if type(window) is not int or not 0 <= window < len(span_of):
            window = whole("window", window, 0, len(span_of) - 1)
        return span_of[window]

    def _number(self, request: Any) -> int:
        if isinstance(request, str):
            return self.instance.index[choice("request", request, self.instance.index)]
        if type(request) is int and 0 <= request < len(self.instance.ids):
            return request
        return whole("request", request, 0, len(self.instance.ids) - 1)

    def _numbers(self, requests: Any) -> np.ndarray:
        if isinstance(requests, str | int | np.integer):
            return np.array([self._number(requests)])
        if not isinstance(requests, np.ndarray):
            requests = [self._number(one) if isinstance(one, str) else one for one in requests]
        return _indices("request", requests, len(self.instance.ids))


def _indices(name: str, given: Any, count: int) -> np.ndarray:
    """One whole number below `count` or several, as an array that a kernel can trust."""
    array = np.array(given, ndmin=1)
    if array.ndim == 1 and (array.dtype.kind in "iu" or not array.size):
        array = array.astype(np.int64, copy=False)
        if not array.size or array.view(np.uint64).max() < count:
            return array
    raise InputError(f"a {name} is a whole number from 0 to {count - 1}, unlike in {show(given)}")
