"""`Draft`: a plan that stays valid while it is edited, on which users build their operators."""

import copy
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, number, show
from ..fleet.checking.contact_choice import choose_contacts
from ..fleet.objectives.builtin import require_valid
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import contacts_of
from ..fleet.rules.spans import NONE
from ..fleet.rules.window import Observation, Planned, observation_list
from ..tcdga.distributions import cauchy_draw
from .draft_lookup import Request, lookup_of

if TYPE_CHECKING:
    from ..engine.editor import PlanEditor

Answer = TypeVar("Answer")


class Visits(NamedTuple):
    """Observations as columns, by satellite and time. `setup_s` is the turn before each."""

    request: np.ndarray
    window: np.ndarray
    start_s: np.ndarray
    setup_s: np.ndarray


class Insertion(NamedTuple):
    """Where a request would go, the weight gained, and the seconds of imaging and turning added."""

    window: int
    start_s: float
    gain: float
    added_s: float


class Draft:
    """A plan that keeps every rule through every edit. An edit that cannot be made changes nothing.

    A request is given by its id or its place in `instance.ids`, and a window by its place in
    `instance.windows`. A fleet toolbox's `evaluate` and `make_result` both take a draft.
    The requests of a `Together` come and go as one, and each counts among those that fitted.

    Parameters
    ----------
    observations
        The plan to start from: a Plan, another draft, or rows of (satellite, id, start_s, end_s).
    early
        Whether edits pull observations to their earliest starts, which is much faster. If not,
        they move only to make room. By default they are pulled unless a later start is worth more.
    """

    def __init__(
        self, problem: Fleet | Instance, observations: Planned = (), *, early: bool | None = None
    ) -> None:
        from ..engine.editor import thread_editor

        if not isinstance(problem, Fleet | Instance):
            raise InputError(f"a Draft is of a fleet or an instance, not of {show(problem)}")
        self.instance = problem.instance
        self._lookup = lookup_of(self.instance)
        tables = self._lookup.tables
        self._editor: PlanEditor = thread_editor(tables, left_shifted=False).copy()
        self._editor.set_left_shifted(False)
        self._editor.state.random[0] = 1  # so that no earlier use of this thread affects it
        self._load(observation_list(observations))
        self.early = not tables.worth_rises if early is None else bool(early)
        self._editor.state.left_shifted[:] = self.early

    def _load(self, observations: Sequence[Observation]) -> None:
        if not observations:
            return
        editor = self._editor
        observations = choose_contacts(self.instance, observations)
        if contacts := contacts_of(observations):
            require_valid(self.instance, observations)
            allocation = self.instance.sharing.allocation_of(contacts)
            if editor.allows_allocation(allocation):
                editor.set_allocation(allocation)
        starts = self._lookup.tables.plan_of(observations)
        is_loaded = editor.try_load(starts)
        if is_loaded and len(self) == len(observations):
            return
        # The editor keeps a safety margin, which a plan may lack and still be valid.
        require_valid(self.instance, observations)
        editor.t = editor.tables.without_margin(editor.t)
        editor.load(starts)
        if lost := len(observations) - len(self):
            warnings.warn(
                f"{lost} of {len(observations)} observations were left out: they repeat a request, "
                "are not delivered, or lie within the margin on energy",
                stacklevel=3,
            )

    def copy(self) -> "Draft":
        """A draft of the same plan, which can be edited without changing this one."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _editor=self._editor.copy())
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, object]) -> "Draft":
        twin = self.copy()
        for name in vars(self).keys() - {"instance", "_lookup", "_editor"}:
            setattr(twin, name, copy.deepcopy(getattr(self, name), memo))
        return twin

    def __getstate__(self) -> dict[str, object]:
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {"observations": self.observations}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        Draft.__init__(self, self.instance, vars(self).pop("observations"), early=self.early)

    def __len__(self) -> int:
        return self._editor.state.totals["count"].item()

    def __contains__(self, request: Request) -> bool:
        return self._editor.state.server.item(self._lookup.request(request)) != NONE

    def __repr__(self) -> str:
        return f"<Draft of {self.instance.name}: {len(self)} observations, weight {self.weight:g}>"

    @property
    def weight(self) -> float:
        return self._editor.worth

    @property
    def busy_s(self) -> float:
        """The seconds spent imaging and turning."""
        return self._editor.state.totals["busy_s"].item()

    @property
    def observations(self) -> Sequence[Observation]:
        return self._editor.observations()

    def visits(self, window: int | None = None) -> Visits:
        """All observations, or those on a window's satellite that are within a turn of it."""
        editor, tables = self._editor, self._lookup.tables
        if window is None:
            spans = tables.spans.in_order(editor.starts)
        elif (span := self._lookup.span(window)) == NONE:
            spans = np.zeros(0, int)
        else:
            found = np.empty(len(self), np.int64)
            count = self._lookup.kernels.visits_near(editor.t, editor.state, span, found)
            spans = found[:count]
        visits = editor.state.visits
        start_s = self.instance.grid.seconds(visits["start"][spans])
        setup_s = visits["setup_s"][spans]
        return Visits(tables.request[spans], tables.spans.window[spans], start_s, setup_s)

    def unserved(self, window: int | None = None) -> np.ndarray:
        """The unserved requests that have a window: any, or one that overlaps this one."""
        editor, lookup = self._editor, self._lookup
        if window is None:
            return np.flatnonzero((editor.state.server == NONE) & self.instance.spans.visible)
        if (span := lookup.span(window)) == NONE:
            return np.zeros(0, int)
        found = np.empty(editor.t.span_count, np.int64)
        first = lookup.open_from[span]
        count = lookup.kernels.unserved_near(editor.t, editor.state, span, first, found)
        return found[:count]

    def insert(self, requests: Request | Iterable[Request]) -> int:
        """Put each in turn at its best place, moving others aside. Returns how many fitted."""
        numbers = self._lookup.requests(requests)
        return self._run(self._lookup.fill, numbers, self._editor.time_price, False)

    def insert_at(self, window: ArrayLike, start_s: ArrayLike) -> int:
        """As `insert`, but at given starts: one window and one start, or as many of each."""
        windows = self._lookup.windows(window)
        starts_s = np.atleast_1d(start_s)
        grid = self.instance.grid
        if starts_s.shape != windows.shape or not all(map(grid.has, starts_s.tolist())):
            raise InputError(f"each window needs one start, a multiple of {grid.step_s:g} s")
        starts = grid.ticks(starts_s)
        fitted = self._place(windows, starts)
        if fitted < len(windows) and self.instance.margin_deg:
            # Try again without the safety margin on angles, which is restored if no more fit.
            editor, with_margin = self._editor, self._editor.t
            editor.t = editor.tables.without_margin(with_margin)
            if more := self._place(windows, starts):
                return fitted + more
            editor.t = with_margin
        return fitted

    def _place(self, windows: np.ndarray, starts: np.ndarray) -> int:
        rows = self._lookup.window_rows[windows]
        return self._run(self._lookup.kernels.place_all, rows, starts, self._editor.time_price)

    def draw(self, windows: ArrayLike, spread: float = 0.1) -> int:
        """The paper's step A: in each window in turn, a Cauchy draw among its `free_starts`.

        The distribution is centred on the middle of the window, and its scale is `spread` of the
        window's length. A start of negative worth is not taken. Returns how many fitted.
        """
        lookup = self._lookup
        spread = number("spread", spread, 0)
        fitted = 0
        for window in lookup.windows(windows).tolist():
            if not (free := self._free_ticks(window)):
                continue
            first, last = lookup.ticks.first.item(window), lookup.ticks.last.item(window)
            centre = (first + last) / 2 - free.start
            place = cauchy_draw(centre, spread * (last - first), 0, len(free) - 1)
            start = np.array([free[place]])
            if lookup.tables.worths_at(np.array([lookup.span(window)]), start).item() >= 0:
                fitted += self._place(np.array([window]), start)
        return fitted

    def splice(self, other: "Draft", until_s: float, from_s: float) -> None:
        """Keep what starts up to `until_s`, and take what fits of another's after `from_s`."""
        if other.instance is not self.instance and other.instance != self.instance:
            raise InputError(f"this draft is of {self.instance}, and the other of {other.instance}")
        own, theirs = self.visits(), other.visits()
        self.remove(own.request[own.start_s > until_s][::-1])
        late = theirs.start_s > from_s
        self._place(theirs.window[late], self.instance.grid.ticks(theirs.start_s[late]))

    def remove(self, requests: Request | Iterable[Request]) -> int:
        """Remove these, and any that are not valid without them. Returns how many were removed."""
        return self._run(self._lookup.kernels.remove_all, self._lookup.requests(requests))

    def best_insertion(self, request: Request) -> Insertion | None:
        """What `insert` would do: the most weight for the least time. None if it would not fit."""
        index = self._lookup.request(request)
        trial = self._run(self._lookup.kernels.trial_insertion, index, self._editor.time_price)
        span, start, gain, added_s = trial
        if span == NONE:
            return None
        window = self.instance.spans.window.item(span)
        gain = self._lookup.tables.scale.round_off(gain)
        return Insertion(window, self.instance.grid.seconds(start).item(), gain, added_s)

    def slack(self, request: Request) -> tuple[float, float]:
        """By how many seconds a served request could start earlier, and later, if others make way.

        Only windows and setups are counted.
        """
        if request not in self:
            raise InputError(f"the request {show(request)} is not served")
        state = self._editor.state
        span = state.server[self._lookup.request(request)]
        start, _, _, earliest, latest, _ = state.visits.item(span)
        earlier_s, later_s = self.instance.grid.seconds([start - earliest, latest - start]).tolist()
        return earlier_s, later_s

    def free_starts(self, window: int) -> Sequence[float]:
        """The window trimmed by its neighbours: the longest run of starts that moves no other.

        It is a range, unless the clock is finer than a second.
        """
        free = self._free_ticks(window)
        return self.instance.grid.run(free.start, free.stop - 1)

    def _free_ticks(self, window: int) -> range:
        if (span := self._lookup.span(window)) == NONE:
            return range(0)
        first, last = self._run(self._lookup.kernels.widest_gap, span)
        return range(first, last + 1)

    def _run(self, kernel: Callable[..., Answer], *arguments: object) -> Answer:
        """Call a kernel on the plan. If a user's setup model raises, the plan stays as it was."""
        editor = self._editor
        before = editor.copy() if editor.tables.has_setup_callback else editor
        answer = kernel(editor.t, editor.state, *arguments)
        try:
            editor.tables.raise_pending()
        except BaseException:
            editor.state = before.state
            raise
        return answer


def editor_of(draft: Draft) -> "PlanEditor":
    """The editor inside a draft, for the package's own searches."""
    return draft._editor


def draft_of(problem: Fleet | Instance, starts: np.ndarray) -> Draft:
    """A draft of a feasible plan, given as a start for each span. No start moves without need."""
    draft = Draft(problem, early=False)
    draft._editor.try_load(starts)
    return draft


def past_and_promised_plan(problem: FleetProblem) -> Sequence[Observation] | None:
    """The past, and as much as can be kept of what was promised. None if there is no past."""
    from ..engine.editor import PlanEditor
    from ..engine.tables.problem_data import problem_data

    if problem.past is None:
        return None
    tables = problem_data(problem.instance)
    editor = PlanEditor(tables)
    editor.load(tables.within_margin(tables.plan_of(problem.past.observations)))
    return editor.observations()
