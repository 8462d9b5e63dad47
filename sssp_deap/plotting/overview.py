"""Several panels on one page: what `--plot` writes."""

from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..fleet.problems.fleet import Fleet
from ..io.text.files import PathLike
from ..model.front import Front
from ..plans.plan import Plan
from ..single.result import Result
from .fleet_map import plot_fleet_map
from .front import plot_front
from .pass_figures import plot_convergence, plot_densities, plot_ground_track, plot_timeline
from .plan_figures import plot_battery, plot_fleet_timeline, plot_memory, plot_pass
from .style import label, new_figure, plan_title, save_figure, styled


@styled
def plot_overview(item: Result | Front | Plan, path: PathLike | None = None) -> Figure:
    """Every figure of a result, front or plan. Returns the Figure, and writes it to `path`."""
    if isinstance(item, Front):
        figure = new_figure((7, 5))
        plot_front(item, figure.subplots())
    elif isinstance(item, Plan):
        figure = _plan_page(item)
    else:
        figure = _pass_page(item)
    if path is not None:
        save_figure(figure, path)
    return figure


def _pass_page(result: Result) -> Figure:
    figure = new_figure((12, 8))
    left, right = figure.subfigures(1, 2, width_ratios=(1, 1.25), squeeze=False)[0]
    heights = (1.5, 1, 1) if result.trace else (1.5, 1)
    rows = right.subplots(len(heights), height_ratios=heights)
    plot_ground_track(result, left.subplots())
    plot_timeline(result, rows[0]).set_title(label(result.verdict(), 90), fontsize=9)
    plot_densities(result.problem, rows[1])
    if result.trace:
        plot_convergence(result, rows[2])
    return figure


def _plan_page(plan: Plan) -> Figure:
    """A page of those panels that this plan has something to show in."""
    rows = len(plan.fleet.satellites) + len(plan.fleet.station_turns_s)
    panels: list[tuple[Callable[[Plan, Axes], Axes], float, bool]] = [
        (plot_fleet_map, 5, isinstance(plan.fleet, Fleet)),
        (plot_fleet_timeline, min(6, 1.2 + 0.16 * rows), True),
        (plot_pass, 4.2, bool(plan.observations)),
        (plot_memory, 2.5, any(plan.fleet.memories)),
        (plot_battery, 2.5, bool(plan._batteries)),
    ]
    heights = {draw: height for draw, height, is_shown in panels if is_shown}
    figure = new_figure((11, sum(heights.values())))
    parts = figure.subfigures(len(heights), height_ratios=list(heights.values()), squeeze=False)
    for draw, part in zip(heights, parts.flat, strict=True):
        draw(plan, part.subplots())
    if not isinstance(plan.fleet, Fleet):
        parts.flat[0].suptitle(plan_title(plan))
    return figure
