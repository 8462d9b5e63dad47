"""The table of instances against algorithms, and the figures that cover all instances."""

import numpy as np
from matplotlib.figure import Figure

from ...plotting.style import COLUMN_IN, for_print, line_style, new_figure
from ...plotting.style import label as shortened
from ..analysis.across import Comparison
from ..analysis.samples import Sample
from ..analysis.table import Row, Table, TableCell, decimals_for
from .figures import CHART_IN, legend_below, log_scale

MOST_SHOWN = 12


def shown_labels(comparison: Comparison) -> list[str]:
    """Among many algorithms, only the best and the control are shown."""
    best = {*list(comparison.mean_ranks or comparison.labels)[: MOST_SHOWN - 1], comparison.against}
    few = len(comparison.labels) <= MOST_SHOWN
    return [label for label in comparison.labels if few or label in best]


def _numbers(comparison: Comparison, sample: Sample) -> list[float]:
    return sample.igd_plus if comparison.measure == "igd_plus" else sample.values


def _caption(comparison: Comparison) -> str:
    block = comparison.blocks[0]
    seeds = {sample.runs for sample in comparison.samples}
    what = block.objective
    more = block.sign < 0
    if block.scale:
        more = comparison.measure == "loss"
        what = f"{'normalised hypervolume' if more else 'IGD+'} for {block.objective}"
    count = f"{min(seeds)} to {max(seeds)}" if len(seeds) > 1 else min(seeds)
    caption = (
        f"Best, mean and standard deviation of {what} over {count} seeds ({block.setting}); "
        f"{'more' if more else 'less'} is better, and the best is in bold."
    )
    if len(comparison.labels) > 1:
        test = f"Mann-Whitney, {100 * comparison.alpha:.2g} % over the whole table"
        caption += " A plus or minus marks a result significantly better or worse than that of "
        caption += f"{comparison.against} ({test})."
    if len(comparison.labels) > MOST_SHOWN:
        caption += f" These are the best of {len(comparison.labels)} variants."
    return caption


def _record(comparison: Comparison, n: int, labels: list[str], decimals: int) -> list[Row]:
    """Rows of the best, the mean and the deviation."""
    sign = 1 if comparison.measure == "igd_plus" else comparison.blocks[n].sign
    signed = {
        label: sign * np.array(numbers)
        for label, sample in comparison.rows[n].items()
        if (numbers := _numbers(comparison, sample))
    }
    rows = []
    for name, statistic in ("best", np.min), ("mean", np.mean), ("sd", _deviation):
        found = {label: float(statistic(values)) for label, values in signed.items()}
        least = min(found.values(), default=0)
        row = [TableCell(comparison.blocks[n].scenario if name == "best" else ""), TableCell(name)]
        for label in labels:
            mark = comparison.marks.get((n, label), "") if name == "mean" else ""
            if np.isnan(value := found.get(label, np.nan)):
                row.append(TableCell("failed" if mark else "n/a", False, mark))
            elif name == "sd":
                row.append(TableCell(f"{value:.{decimals}f}"))
            else:
                is_best = value <= least + 1e-9 * abs(least)
                row.append(TableCell(f"{sign * value + 0.0:.{decimals}f}", is_best, mark))
        rows.append(row)
    return rows


def _deviation(values: np.ndarray) -> float:
    return float(np.std(values, ddof=1)) if len(values) > 1 else np.nan


def _foot(comparison: Comparison, labels: list[str]) -> list[Row]:
    if len(labels) < 2:
        return []
    tallies = {label: "/".join(map(str, comparison.tally(label))) for label in labels}
    tallies[comparison.against] = ""
    foot = [list(map(TableCell, ["wins/ties/losses", "", *tallies.values()]))]
    if ranks := comparison.mean_ranks:
        least = min(ranks.values())
        means = [TableCell(f"{ranks[label]:.2f}", ranks[label] == least) for label in labels]
        foot.append([TableCell("mean rank"), TableCell(""), *means])
    return foot


def overview(comparison: Comparison, name: str) -> Table:
    labels = shown_labels(comparison)
    samples = (sample for sample in comparison.samples if sample.values)
    decimals = decimals_for((float(np.mean(_numbers(comparison, one))) for one in samples), 4)
    records = [_record(comparison, n, labels, decimals) for n in range(len(comparison.rows))]
    head = [TableCell("instance"), TableCell(""), *map(TableCell, labels)]
    return Table(name, _caption(comparison), head, records, 2, _foot(comparison, labels))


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
def critical_difference(comparison: Comparison) -> Figure | None:
    """Demšar's diagram, or None with too few instances."""
    if comparison.ranking is None:
        return None
    ranks = comparison.mean_ranks
    count = len(comparison.labels)
    labels = [one for one in ranks if one in shown_labels(comparison)]
    cliques = _cliques(comparison, labels)
    left = (len(labels) + 1) // 2
    depth = 0.5 * len(cliques) + left + 0.8
    figure = new_figure((COLUMN_IN, 0.75 + 0.17 * depth))
    ax = figure.subplots()
    for n, name in enumerate(labels):
        is_left = n < left
        y = 0.5 * len(cliques) + 1 + (n if is_left else len(labels) - 1 - n)
        edge = 1 if is_left else count
        ax.plot([ranks[name], ranks[name], edge], [0, y, y], "k", linewidth=0.6, clip_on=False)
        text = f" {shortened(name, 22)} ({ranks[name]:.2f}) "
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
def anytime_profile(comparison: Comparison, column: int) -> Figure | None:
    """The share of targets reached against the cost, or None if no such cost is known."""
    hits = (np.ravel(np.array(one.hits)[..., column]) for one in comparison.samples if one.hits)
    costs = np.concatenate([np.zeros(0), *hits])
    costs = costs[np.isfinite(costs) & (costs > 0)]
    if not len(costs):
        return None
    spent = np.geomspace(np.quantile(costs, 0.005) / 1.5, costs.max() * 1.2, 300)
    figure = new_figure(CHART_IN)
    ax = figure.subplots()
    labels = shown_labels(comparison)
    lines = []
    for name in labels:
        style = line_style(comparison.labels.index(name))
        lines += ax.plot(spent, 100 * share_reached(comparison, name, column, spent), **style)
    log_scale(ax)
    ax.set(xlabel=("evaluations", "seconds")[column], ylabel="targets reached (%)", ylim=(-2, 102))
    legend_below(figure, lines, labels)
    return figure
