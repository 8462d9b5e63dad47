"""Choose which targets of a crowded pass to keep.

Labels are partial schedules that image each target as early as they can. Only those that no
other beats on end time, heat and weight together are extended.
"""

from collections.abc import Sequence

import moocore
import numpy as np

from ..errors import InfeasibleError
from ..geometry.orbits import Orbit
from ..geometry.pointing import point_at
from ..model.satellite import Satellite
from ..model.setups import TOLERANCE_S, ConstantSetup, setup_seconds
from ..model.target import Target, sites_of

_MAX_LABELS = 2000
_END, _HEAT, _LOSS, _TARGET, _LABEL = range(5)


def select(
    orbit: Orbit,
    satellite: Satellite,
    targets: Sequence[Target],
    windows: Sequence[tuple[int, int]],
) -> tuple[list[Target], dict[str, str]]:
    """The heaviest subset that fits in this order, and the reason for each other target."""
    thermal, setup = satellite.thermal, satellite.setup
    sites = sites_of(targets, orbit).position_km
    names = np.array([target.id for target in targets], object)
    opens = np.minimum.accumulate([first for first, _ in windows][::-1])[::-1]
    tie = 1e-9 * max(max(target.weight for target in targets), 1e-3)
    labels = np.array([[-1e9, 0, 0, -1, 0]])
    parents, owners = [0], [-1]
    for j, (target, (first, last)) in enumerate(zip(targets, windows, strict=True)):
        heat = target.duration_s + thermal.re_warm_s if thermal else 0
        if type(setup) is ConstantSetup:
            step = np.ceil(setup.setup_s - TOLERANCE_S)
            labels[:, _END] = np.maximum(labels[:, _END], opens[j] - step)
            start = np.maximum(first, labels[:, _END] + step)
        else:
            start = _earliest(orbit, satellite, sites, names, labels, j, np.arange(first, last + 1))
        fits = (start <= last) & (
            labels[:, _HEAT] + heat <= (thermal.room_s + 1e-9 if thermal else 0)
        )
        grown = labels[fits] + [0, heat, -target.weight - tie, 0, 0]
        grown[:, _END], grown[:, _TARGET] = start[fits] + target.duration_s, j
        labels = np.vstack([labels, grown])
        keep = np.flatnonzero(moocore.is_nondominated(labels[:, :_TARGET]))
        if len(keep) > _MAX_LABELS:
            ranked = keep[np.argsort(labels[keep, _LOSS], kind="stable")]
            keep = ranked[np.linspace(0, len(keep) - 1, _MAX_LABELS).astype(int)]
        labels = labels[keep]
        new = labels[:, _TARGET] == j
        born = np.arange(len(parents), len(parents) + new.sum())
        parents += labels[new, _LABEL].astype(int).tolist()
        owners += [j] * len(born)
        labels[new, _LABEL] = born

    label, chosen = int(labels[labels[:, _LOSS].argmin(), _LABEL]), []
    while label:
        chosen.append(owners[label])
        label = parents[label]
    if not chosen:
        assert thermal is not None
        raise InfeasibleError(thermal.complaint([min(target.duration_s for target in targets)]))
    kept = [targets[n] for n in reversed(chosen)]
    durations, ids = [target.duration_s for target in kept], {target.id for target in kept}
    return kept, {
        target.id: "crowded out: the thermal limit leaves no room"
        if thermal and thermal.complaint([*durations, target.duration_s])
        else "crowded out: no time to turn to it between the others"
        for target in targets
        if target.id not in ids
    }


def _earliest(
    orbit: Orbit,
    satellite: Satellite,
    sites: np.ndarray,
    ids: np.ndarray,
    labels: np.ndarray,
    j: int,
    t_s: np.ndarray,
) -> np.ndarray:
    """The first second of `t_s` at which each label can start target `j`."""
    start = np.full(len(labels), float(t_s[0]))
    real = labels[:, _TARGET] >= 0
    if real.any():
        ends, back = np.unique(
            labels[real][:, [_END, _TARGET]].astype(int), axis=0, return_inverse=True
        )
        before = point_at(orbit, sites[ends[:, 1]], ends[:, 0], ids[ends[:, 1]])
        after = point_at(orbit, sites[j], t_s, ids[j])
        needed = setup_seconds(satellite.setup, before[:, None], after[None, :])
        allowed = t_s - ends[:, :1] >= needed - TOLERANCE_S
        start[real] = np.where(allowed.any(axis=1), t_s[allowed.argmax(axis=1)], np.inf)[
            back.ravel()
        ]
    return start
