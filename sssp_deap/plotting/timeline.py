"""The timeline of one pass."""

import numpy as np
from matplotlib.axes import Axes

from ..single.result import Result
from .style import BLUE, GREY, ORANGE, PALE, axes, name_rows, styled, time_label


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
