"""How the best value fell: the paper's Figure 11."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..errors import choice
from ..model.objectives import UNITS
from ..single.result import Result
from .style import axes, label, line_style, styled


@styled
def plot_convergence(
    results: Result | Sequence[Result], ax: Axes | None = None, *, x: str = "evaluations"
) -> Axes:
    """Best value so far against "evaluations" or "seconds", with the optimum marked."""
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
