"""A MILP that is built from arrays, and the bound that the HiGHS solver proves for it."""

import ctypes
import math
import os
import platform
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import require

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

#: HiGHS's tolerances are absolute, so the largest worth is scaled to this, or to whole numbers.
_LARGEST_WORTH = 1e6
#: These are the gap that HiGHS calls "optimal", and its error for each variable that is chosen.
_SOLVER_GAP, _SOLVER_ERROR = 1e-6, 1e-7
#: Where worths are whole numbers, a far wider margin costs nothing.
_WHOLE_MARGIN = 0.01
#: These are statuses of `scipy.optimize.milp`.
_OPTIMAL, _AT_A_LIMIT, _OTHER = 0, 1, 4
#: The value of each variable, or None if no solution was found.
Values = np.ndarray | None

_STDOUT_LOCK = threading.Lock()
_running_solvers = 0


class Effort(NamedTuple):
    """The solver stops at so many branch-and-bound nodes, at this time, or at this relative gap."""

    most_nodes: int
    limit_s: float
    gap: float = 0.0


class Milp:
    """A maximisation over variables (columns) that run from 0 to an upper limit.

    The caller must scale each constraint row, so that what matters in it is far above 1e-6.
    """

    def __init__(self) -> None:
        self._worths: list[np.ndarray] = []
        self._most: list[np.ndarray] = []
        self._is_integer: list[np.ndarray] = []
        self._limits: list[np.ndarray] = []
        self._entries: list[tuple[np.ndarray, ...]] = []
        self._column_count = self._row_count = 0

    def add_variables(
        self, count: int, most: ArrayLike = 1, worth: ArrayLike = 0, integer: bool = False
    ) -> np.ndarray:
        """Return the columns of new variables. `worth` is their coefficient in the objective."""
        self._worths.append(np.broadcast_to(worth, count))
        self._most.append(np.broadcast_to(most, count))
        self._is_integer.append(np.full(count, integer))
        self._column_count += count
        return np.arange(self._column_count - count, self._column_count)

    def add_rows(self, count: int, most: ArrayLike, exactly: bool = False) -> np.ndarray:
        """Return new constraint rows, whose terms sum to at most `most`, or `exactly` to it."""
        limits = np.broadcast_to(most, count)
        self._limits.append(np.c_[limits if exactly else np.full(count, -np.inf), limits])
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def add_terms(self, rows: ArrayLike, columns: ArrayLike, factors: ArrayLike = 1) -> None:
        """Add factor times variable to each row. The three arguments broadcast together."""
        self._entries.append(tuple(map(np.ravel, np.broadcast_arrays(rows, columns, factors))))

    def add_integer_sum(self, columns: np.ndarray, factors: ArrayLike, most: float) -> np.ndarray:
        """Return a new variable that equals this sum. The solver branches far better with it."""
        total = self.add_variables(1, most, integer=True)
        row = self.add_rows(1, 0, exactly=True)
        self.add_terms(row, columns, factors)
        self.add_terms(row, total, -1)
        return total

    def maximise(self, unit: float, most_chosen: int, effort: Effort) -> tuple[float, Values]:
        """Return a bound, which is infinite if nothing was proven, and the best values found.

        The bound has a margin for the solver's errors. Every worth is a multiple of `unit`, unless
        that is 0. If `effort` allows no nodes, only the linear program is solved. Presolve is off,
        since in HiGHS 1.12 it can cut off the optimum.
        """
        result = self._solve(unit, effort, fixed={}, presolve=False)
        scale = self._scale(unit)
        if not effort.most_nodes:
            value = -result.fun if result.status == _OPTIMAL else math.inf
            return scale * (value + _SOLVER_ERROR * self._column_count), None
        # Only a search that ended, or met one of its limits, has proven anything.
        met_node_limit = result.status == _OTHER and "limit" in str(result.message).lower()
        is_proven = result.status in (_OPTIMAL, _AT_A_LIMIT) or met_node_limit
        dual = result.get("mip_dual_bound")
        if not is_proven or not isinstance(dual, float) or math.isnan(dual):
            return math.inf, result.x
        margin = _WHOLE_MARGIN if scale == unit else _SOLVER_GAP + _SOLVER_ERROR * most_chosen
        return scale * (-dual + margin), result.x

    def complete(self, unit: float, effort: Effort, fixed: dict[int, bool]) -> Values:
        """Find good values for the columns not `fixed`. This proves nothing, so it may presolve."""
        return self._solve(unit, effort, fixed, presolve=True).x

    def _scale(self, unit: float) -> float:
        return max(unit, abs(np.concatenate(self._worths)).max() / _LARGEST_WORTH) or 1.0

    def _solve(
        self, unit: float, effort: Effort, fixed: dict[int, bool], presolve: bool
    ) -> "OptimizeResult":
        optimize, sparse = (require(f"scipy.{name}", "compiled") for name in ("optimize", "sparse"))
        scale = self._scale(unit)
        worths = np.concatenate(self._worths) / scale
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = sparse.csr_array((factors.astype(float), places), (self._row_count, len(worths)))
        least, most = np.zeros(len(worths)), np.concatenate(self._most).astype(float)
        least[list(fixed)] = most[list(fixed)] = list(fixed.values())
        most_nodes, limit_s, gap = effort
        limits = {"node_limit": most_nodes, "time_limit": limit_s, "mip_rel_gap": gap}
        with c_output_dropped():
            return optimize.milp(
                -(np.rint(worths) if scale == unit else worths),
                constraints=optimize.LinearConstraint(matrix, *np.concatenate(self._limits).T),
                integrality=np.concatenate(self._is_integer) & (most_nodes > 0),
                bounds=(least, most),
                options={"presolve": presolve, **limits},
            )


@cache
def _c_stdout() -> tuple[ctypes.c_void_p, int | None, int | None]:
    """C's `stdout` variable, its usual stream, and a stream to the null device."""
    if sys.platform != "darwin" and platform.libc_ver()[0] != "glibc":
        return ctypes.c_void_p(), None, None  # Other C libraries do not let it be changed.
    library = ctypes.CDLL(None)
    library.fopen.restype = ctypes.c_void_p
    stdout = ctypes.c_void_p.in_dll(library, "__stdoutp" if sys.platform == "darwin" else "stdout")
    return stdout, stdout.value, library.fopen(os.devnull.encode(), b"w") or stdout.value


@contextmanager
def c_output_dropped() -> Iterator[None]:
    """HiGHS may print despite its options, and spoil `--json`. Python does not use C's `stdout`."""
    global _running_solvers
    with _STDOUT_LOCK:
        stdout, usual, null = _c_stdout()
        stdout.value = null
        _running_solvers += 1
    try:
        yield
    finally:
        with _STDOUT_LOCK:
            _running_solvers -= 1
            stdout.value = null if _running_solvers else usual
