"""The map of one pass."""

import numpy as np
from matplotlib.axes import Axes

from ..geometry import earth, mask
from ..single.problem import Problem
from ..single.result import Result
from .style import BLUE, GREY, ORANGE, RED, axes, label, styled
from .world import WorldMap

_MOST_NAMED = 40


@styled
def plot_ground_track(item: Problem | Result, ax: Axes | None = None) -> Axes:
    """The track, swath, masks and targets; for a Result, also where each is imaged from."""
    ax = axes(ax, (6, 7))
    problem = item.problem if isinstance(item, Result) else item
    orbit, windows = problem.orbit, np.array(problem.windows)
    cone_deg = problem.satellite.cone_deg(orbit)
    t_s = np.linspace(windows.min() - 200, windows.max() + 200, 400)

    def reach_km(t: np.ndarray) -> np.ndarray:
        heights = np.linalg.norm(orbit.position_km(t), axis=-1) - earth.RADIUS_KM
        return np.array([mask.mask_radius_km(cone_deg, height) for height in heights])

    lat, lon = np.array([(target.lat, target.lon) for target in problem.targets]).T
    radii_km = reach_km(windows.mean(axis=1))
    track = orbit.subpoint(t_s)
    world = WorldMap(ax, lat, lon, 2 + 1.1 * radii_km.max() / 111)
    world.line(*track, color=BLUE, label="ground track")
    heading = earth.bearing_rad(*track, *orbit.subpoint(t_s + 1))
    for side, name in (1, "swath"), (-1, None):
        edge = mask.travel(*track, heading + side * np.pi / 2, reach_km(t_s))
        world.line(*edge, color=BLUE, linestyle="--", linewidth=0.8, label=name)
    for n in range(min(len(lat), _MOST_NAMED)):
        outline = mask.mask_outline(lat[n], lon[n], radii_km[n])
        world.line(*outline, color=GREY, linewidth=0.5, alpha=0.45, label=None if n else "mask")
    if isinstance(item, Result):
        under_lat, under_lon = orbit.subpoint(item.starts)
        for n in range(len(lat)):
            pair = [under_lat[n], lat[n]], [under_lon[n], lon[n]]
            world.line(*pair, color=ORANGE, linewidth=1.3, label=None if n else "line of sight")
    ax.scatter(world.x(lon), lat, s=20, color=RED, zorder=3, label="target")
    if len(lat) <= _MOST_NAMED:
        _name_targets(ax, [target.id for target in problem.targets], world.x(lon), lat)
    ax.legend(loc="best", fontsize=7)
    ax.set_title(label(problem.name, 60))
    return ax


def _name_targets(ax: Axes, names: list[str], x: np.ndarray, y: np.ndarray) -> None:
    """Each name goes on the side away from its nearest neighbour."""
    for n, name in enumerate(names):
        apart = np.hypot(x - x[n], 8 * (y - y[n]))  # Names are wide, so height parts them sooner.
        apart[n] = np.inf
        left = x[apart.argmin()] > x[n]
        ax.annotate(
            label(name, 20),
            (x[n], y[n]),
            (-5 if left else 5, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
            fontsize=8,
        )
