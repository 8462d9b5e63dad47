"""The start-time densities: the paper's Figure 8."""

from typing import Any

import numpy as np

from ..single.problem import Problem
from ..tcdga.distributions import cauchy_draw, cauchy_pdf
from .style import axes, colour, label, legend_beside, styled


@styled
def plot_densities(problem: Problem, ax: Any = None) -> Any:
    """Each target's truncated Cauchy density over its widest TTOW. An arrow marks a sure start."""
    ax, lines, names = axes(ax), [], []
    laws = zip(
        problem.targets, problem.centres_s, problem.gammas, problem.trimmed_windows, strict=True
    )
    for n, (target, t0, gamma, (low, high)) in enumerate(laws):
        if low > high:
            continue
        if gamma > 0 and high > low:
            t_s = np.linspace(low, high, 200)
            density = cauchy_pdf(t_s, t0, gamma, low, high)
            lines += ax.plot(np.r_[low, t_s, high], np.r_[0, density, 0], color=colour(n))
        else:
            at = cauchy_draw(t0, 0, low, high)
            lines.append(ax.axvline(at, 0, 0.9, color=colour(n), marker="^", markevery=[1]))
        names.append(f"{label(target.id, 20)}, γ = {gamma:.0f}")
    ax.set_xlim(np.min(problem.windows) - 20, np.max(problem.windows) + 20)
    ax.locator_params("x", nbins=7)
    ax.set(xlabel="start time (s)", ylabel="density (1/s)", ylim=(0, None))
    if len(lines) <= 16:
        legend_beside(ax, lines, names, 7)
    return ax
