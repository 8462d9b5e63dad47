"""The table of instances against algorithms."""

import numpy as np

from ..analysis.across import Comparison
from ..analysis.samples import Sample
from ..analysis.table import Row, Table, TableCell, decimals_for

MOST_SHOWN = 12


def shown_labels(comparison: Comparison) -> list[str]:
    """All, or among many the best and the one that marks are against."""
    best = {*list(comparison.mean_ranks or comparison.labels)[: MOST_SHOWN - 1], comparison.against}
    few = len(comparison.labels) <= MOST_SHOWN
    return [label for label in comparison.labels if few or label in best]


def _numbers(comparison: Comparison, sample: Sample) -> list[float]:
    return sample.igd_plus if comparison.measure == "igd_plus" else sample.values


def _caption(comparison: Comparison) -> str:
    block, seeds = (
        comparison.blocks[0],
        {one.runs for row in comparison.rows for one in row.values()},
    )
    what, more = block.objective, block.sign < 0
    if block.scale:
        more = comparison.measure == "loss"
        what = f"{'normalised hypervolume' if more else 'IGD+'} for {block.objective}"
    count = f"{min(seeds)} to {max(seeds)}" if len(seeds) > 1 else min(seeds)
    caption = (
        f"Best, mean and standard deviation of {what} over {count} seeds ({block.setting}); "
        f"{'more' if more else 'less'} is better, and the best is in bold."
    )
    if len(comparison.labels) > 1:
        caption += (
            f" A plus or minus marks a result significantly better or worse than that of "
            f"{comparison.against} "
            f"(Mann-Whitney, {100 * comparison.alpha:.2g} % over the whole table)."
        )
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
    tallies = [
        TableCell(
            "/".join(map(str, comparison.tally(label))) if label != comparison.against else ""
        )
        for label in labels
    ]
    foot = [[TableCell("wins/ties/losses"), TableCell(""), *tallies]]
    if ranks := comparison.mean_ranks:
        least = min(ranks.values())
        means = [TableCell(f"{ranks[label]:.2f}", ranks[label] == least) for label in labels]
        foot.append([TableCell("mean rank"), TableCell(""), *means])
    return foot


def overview(comparison: Comparison, name: str) -> Table:
    labels = shown_labels(comparison)
    samples = (one for row in comparison.rows for one in row.values() if one.values)
    decimals = decimals_for((float(np.mean(_numbers(comparison, one))) for one in samples), 4)
    records = [_record(comparison, n, labels, decimals) for n in range(len(comparison.rows))]
    head = [TableCell("instance"), TableCell(""), *map(TableCell, labels)]
    return Table(name, _caption(comparison), head, records, 2, _foot(comparison, labels))
