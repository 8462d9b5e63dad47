"""One reference point and one scale for all the fronts of a scenario, so that they compare."""

from typing import NamedTuple

import numpy as np

from ...api.reference_point import beyond
from ...model import indicators
from ..parameters import Json


class FrontScale(NamedTuple):
    """`best` is the exact front; or else the best of all runs together, with any best known front.

    `corner` is the reference point. It is empty for runs of version 0.1, which stored the exact
    front's `hypervolume` but neither that front nor the reference point.
    """

    corner: tuple[float, ...]
    best: np.ndarray
    #: "exact", "best known" or "pooled".
    kind: str
    hypervolume: float
    maximise: list[bool]

    @property
    def extent(self) -> np.ndarray:
        """Each objective's range on `best` or, if it has none, its distance from the corner."""
        from_corner = abs(self.best[0] - (self.corner or 0)).clip(1e-12)
        return indicators.ranges_of(self.best, if_constant=from_corner)

    def igd_plus(self, points: np.ndarray) -> float:
        return indicators.igd_plus(points, self.best, self.maximise, self.extent)


def rescale(runs: list[Json], objective: str) -> FrontScale:
    """The scale of these runs. Unless all store one reference point, their values are rewritten."""
    # The releases that did not store the senses maximised only these two objectives.
    by_name = [name in ("weight", "count") for name in objective.split("+")]
    maximise = next((run["maximise"] for run in runs if "maximise" in run), by_name)
    exact = next((run["exact"] for run in runs if run.get("exact")), None)
    known = next((run["known"] for run in reversed(runs) if run.get("known")), None)
    pooled = np.vstack([run["points"] for run in runs])
    if exact:
        best = np.array(exact)
        kind = "exact"
    else:
        candidates = np.vstack([pooled, *(known or ())])
        best = candidates[indicators.is_nondominated(candidates, maximise)]
        kind = "best known" if known else "pooled"
    corners = {tuple(run.get("reference") or ()) for run in runs}
    if corners == {()} and all(run.get("optimum") for run in runs):
        return FrontScale((), best, "pooled", runs[0]["optimum"], maximise)
    senses = [1 if is_maximised else -1 for is_maximised in maximise]
    corner = max(corners) or beyond(pooled, senses)
    if corners != {corner}:
        for run in runs:
            run["value"] = indicators.hypervolume(np.array(run["points"]), corner, maximise)
    return FrontScale(corner, best, kind, indicators.hypervolume(best, corner, maximise), maximise)
