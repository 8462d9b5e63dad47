"""The report's figures: convergence bands, box plots and parameter heat maps."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from ..plotting.style import PALE, colour, label, name_rows, new_figure, styled
from .folder import shown
from .samples import Block, Sample, varied

_MOST_BANDS, _MOST_BOXES = 10, 40


def _best(block: Block, most: int) -> list[Sample]:
    """The samples with the least median, in the study's order."""
    done = [sample for sample in block.samples if sample.loss]
    chosen = {id(sample) for sample in sorted(done, key=lambda s: np.median(s.loss))[:most]}
    return [sample for sample in done if id(sample) in chosen]


def _gap_scale(ax: Any, axis: str) -> None:
    """Logarithmic, but linear near zero, where optimal runs lie."""
    getattr(ax, f"set_{axis}scale")("symlog", linthresh=0.1, linscale=0.5)
    getattr(ax, f"{axis}axis").set_major_formatter("{x:g}")
    getattr(ax, f"set_{axis}lim")(-0.02, None)


@styled
def convergence_bands(block: Block) -> Any:
    """Median and quartiles of the best so far. None if no run has a trace."""
    samples = [sample for sample in _best(block, _MOST_BANDS) if sample.traces]
    if not samples:
        return None
    figure, column = new_figure((7.5, 4)), int(block.timed)
    ax, sign, lines = figure.subplots(), 1 if block.has_gap else block.sign, []
    for n, sample in enumerate(samples):
        begin = max(trace[0, column] for trace in sample.traces)
        x = np.geomspace(max(begin, 1e-6), max(trace[-1, column] for trace in sample.traces), 150)
        at = [
            t[np.maximum(np.searchsorted(t[:, column], x * (1 + 1e-9)) - 1, 0), 2]
            for t in sample.traces
        ]
        low, middle, high = sign * np.percentile(at, (25, 50, 75), axis=0)
        lines += ax.plot(x, middle, color=colour(n))
        ax.fill_between(x, low, high, color=colour(n), alpha=0.18, linewidth=0)
    ax.set(xscale="log", xlabel="seconds" if block.timed else "evaluations", ylabel=block.measure)
    if block.has_gap:
        _gap_scale(ax, "y")
    ax.legend(lines, [label(sample.label, 60) for sample in samples], fontsize=7)
    return figure


@styled
def box_plot(block: Block) -> Any:
    samples, sign = _best(block, _MOST_BOXES), 1 if block.has_gap else block.sign
    if not samples:
        return None
    figure = new_figure((7.5, 1 + 0.3 * len(samples)))
    ax = figure.subplots()
    ax.boxplot(
        [sign * np.array(sample.loss) for sample in samples],
        positions=range(len(samples)),
        orientation="horizontal",
        widths=0.6,
        patch_artist=True,
        boxprops={"facecolor": PALE},
        medianprops={"color": colour(3), "linewidth": 2},
        flierprops={"markersize": 3, "rasterized": True},
    )
    name_rows(ax, [sample.label for sample in samples], 60)
    ax.set_xlabel(block.measure)
    if block.has_gap:
        _gap_scale(ax, "x")
    return figure


def heat_maps(blocks: list[Block]) -> Iterator[tuple[str, Any]]:
    """The median gap over each pair of varied parameters, for each scenario and algorithm.

    With one varied parameter, the rows are the scenarios and algorithms.
    """
    samples = [s for block in blocks if block.has_gap for s in block.samples if s.loss]
    names, groups = varied([sample.cell for sample in samples]), dict[str, list[Sample]]()
    for sample in samples:
        groups.setdefault(f"{sample.cell.scenario}, {sample.cell.algorithm}", []).append(sample)

    def value(sample: Sample, name: str) -> Any:
        return shown(sample.cell.parameters.get(name, "default"))

    if len(names) == 1:
        points = [(title, value(s, names[0]), s) for title, group in groups.items() for s in group]
        yield names[0], _heat_map(points, "", names[0])
    for rows, columns in combinations(names, 2):
        for title, group in groups.items():
            points = [(value(s, rows), value(s, columns), s) for s in group]
            yield f"{title}: {rows} and {columns}", _heat_map(points, rows, columns)


@styled
def _heat_map(points: list[tuple[Any, Any, Sample]], row_name: str, column_name: str) -> Any:
    pooled: dict[tuple[Any, Any], list[float]] = {}
    for row, column, sample in points:
        pooled.setdefault((row, column), []).extend(sample.loss)
    rows, columns = (list(dict.fromkeys(key[k] for key in pooled)) for k in (0, 1))
    for keys in rows, columns:
        if all(isinstance(key, int | float) for key in keys):
            keys.sort()
    medians = np.array([[np.median(pooled.get((r, c), [np.nan])) for c in columns] for r in rows])
    figure = new_figure((7.5, min(9, 1.4 + 0.35 * len(rows))))
    ax = figure.subplots()
    image = ax.imshow(medians, aspect="auto", cmap="viridis_r")
    for (y, x), median in np.ndenumerate(medians) if len(rows) <= 25 and len(columns) <= 14 else ():
        if np.isfinite(median):
            shade = "white" if image.norm(median) > 0.5 else "black"
            ax.text(x, y, f"{median:.3g}", ha="center", va="center", fontsize=8, color=shade)
    name_rows(ax, [str(row) for row in rows], 60)
    ticks = range(0, len(columns), 1 + len(columns) // 15)
    ax.set_xticks(ticks, [label(str(columns[n]), 14) for n in ticks])
    ax.set(xlabel=label(column_name), ylabel=label(row_name), ylim=(len(rows) - 0.5, -0.5))
    figure.colorbar(image, label="median gap (%)")
    return figure
