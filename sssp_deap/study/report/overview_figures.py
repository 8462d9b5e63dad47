"""Figures over all instances: the critical-difference diagram, and anytime profiles."""

from typing import TYPE_CHECKING

import numpy as np

from ...plotting.style import COLUMN_IN, for_print, label, line_style, new_figure
from ..analysis.across import Comparison
from .figures import legend_below, log_scale
from .overview import shown_labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _cliques(comparison: Comparison, labels: list[str]) -> list[tuple[str, str]]:
    """The first and last of each longest run of algorithms that cannot be told apart."""
    cliques: list[tuple[str, str]] = []
    for first in labels:
        beaten = comparison.outranks(first)
        last = [one for one in labels if one not in beaten][-1]
        if last != first and (not cliques or cliques[-1][1] != last):
            cliques.append((first, last))
    return cliques


@for_print
def critical_difference(comparison: Comparison) -> "Figure | None":
    """None with too few instances."""
    if comparison.ranking is None:
        return None
    ranks, count = comparison.mean_ranks, len(comparison.labels)
    labels = [one for one in ranks if one in shown_labels(comparison)]
    cliques, left = _cliques(comparison, labels), (len(labels) + 1) // 2
    depth = 0.5 * len(cliques) + left + 0.8
    figure = new_figure((COLUMN_IN, 0.75 + 0.17 * depth))
    ax = figure.subplots()
    for n, name in enumerate(labels):
        is_left = n < left
        y = 0.5 * len(cliques) + 1 + (n if is_left else len(labels) - 1 - n)
        edge = 1 if is_left else count
        ax.plot([ranks[name], ranks[name], edge], [0, y, y], "k", linewidth=0.6, clip_on=False)
        text = f" {label(name, 22)} ({ranks[name]:.2f}) "
        ax.text(edge, y, text, ha="right" if is_left else "left", va="center", fontsize=7)
    for n, (first, last) in enumerate(cliques):
        ends = [ranks[first] - 0.05, ranks[last] + 0.05]
        ax.plot(ends, [0.5 * (n + 1)] * 2, "k", linewidth=2.5, clip_on=False)
    ax.set(xlim=(1, count), ylim=(depth, 0), yticks=[])
    ax.set_xticks(range(1, count + 1, 1 + count // 13))
    ax.xaxis.tick_top()
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    ax.set_title(f"mean rank (critical difference {comparison.ranking.critical_difference:.2f})")
    return figure


def share_reached(comparison: Comparison, name: str, column: int, spent: np.ndarray) -> np.ndarray:
    """The share of targets reached with these evaluations (column 0) or seconds (1).

    Each instance counts alike. A run that failed, or was not counted, reaches none.
    """
    shares = []
    for sample in (row[name] for row in comparison.rows if name in row):
        hits = np.sort(np.array(sample.hits).reshape(-1, 2)[:, column])
        targets = len(hits) / max(len(sample.hits), 1) * sample.runs
        shares.append(np.searchsorted(hits, spent, "right") / max(targets, 1))
    return np.mean(shares, axis=0)


@for_print
def anytime_profile(comparison: Comparison, column: int) -> "Figure | None":
    """None if no target was reached at a known cost."""
    samples = [one for row in comparison.rows for one in row.values() if one.hits]
    costs = np.concatenate(
        [np.zeros(0), *(np.array(one.hits)[..., column].flat for one in samples)]
    )
    if not len(costs := costs[np.isfinite(costs) & (costs > 0)]):
        return None
    spent = np.geomspace(np.quantile(costs, 0.005) / 1.5, costs.max() * 1.2, 300)
    figure, labels = new_figure((COLUMN_IN, 2.9)), shown_labels(comparison)
    ax, lines = figure.subplots(), []
    for name in labels:
        style = line_style(comparison.labels.index(name))
        lines += ax.plot(spent, 100 * share_reached(comparison, name, column, spent), **style)
    log_scale(ax)
    ax.set(xlabel=("evaluations", "seconds")[column], ylim=(-2, 102))
    ax.set_ylabel("targets reached (%)")
    legend_below(figure, lines, labels)
    return figure
