"""Best-first branch and bound over the Lagrangian relaxation, to close its duality gap.

A node is a restriction of the plans, and subgradient steps on its prices (Lagrange multipliers)
bound it. How often those steps' paths visit each span serves as the fractional solution on which
the node is split.
"""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from ...engine.discretisation import Resolution
from ...engine.pausing import finish
from ...engine.shared_state import SharedState
from ...fleet.rules.links import Coverage
from .multipliers import CurveRange, Restriction
from .relaxation import Descent, Relaxation, Solution

#: A bound is near if it is within the worth of this many observations of the best plan.
_NEAR = 1.5
#: The lengths of a node's subgradient steps, if its bound is near and if it is not.
_NEAR_LENGTHS, _FAR_LENGTHS = np.geomspace(0.05, 0.004, 40), np.geomspace(0.3, 0.05, 12)
_MOMENTUM = 0.3
#: Branching is tried only if a step takes at most this much work. Coverage curves justify more.
_MOST_WORK, _MOST_WORK_WITH_CURVES = 3e6, 3e7
#: In a plan with more observations than this, a few splits change too little.
_MOST_OBSERVATIONS = 80
#: Early branching begins with so many time buckets in an observation, and forbids only 2-cycles.
_FIRST_BUCKETS, _FIRST_CYCLE = 16, 2
#: The time grid is made finer when so many nodes have closed less than this share of the gap.
_STALL_NODES, _STALL_SHARE = 10, 0.03
#: Which span serves a unit matters this much, as against whether the unit is served at all.
_SPAN_SHARE = 0.1


def _is_near(bound: float, shared: SharedState) -> bool:
    usual_worth = shared.worth / max(1, int((shared.best >= 0).sum()))
    return bound - shared.worth <= _NEAR * usual_worth


def suits_branching(relaxation: Relaxation, bound: float, shared: SharedState) -> bool:
    return _is_near(bound, shared) and relaxation.labelling.resolution.work.sum() <= _MOST_WORK


def _first_resolution(relaxation: Relaxation) -> Resolution:
    finest = relaxation.finest
    return finest.at(max(finest.shift, finest.shift_for(_FIRST_BUCKETS)))


def suits_early_branching(relaxation: Relaxation, shared: SharedState) -> bool:
    """Prices see only a curve's concave hull, so only branching closes a gap under that hull."""
    if np.count_nonzero(shared.best >= 0) > _MOST_OBSERVATIONS:
        return False
    has_dips = bool((relaxation.tables.links.corners["bonus"] < 0).any())
    return has_dips and _first_resolution(relaxation).work.sum() <= _MOST_WORK_WITH_CURVES


def coarsen(relaxation: Relaxation) -> None:
    """Make subgradient steps cheap, for early branching."""
    labelling = relaxation.labelling
    labelling.set_resolution(_first_resolution(relaxation))
    labelling.forget_cycles()
    labelling.longest_cycle = _FIRST_CYCLE


class BranchAndBound:
    """It always works on the open node with the highest bound, which is the whole tree's bound."""

    def __init__(
        self, relaxation: Relaxation, prices: np.ndarray, bound: float, shared: SharedState
    ) -> None:
        self._relaxation, self._shared, self.bound = relaxation, shared, bound
        self._tiebreak = itertools.count()
        #: A heap of the open nodes, each with the prices that its steps begin from.
        self._open = [(-bound, next(self._tiebreak), prices, Restriction())]
        self._recent_bounds: deque[float] = deque(maxlen=_STALL_NODES)

    def grow(self, leaves_gap: Callable[[float], bool]) -> Iterator[Solution]:
        """Yield each step's solution, until no node's bound leaves a gap to the best plan.

        It also ends at a node that can neither be split nor be solved on a finer time grid.
        """
        while leaves_gap(self.bound):
            bound = self.bound
            _, _, prices, restriction = heapq.heappop(self._open)
            self._relaxation.requests.restrict(restriction)
            descent = Descent(self._relaxation, prices)
            for length in _NEAR_LENGTHS if _is_near(bound, self._shared) else _FAR_LENGTHS:
                if (solution := finish(descent.step(length, _MOMENTUM, math.inf))) is None:
                    return
                bound = min(bound, solution.value)
                yield solution
                if not leaves_gap(bound):
                    break
            children = _split(self._relaxation, descent.usage) if leaves_gap(bound) else []
            for child in children or [restriction]:
                heapq.heappush(self._open, (-bound, next(self._tiebreak), descent.mean, child))
            self.bound = -self._open[0][0]
            self._recent_bounds.append(self.bound)
            is_stuck = leaves_gap(bound) and not children
            if is_stuck or self._has_stalled():
                is_finer = self._try_finer_grid()
                if is_stuck and not is_finer:
                    return

    def _has_stalled(self) -> bool:
        oldest = self._recent_bounds[0]
        closed, gap = oldest - self.bound, oldest - self._shared.worth
        return len(self._recent_bounds) == _STALL_NODES and closed < _STALL_SHARE * gap

    def _try_finer_grid(self) -> bool:
        """Halve the time buckets and forbid longer cycles, unless a step would cost too much."""
        labelling = self._relaxation.labelling
        self._recent_bounds.clear()
        if labelling.resolution.shift <= self._relaxation.finest.shift:
            return False
        finer = labelling.resolution.at(labelling.resolution.shift - 1)
        if finer.work.sum() > _MOST_WORK_WITH_CURVES:
            return False
        labelling.set_resolution(finer)
        labelling.longest_cycle += 1
        return True


#: A way to branch: its score, which is how much worth is fractional there, and its two children.
_Split = tuple[float, list[Restriction]]


def _split(relaxation: Relaxation, usage: np.ndarray) -> list[Restriction]:
    """Split the current restriction where `usage` is most fractional, if it is so anywhere."""
    usage = usage.clip(0, 1)
    splits = [_split_on_unit(relaxation, usage), _split_on_span(relaxation, usage)]
    curves = relaxation.tables.links.rows_of(Coverage)
    splits += [_split_on_curve(relaxation, usage, link) for link in curves]
    score, children = max(splits, key=lambda split: split[0])
    return children if score > 0 else []


def _split_on_unit(relaxation: Relaxation, usage: np.ndarray) -> _Split:
    requests, node = relaxation.requests, relaxation.requests.restriction
    shares = requests.shares_of_units(usage)
    scores = shares * (1 - shares) * requests.units.worths().clip(1e-9)
    scores[requests.is_required] = 0
    unit = int(scores.argmax())
    spans = np.flatnonzero(requests.units.of_span == unit).tolist()
    served = node._replace(units=(*node.units, unit))
    return scores[unit], [served, node._replace(barred=(*node.barred, *spans))]


def _split_on_span(relaxation: Relaxation, usage: np.ndarray) -> _Split:
    node = relaxation.requests.restriction
    scores = _SPAN_SHARE * usage * (1 - usage) * relaxation.tables.weight.clip(1e-9)
    scores[list(node.forced)] = 0
    span = int(scores.argmax())
    forced = node._replace(forced=(*node.forced, span))
    return scores[span], [forced, node._replace(barred=(*node.barred, span))]


def _split_on_curve(relaxation: Relaxation, usage: np.ndarray, link: int) -> _Split:
    """Split a coverage curve at a corner. The score is how far the curve lies under its chord."""
    requests, links = relaxation.requests, relaxation.tables.links
    node = requests.restriction
    ranges = {curve_range.link: curve_range for curve_range in node.curve_ranges}
    whole = links.curve_of(link)
    _, first, last = ranges.pop(link, CurveRange(link, whole.start, whole.stop - 1))
    if last - first < 2:
        return 0.0, []
    members = links.members_of(link)
    served = requests.shares_of_units(usage)[members] @ requests.units.plain_worths[members]
    corners = requests.whole_corners[first : last + 1]
    on_chord = np.interp(served, corners["served"][[0, -1]], corners["bonus"][[0, -1]])
    on_curve = np.interp(served, corners["served"], corners["bonus"])
    nearest = int(first + 1 + abs(corners["served"][1:-1] - served).argmin())
    halves = CurveRange(link, nearest, last), CurveRange(link, first, nearest)
    children = [node._replace(curve_ranges=(*ranges.values(), half)) for half in halves]
    return on_chord - on_curve, children
