"""One corner and one scale for all the fronts of a scenario."""

from typing import Any, NamedTuple

import moocore
import numpy as np

from ...api.reference_point import beyond


class FrontScale(NamedTuple):
    """`best` is the exact front; or else the best of all runs together, with any best known front.

    Version 0.1 stored the exact front's `hypervolume`, but not that front or the `corner`.
    """

    corner: tuple[float, ...]
    best: np.ndarray
    #: "exact", "best known" or "pooled".
    kind: str
    hypervolume: float
    maximise: list[bool]

    @property
    def extent(self) -> np.ndarray:
        extent = np.ptp(self.best, axis=0)
        return np.where(extent > 0, extent, abs(self.best[0] - (self.corner or 0)).clip(1e-12))

    def igd_plus(self, points: np.ndarray) -> float:
        scaled, best = points / self.extent, self.best / self.extent
        return float(moocore.igd_plus(scaled, best, maximise=self.maximise))


def rescale(runs: list[dict[str, Any]], objective: str) -> FrontScale:
    """Where the runs do not store one corner, their values are measured again from a new one."""
    maximise = [name in ("weight", "count") for name in objective.split("+")]
    maximise = next((run["maximise"] for run in runs if "maximise" in run), maximise)
    exact = next((run["exact"] for run in runs if run.get("exact")), None)
    pooled = np.vstack([run["points"] for run in runs])
    known = next((run["known"] for run in reversed(runs) if run.get("known")), None)
    if exact:
        best, kind = np.array(exact), "exact"
    else:
        best = moocore.filter_dominated(np.vstack([pooled, *(known or ())]), maximise=maximise)
        kind = "best known" if known else "pooled"
    corners = {tuple(run.get("reference") or ()) for run in runs}
    if corners == {()} and all(run.get("optimum") for run in runs):
        return FrontScale((), best, "pooled", runs[0]["optimum"], maximise)
    corner = max(corners) or beyond(pooled, [1 if up else -1 for up in maximise])

    def volume(points: Any) -> float:
        return float(moocore.hypervolume(np.array(points), corner, maximise=maximise))

    if corners != {corner}:
        for run in runs:
            run["value"] = volume(run["points"])
    return FrontScale(corner, best, kind, volume(best), maximise)
