"""Several panels on one page: what `--plot` writes."""

from typing import Any

from ..fleet.plan import Plan
from ..io.files import PathLike
from ..model.front import Front
from ..single.result import Result
from .battery import plot_battery
from .convergence import plot_convergence
from .densities import plot_densities
from .fleet_map import plot_fleet_map
from .fleet_timeline import plot_fleet_timeline
from .front import plot_front
from .ground_track import plot_ground_track
from .style import label, new_figure, save_figure, styled
from .timeline import plot_timeline


@styled
def plot_overview(item: Result | Front | Plan, path: PathLike | None = None) -> Any:
    """Every figure of a result, front or plan. Returns the Figure, and writes it to `path`."""
    if isinstance(item, Front):
        figure = new_figure((7, 5))
        plot_front(item, figure.subplots())
    elif isinstance(item, Plan):
        heights = [5, min(6, 1.2 + 0.16 * len(item.fleet.spacecraft))]
        heights += [2.5] * any(member.battery for member in item.fleet.spacecraft)
        figure = new_figure((11, sum(heights)))
        parts = figure.subfigures(len(heights), height_ratios=heights)
        for draw, part in zip(
            (plot_fleet_map, plot_fleet_timeline, plot_battery), parts, strict=False
        ):
            draw(item, part.subplots())
    else:
        figure = new_figure((12, 8))
        left, right = figure.subfigures(1, 2, width_ratios=(1, 1.25))
        rows = right.subplots(
            3 if item.trace else 2, height_ratios=(1.5, 1, 1)[: 3 if item.trace else 2]
        )
        plot_ground_track(item, left.subplots())
        plot_timeline(item, rows[0]).set_title(label(item.verdict(), 90), fontsize=9)
        plot_densities(item.problem, rows[1])
        if item.trace:
            plot_convergence(item, rows[2])
    if path is not None:
        save_figure(figure, path)
    return figure
