"""Intervals, rank tests and effect sizes, from SciPy."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from .samples import Block

_BOOTSTRAP_UP_TO = 1000
_ALL_PAIRS_UP_TO = 8


def mean_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """95 % for the mean: a seeded percentile bootstrap, or Student's t for a large sample."""
    data = np.asarray(values)
    if len(data) < 2 or not np.isfinite(data).all():
        return None
    if np.ptp(data) == 0:
        return data.item(0), data.item(0)
    if len(data) > _BOOTSTRAP_UP_TO:
        return stats.t.interval(0.95, len(data) - 1, data.mean(), stats.sem(data))
    found = stats.bootstrap((data,), np.mean, n_resamples=4999, method="percentile", rng=0)
    return tuple(found.confidence_interval)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(1, np.maximum.accumulate(scaled))
    return adjusted.tolist()


def _span(interval: Sequence[float] | None, scale: float = 1, digits: str = ".3g") -> str:
    if interval is None:
        return "-"
    low, high = sorted(scale * end + 0.0 for end in interval)
    return f"{low:{digits}} to {high:{digits}}"


def summary(block: Block) -> list[dict[str, Any]]:
    """A row for each sample. A run that raised counts against the success rate."""
    rows, sign = [], 1 if block.has_gap else block.sign
    digits = ".3g" if block.has_gap else ".6g"
    for sample in block.samples:
        row = {"algorithm": sample.label, "engine": ", ".join(sorted(sample.engines)) or "-"}
        row |= {"runs": str(sample.runs), "failed": str(sample.runs - len(sample.loss))}
        for name, average in (f"median {block.measure}", np.median), ("mean", np.mean):
            row[name] = f"{sign * average(sample.loss):{digits}}" if sample.loss else "-"
        row["95 % interval"] = _span(mean_interval(sample.loss), sign, digits)
        if block.has_gap:
            wilson = stats.binomtest(len(sample.reached), sample.runs).proportion_ci(
                method="wilson"
            )
            row["success (%)"] = (
                f"{100 * len(sample.reached) / sample.runs:.0f} ({_span(wilson, 100, '.0f')})"
            )
            spent = np.median(sample.reached, axis=0) if sample.reached else None
            row["evaluations to target"] = "-" if spent is None else f"{spent[0]:.0f}"
            row["seconds to target"] = "-" if spent is None else f"{spent[1]:.3g}"
        rows.append(row)
    return rows


def comparisons(block: Block) -> list[dict[str, Any]]:
    """Two-sided Mann-Whitney tests: of all pairs or, among many samples, of the best with each."""
    ranked = sorted(
        (s for s in block.samples if len(s.loss) > 1),
        key=lambda s: (np.median(s.loss), np.mean(s.loss)),
    )
    pairs = (
        list(combinations(ranked, 2))
        if len(ranked) <= _ALL_PAIRS_UP_TO
        else [(ranked[0], s) for s in ranked[1:]]
    )
    tests = [stats.mannwhitneyu(b.loss, a.loss) for a, b in pairs]
    p_values = [1.0 if np.isnan(test.pvalue) else test.pvalue for test in tests]
    return [
        {
            "first": a.label,
            "second": b.label,
            "A12": f"{test.statistic / len(a.loss) / len(b.loss):.2f}",
            "p": f"{p:.2g}",
            "p (Holm)": f"{adjusted:.2g}",
            "differ at 5 %": "yes" if adjusted < 0.05 else "no",
        }
        for (a, b), test, p, adjusted in zip(pairs, tests, p_values, holm(p_values), strict=True)
    ]
