"""An integer programme that is built in arrays, and the bound that HiGHS proves for it."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import require
from .silence import c_output_dropped

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

#: HiGHS's tolerances are absolute, so the largest worth is scaled to this, or to whole numbers.
_LARGEST_WORTH = 1e6
#: Its gap when it says "optimal", and its error in the worth of each variable that is chosen.
_SOLVER_GAP, _SOLVER_ERROR = 1e-6, 1e-7
#: Where worths are whole numbers, a far wider margin costs nothing.
_WHOLE_MARGIN = 0.01
_OPTIMAL, _AT_A_LIMIT, _OTHER = 0, 1, 4


class Answer(NamedTuple):
    """`bound` is infinite if nothing was proven, and `values` None if nothing was found."""

    bound: float
    values: np.ndarray | None


class Effort(NamedTuple):
    """When the solver stops. `gap` is a share of the worth."""

    most_nodes: int
    limit_s: float
    gap: float = 0.0


class Fixed(NamedTuple):
    columns: np.ndarray
    values: np.ndarray


_NOTHING_FIXED = Fixed(np.zeros(0, int), np.zeros(0))


class Milp:
    """A maximum over variables from 0 to a limit.

    The caller scales each row, so that what matters in it is far above 1e-6.
    """

    def __init__(self) -> None:
        self._worths: list[np.ndarray] = []
        self._most: list[np.ndarray] = []
        self._whole: list[np.ndarray] = []
        self._limits: list[np.ndarray] = []
        self._entries: list[tuple[np.ndarray, ...]] = []
        self._column_count = self._row_count = 0

    def variables(
        self, count: int, most: ArrayLike = 1, worth: ArrayLike = 0, whole: bool = False
    ) -> np.ndarray:
        """Returns their columns."""
        self._worths.append(np.broadcast_to(worth, count))
        self._most.append(np.broadcast_to(most, count))
        self._whole.append(np.full(count, whole))
        self._column_count += count
        return np.arange(self._column_count - count, self._column_count)

    def rows(self, count: int, most: ArrayLike, exactly: bool = False) -> np.ndarray:
        """Sums that are at most these limits, or exactly so. Returns their numbers."""
        limits = np.broadcast_to(most, count)
        self._limits.append(np.c_[limits if exactly else np.full(count, -np.inf), limits])
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def add(self, rows: ArrayLike, columns: ArrayLike, factors: ArrayLike = 1) -> None:
        """Add terms to rows. The three broadcast together."""
        self._entries.append(tuple(map(np.ravel, np.broadcast_arrays(rows, columns, factors))))

    def total(self, columns: np.ndarray, factors: ArrayLike, most: float) -> np.ndarray:
        """A variable for a sum that is a whole number. The solver branches far better on such."""
        total, row = self.variables(1, most, whole=True), self.rows(1, 0, exactly=True)
        self.add(row, columns, factors)
        self.add(row, total, -1)
        return total

    def maximise(self, unit: float, most_chosen: int, effort: Effort) -> Answer:
        """Every worth is a multiple of `unit`, unless that is 0.

        With no nodes, it is the linear programme that is solved, which gives no values.
        There is no presolve, since that of HiGHS 1.12 can cut the optimum off.
        """
        result, scale = self._solve(unit, effort, _NOTHING_FIXED, presolve=False), self._scale(unit)
        if not effort.most_nodes:
            value = -result.fun if result.status == _OPTIMAL else math.inf
            return Answer(scale * (value + _SOLVER_ERROR * self._column_count), None)
        margin = _WHOLE_MARGIN if scale == unit else _SOLVER_GAP + _SOLVER_ERROR * most_chosen
        return Answer(scale * (_proven(result) + margin), result.x)

    def complete(self, unit: float, effort: Effort, fixed: Fixed) -> np.ndarray | None:
        """Good values for the variables that are not fixed. It proves nothing, so it presolves."""
        return self._solve(unit, effort, fixed, presolve=True).x

    def _scale(self, unit: float) -> float:
        return max(unit, abs(np.concatenate(self._worths)).max() / _LARGEST_WORTH) or 1.0

    def _solve(self, unit: float, effort: Effort, fixed: Fixed, presolve: bool) -> "OptimizeResult":
        optimize, sparse = (require(f"scipy.{name}", "compiled") for name in ("optimize", "sparse"))
        scale = self._scale(unit)
        worths = np.concatenate(self._worths) / scale
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = sparse.csr_array((factors.astype(float), places), (self._row_count, len(worths)))
        least, most = np.zeros(len(worths)), np.concatenate(self._most).astype(float)
        least[fixed.columns] = most[fixed.columns] = fixed.values
        most_nodes, limit_s, gap = effort
        limits = {"node_limit": most_nodes, "time_limit": limit_s, "mip_rel_gap": gap}
        with c_output_dropped():
            return optimize.milp(
                -(np.rint(worths) if scale == unit else worths),
                constraints=optimize.LinearConstraint(matrix, *np.concatenate(self._limits).T),
                integrality=np.concatenate(self._whole) & (most_nodes > 0),
                bounds=(least, most),
                options={"presolve": presolve, **limits},
            )


def _proven(result: dict[str, object]) -> float:
    """Only a search that ended, or met one of its limits, has proven anything."""
    status, dual = result["status"], result.get("mip_dual_bound")
    met_node_limit = status == _OTHER and "limit" in str(result["message"]).lower()
    if not isinstance(dual, float) or math.isnan(dual):
        return math.inf
    return -dual if status in (_OPTIMAL, _AT_A_LIMIT) or met_node_limit else math.inf
