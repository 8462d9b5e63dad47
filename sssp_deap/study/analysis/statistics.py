"""Intervals, rank tests and effect sizes, from SciPy."""

import math
from collections.abc import Sequence
from itertools import combinations, islice

import numpy as np
from scipy import stats

from .samples import Block, Sample
from .table import decimals_for

_BOOTSTRAP_UP_TO = 1000
_ALL_PAIRS_UP_TO = 8


def mean_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """The mean's 95 % interval, by a seeded percentile bootstrap or, if large, by Student's t."""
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
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    return np.minimum(1, np.maximum.accumulate(scaled))[np.argsort(order)].tolist()


def least_p(first_size: int, second_size: int) -> float:
    """What a rank test gives when two samples of these sizes do not overlap."""
    if min(first_size, second_size) > 100:
        return 0.0
    return min(1.0, 2 / math.comb(first_size + second_size, first_size))


def rank_test(first: np.ndarray, second: np.ndarray) -> tuple[float, float]:
    """The chance that the first has the lesser loss (A12), and Mann-Whitney's two-sided p.

    With ties SciPy approximates, which in small samples can give less than is possible.
    """
    test = stats.mannwhitneyu(second, first)
    p = 1.0 if np.isnan(test.pvalue) else max(test.pvalue, least_p(len(first), len(second)))
    return test.statistic / len(first) / len(second), p


def _interval_text(interval: Sequence[float] | None, scale: float, decimals: int) -> str:
    if interval is None:
        return "-"
    low, high = sorted(scale * end + 0.0 for end in interval)
    return f"{low:.{decimals}f} to {high:.{decimals}f}"


def summary(block: Block) -> list[dict[str, str]]:
    """A row for each sample. A run that raised counts against the success rate."""
    rows = []
    sign = block.shown_sign
    medians = (np.median(sample.loss) for sample in block.samples if sample.loss)
    decimals = decimals_for(medians, 3 if block.has_gap else 5, 3)
    for sample in block.samples:
        row = {"algorithm": sample.label, "engine": ", ".join(sorted(sample.engines)) or "-"}
        row |= {"runs": str(sample.runs), "failed": str(sample.runs - len(sample.loss))}
        for name, average in (f"median {block.measure}", np.median), ("mean", np.mean):
            row[name] = f"{sign * average(sample.loss):.{decimals}f}" if sample.loss else "-"
        row["95 % interval"] = _interval_text(mean_interval(sample.loss), sign, decimals)
        rows.append(row | (_success(sample) if block.has_gap else {}))
    return rows


def _success(sample: Sample) -> dict[str, str]:
    wilson = stats.binomtest(len(sample.reached), sample.runs).proportion_ci(method="wilson")
    rate = 100 * len(sample.reached) / sample.runs
    evaluations, seconds = np.median(sample.reached or [(np.nan, np.nan)], axis=0)
    return {
        "success (%)": f"{rate:.0f} ({_interval_text(wilson, 100, 0)})",
        "evaluations to target": "-" if np.isnan(evaluations) else f"{evaluations:.0f}",
        "seconds to target": "-" if np.isnan(seconds) else f"{seconds:.3f}",
    }


def pairwise_tests(block: Block) -> list[dict[str, str]]:
    """Rank tests of all pairs or, among many samples, of the best with each.

    The best was chosen by these same data, so the correction is still for all pairs.
    """
    losses = {one.label: one.with_failures(one.loss) for one in block.samples if len(one.loss) > 1}
    ranked = sorted(losses, key=lambda label: (np.median(losses[label]), np.mean(losses[label])))
    every = math.comb(len(ranked), 2)
    shown = every if len(ranked) <= _ALL_PAIRS_UP_TO else len(ranked) - 1
    pairs = list(islice(combinations(ranked, 2), shown))
    tests = [rank_test(losses[first], losses[second]) for first, second in pairs]
    corrected = holm([p for _, p in tests] + [1.0] * (every - shown))
    rows = []
    for (first, second), (a12, p), adjusted in zip(pairs, tests, corrected, strict=False):
        row = {"first": first, "second": second, "A12": f"{a12:.2f}", "p": f"{p:.1e}"}
        row |= {"p (Holm)": f"{adjusted:.1e}", "differ at 5 %": "yes" if adjusted < 0.05 else "no"}
        rows.append(row)
    return rows
