"""The start-time densities: the paper's Figure 8."""

import numpy as np
from matplotlib.axes import Axes

from ..single.problem import Problem
from ..tcdga.distributions import cauchy_draw, cauchy_pdf
from .style import axes, colour, label, legend_beside, styled


@styled
def plot_densities(problem: Problem, ax: Axes | None = None) -> Axes:
    """Each target's Cauchy density over its widest TTOW (trimmed window), or an arrow if fixed."""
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
