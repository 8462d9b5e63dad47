"""Choose which targets of a crowded pass to keep, by a labelling algorithm.

A label is a partial schedule that images each of its targets as early as it can. Only the labels
that no other dominates in end time, heat and weight are extended.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..errors import InfeasibleError
from ..geometry.orbits import Orbit
from ..geometry.pointing import Pointing, point_at
from ..model.indicators import is_nondominated
from ..model.satellite import Satellite
from ..model.setups import TOLERANCE_S, ConstantSetup, Setup, setup_seconds
from ..model.target import Target, sites_of

_MAX_LABELS = 2000
#: The columns of a label: three to minimise, its last target, and its index in the list of steps.
_END, _HEAT, _MINUS_WEIGHT, _TARGET, _STEP = range(5)
_EMPTY_LABEL = -1e9, 0, 0, -1, 0
_Windows = Sequence[tuple[int, int]]
#: This gives the attitudes toward targets, by their indices, at some times.
_Pointer = Callable[[np.ndarray | int, np.ndarray], Pointing]


def select_targets(
    orbit: Orbit, satellite: Satellite, targets: Sequence[Target], windows: _Windows
) -> tuple[list[Target], dict[str, str]]:
    """The heaviest subset that fits in this order, and the reason for each other target."""
    thermal = satellite.thermal
    kept = _heaviest_subset(orbit, satellite, targets, windows)
    if not kept:
        assert thermal is not None
        raise InfeasibleError(thermal.complaint([min(target.duration_s for target in targets)]))
    durations_s = [target.duration_s for target in kept]
    ids = {target.id for target in kept}

    def reason(target: Target) -> str:
        if thermal and thermal.complaint([*durations_s, target.duration_s]):
            return "crowded out: the thermal limit leaves no room"
        return "crowded out: no time to turn to it between the others"

    return kept, {target.id: reason(target) for target in targets if target.id not in ids}


def _heaviest_subset(
    orbit: Orbit, satellite: Satellite, targets: Sequence[Target], windows: _Windows
) -> list[Target]:
    thermal, setup = satellite.thermal, satellite.setup
    max_heat_s = thermal.room_s + 1e-9 if thermal else 0
    sites_km = sites_of(targets, orbit).position_km
    ids = np.array([target.id for target in targets], object)

    def point(n: np.ndarray | int, t_s: np.ndarray) -> Pointing:
        return point_at(orbit, sites_km[n], t_s, ids[n])

    earliest_from = np.minimum.accumulate([first for first, _ in windows][::-1])[::-1]
    # Of subsets with equal weight, this bonus for each target prefers the largest.
    bonus = 1e-9 * max(max(target.weight for target in targets), 1e-3)
    labels = np.array([_EMPTY_LABEL])
    steps = [(0, -1)]  # each is the step before it, and the target that it adds
    for j, (target, (first, last)) in enumerate(zip(targets, windows, strict=True)):
        if type(setup) is ConstantSetup:
            setup_s = np.ceil(setup.setup_s - TOLERANCE_S)
            # To end before any remaining window opens is no advantage, so such labels tie.
            labels[:, _END] = np.maximum(labels[:, _END], earliest_from[j] - setup_s)
            start = np.maximum(first, labels[:, _END] + setup_s)
        else:
            start = _earliest_starts(setup, point, labels, j, np.arange(first, last + 1))
        heat_s = target.duration_s + thermal.re_warm_s if thermal else 0
        fits = (start <= last) & (labels[:, _HEAT] + heat_s <= max_heat_s)
        extended = labels[fits] + [0, heat_s, -target.weight - bonus, 0, 0]
        extended[:, _END] = start[fits] + target.duration_s
        extended[:, _TARGET] = j
        labels = _prune(np.vstack([labels, extended]))
        is_new = labels[:, _TARGET] == j
        new_steps = [(before, j) for before in labels[is_new, _STEP].astype(int).tolist()]
        labels[is_new, _STEP] = len(steps) + np.arange(len(new_steps))
        steps += new_steps

    kept = []
    step = int(labels[labels[:, _MINUS_WEIGHT].argmin(), _STEP])
    while step > 0:
        step, j = steps[step]
        kept.append(targets[j])
    return kept[::-1]


def _prune(labels: np.ndarray) -> np.ndarray:
    """The non-dominated labels or, if they are too many, a sample spread evenly by weight."""
    labels = labels[is_nondominated(labels[:, :_TARGET], maximise=False)]
    if len(labels) <= _MAX_LABELS:
        return labels
    by_weight = np.argsort(labels[:, _MINUS_WEIGHT], kind="stable")
    return labels[by_weight[np.linspace(0, len(labels) - 1, _MAX_LABELS).astype(int)]]


def _earliest_starts(
    setup: Setup, point: _Pointer, labels: np.ndarray, j: int, seconds: np.ndarray
) -> np.ndarray:
    """The first of these `seconds` at which each label can start target `j`, or infinity."""
    start = np.full(len(labels), float(seconds[0]))
    has_target = labels[:, _TARGET] >= 0
    if has_target.any():
        endings = labels[has_target][:, [_END, _TARGET]].astype(int)
        distinct, ending_of_label = np.unique(endings, axis=0, return_inverse=True)
        end_s, last_target = distinct.T
        setup_s = setup_seconds(setup, point(last_target, end_s)[:, None], point(j, seconds)[None])
        allowed = seconds - end_s[:, None] >= setup_s - TOLERANCE_S
        earliest = np.where(allowed.any(axis=1), seconds[allowed.argmax(axis=1)], np.inf)
        start[has_target] = earliest[ending_of_label.ravel()]
    return start
