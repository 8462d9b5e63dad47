"""The table of instances against algorithms."""

import numpy as np

from ..analysis.across import Contest
from ..analysis.samples import Sample
from ..analysis.table import Entry, Row, Table, decimals_for

MOST_SHOWN = 12


def shown_labels(contest: Contest) -> list[str]:
    """All, or among many the best and the one that marks are against."""
    best = {*list(contest.mean_ranks or contest.labels)[: MOST_SHOWN - 1], contest.against}
    few = len(contest.labels) <= MOST_SHOWN
    return [label for label in contest.labels if few or label in best]


def _numbers(contest: Contest, sample: Sample) -> list[float]:
    return sample.igd_plus if contest.measure == "igd_plus" else sample.values


def _caption(contest: Contest) -> str:
    block, seeds = contest.blocks[0], {one.runs for row in contest.rows for one in row.values()}
    what, more = block.objective, block.sign < 0
    if block.scale:
        more = contest.measure == "loss"
        what = f"{'normalised hypervolume' if more else 'IGD+'} for {block.objective}"
    count = f"{min(seeds)}" + f" to {max(seeds)}" * (len(seeds) > 1)
    caption = (
        f"Best, mean and standard deviation of {what} over {count} seeds ({block.setting}); "
        f"{'more' if more else 'less'} is better, and the best is in bold."
    )
    if len(contest.labels) > 1:
        caption += (
            f" A plus or minus marks a result significantly better or worse than that of "
            f"{contest.against} (Mann-Whitney, {100 * contest.alpha:.2g} % over the whole table)."
        )
    if len(contest.labels) > MOST_SHOWN:
        caption += f" These are the best of {len(contest.labels)} variants."
    return caption


def _record(contest: Contest, n: int, labels: list[str], decimals: int) -> list[Row]:
    """Rows of the best, the mean and the deviation."""
    sign = 1 if contest.measure == "igd_plus" else contest.blocks[n].sign
    signed = {
        label: sign * np.array(numbers)
        for label, sample in contest.rows[n].items()
        if (numbers := _numbers(contest, sample))
    }
    rows = []
    for name, statistic in ("best", np.min), ("mean", np.mean), ("sd", _deviation):
        found = {label: float(statistic(values)) for label, values in signed.items()}
        least = min(found.values(), default=0)
        row = [Entry(contest.blocks[n].scenario * (name == "best")), Entry(name)]
        for label in labels:
            mark = contest.marks.get((n, label), "") * (name == "mean")
            if np.isnan(value := found.get(label, np.nan)):
                row.append(Entry("failed" if mark else "n/a", False, mark))
            elif name == "sd":
                row.append(Entry(f"{value:.{decimals}f}"))
            else:
                is_best = value <= least + 1e-9 * abs(least)
                row.append(Entry(f"{sign * value + 0.0:.{decimals}f}", is_best, mark))
        rows.append(row)
    return rows


def _deviation(values: np.ndarray) -> float:
    return float(np.std(values, ddof=1)) if len(values) > 1 else np.nan


def _foot(contest: Contest, labels: list[str]) -> list[Row]:
    if len(labels) < 2:
        return []
    tallies = [
        Entry("/".join(map(str, contest.tally(label))) * (label != contest.against))
        for label in labels
    ]
    foot = [[Entry("wins/ties/losses"), Entry(""), *tallies]]
    if ranks := contest.mean_ranks:
        least = min(ranks.values())
        means = [Entry(f"{ranks[label]:.2f}", ranks[label] == least) for label in labels]
        foot.append([Entry("mean rank"), Entry(""), *means])
    return foot


def overview(contest: Contest, name: str) -> Table:
    labels = shown_labels(contest)
    samples = (one for row in contest.rows for one in row.values() if one.values)
    decimals = decimals_for((float(np.mean(_numbers(contest, one))) for one in samples), 4)
    records = [_record(contest, n, labels, decimals) for n in range(len(contest.rows))]
    head = [Entry("instance"), Entry(""), *map(Entry, labels)]
    return Table(name, _caption(contest), head, records, 2, _foot(contest, labels))
