"""The figures of a single pass: its timeline, map, start-time densities and convergence."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ..errors import choice
from ..geometry import earth, mask
from ..model.objectives import UNITS
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.distributions import cauchy_draw, cauchy_pdf
from .style import (
    BLUE,
    GREY,
    ORANGE,
    PALE,
    RED,
    axes,
    colour,
    label,
    legend_beside,
    line_style,
    name_rows,
    styled,
    time_label,
)
from .world import WorldMap

_MOST_NAMED_TARGETS = 40


@styled
def plot_timeline(result: Result, ax: Axes | None = None) -> Axes:
    """A row for each target: its window, the slew toward it, and the imaging."""
    rows, problem = result.schedule, result.problem
    ax = axes(ax, (8, min(10, 1.6 + 0.3 * len(rows))))
    y = np.arange(len(rows))
    ax.use_sticky_edges = False
    first, last = np.array(problem.windows).T
    start, end = np.array([(row["start_s"], row["end_s"]) for row in rows]).T
    setup = np.array([row["setup_s"] or 0 for row in rows])
    ax.barh(y, last - first + 1, 0.7, first, color=PALE, label="window for the start")
    ax.barh(y, setup, 0.4, start - setup, color=ORANGE, label="slew and settling")
    ax.barh(y, end - start, 0.7, start, color=BLUE, label="imaging")
    ax.plot(problem.centres_s, y, "|", color=GREY, label="middle of the window")
    name_rows(ax, [row["id"] for row in rows])
    epoch = getattr(problem.orbit, "start", None)
    ax.set_xlabel(time_label("seconds", epoch) if epoch else "time (s)")
    ax.locator_params("x", nbins=7)
    ax.legend(fontsize=7, loc="lower left" if len(rows) > 2 else "best")
    return ax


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
    for n in range(min(len(lat), _MOST_NAMED_TARGETS)):
        outline = mask.mask_outline(lat[n], lon[n], radii_km[n])
        world.line(*outline, color=GREY, linewidth=0.5, alpha=0.45, label=None if n else "mask")
    if isinstance(item, Result):
        under_lat, under_lon = orbit.subpoint(item.starts)
        for n in range(len(lat)):
            pair = [under_lat[n], lat[n]], [under_lon[n], lon[n]]
            world.line(*pair, color=ORANGE, linewidth=1.3, label=None if n else "line of sight")
    ax.scatter(world.x(lon), lat, s=20, color=RED, zorder=3, label="target")
    if len(lat) <= _MOST_NAMED_TARGETS:
        _name_targets(ax, [target.id for target in problem.targets], world.x(lon), lat)
    ax.legend(loc="best", fontsize=7)
    ax.set_title(label(problem.name, 60))
    return ax


def _name_targets(ax: Axes, names: list[str], x: np.ndarray, y: np.ndarray) -> None:
    """Each name goes on the side away from its nearest neighbour."""
    annotate = partial(ax.annotate, textcoords="offset points", va="center", fontsize=8)
    for n, name in enumerate(names):
        apart = np.hypot(x - x[n], 8 * (y - y[n]))  # Names are wide, so height parts them sooner.
        apart[n] = np.inf
        dx, edge = (-5, "right") if x[apart.argmin()] > x[n] else (5, "left")
        annotate(label(name, 20), (x[n], y[n]), (dx, 0), ha=edge)


@styled
def plot_densities(problem: Problem, ax: Axes | None = None) -> Axes:
    """Each target's Cauchy density over its widest TTOW (trimmed window), or an arrow if fixed.

    This is the paper's Figure 8.
    """
    ax = axes(ax)
    legend = []
    parameters = zip(
        problem.targets, problem.centres_s, problem.gammas, problem.trimmed_windows, strict=True
    )
    for n, (target, t0, gamma, (low, high)) in enumerate(parameters):
        if low > high:
            continue
        if gamma > 0 and high > low:
            t_s = np.linspace(low, high, 200)
            density = cauchy_pdf(t_s, t0, gamma, low, high)
            (line,) = ax.plot(np.r_[low, t_s, high], np.r_[0, density, 0], color=colour(n))
        else:
            at = cauchy_draw(t0, 0, low, high)
            line = ax.axvline(at, 0, 0.9, color=colour(n), marker="^", markevery=[1])
        legend.append((line, f"{label(target.id, 20)}, γ = {gamma:.0f}"))
    ax.set_xlim(np.min(problem.windows) - 20, np.max(problem.windows) + 20)
    ax.locator_params("x", nbins=7)
    ax.set(xlabel="start time (s)", ylabel="density (1/s)", ylim=(0, None))
    if len(legend) <= 16:
        legend_beside(ax, legend, 7)
    return ax


@styled
def plot_convergence(
    results: Result | Sequence[Result], ax: Axes | None = None, *, x: str = "evaluations"
) -> Axes:
    """Best value against "evaluations" or "seconds", with the optimum: the paper's Figure 11."""
    ax = axes(ax)
    runs = [results] if isinstance(results, Result) else list(results)
    column = ("evaluations", "seconds").index(choice("x", x, ("evaluations", "seconds")))
    for n, run in enumerate(runs):
        steps = np.array([*run.trace, (run.evaluations or 1, run.elapsed_s, run.value)])
        style = line_style(n)
        style["markevery"] = [-1]
        ax.step(steps[:, column], steps[:, 2], where="post", label=label(run.algorithm), **style)
    first = runs[0]
    if first.optimum is not None:
        name = f"{'lower bound' if first.optimum_is_bound else 'optimum'}, {first.optimum:.2f}"
        ax.axhline(first.optimum, color="black", linestyle="--", linewidth=1, label=name)
    unit = f" ({UNITS[first.objective]})" if first.objective in UNITS else ""
    ax.set(xscale="log", xlabel=x, ylabel=f"best {label(first.objective)}{unit}")
    ax.legend(fontsize=8)
    return ax
