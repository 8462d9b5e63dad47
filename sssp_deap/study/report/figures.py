"""Figures of one instance, and heat maps of the parameters."""

import math
from collections.abc import Iterator
from itertools import combinations

import moocore
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from ...plotting import style
from ...plotting.style import COLUMN_IN, PALE, LineStyle, for_print, label, line_style, new_figure
from ..analysis.samples import Block, Sample, varied
from ..folder import cell_text

#: The size of a chart of lines, in inches.
CHART_IN = COLUMN_IN, 2.9
_MOST_BANDS, _MOST_BOXES = 10, 40
#: The value of a parameter, or the name of a row, in a heat map.
Key = float | str


def _best(block: Block, most: int) -> list[Sample]:
    """The samples with the least median, in the study's order."""
    done = [sample for sample in block.samples if sample.loss]
    chosen = {id(sample) for sample in sorted(done, key=lambda s: np.median(s.loss))[:most]}
    return [sample for sample in done if id(sample) in chosen]


def _gap_scale(ax: Axes, axis: str) -> None:
    """If gaps differ widely, the scale is logarithmic, but linear near zero, where optima lie."""
    low, high = getattr(ax.dataLim, f"interval{axis}")
    if high > 30 * max(low, 0.1):
        getattr(ax, f"set_{axis}scale")("symlog", linthresh=0.1, linscale=0.5)
        getattr(ax, f"{axis}axis").set_major_formatter("{x:g}")
        getattr(ax, f"set_{axis}lim")(low / 1.5 - 0.02, 1.5 * high)
        ax.minorticks_off()


def log_scale(ax: Axes) -> None:
    """Make the x axis logarithmic, with plain numbers that do not collide."""
    low, high = ax.dataLim.intervalx
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()


def legend_below(figure: Figure, lines: list[Line2D], names: list[str]) -> None:
    """The figure grows to make room."""
    names = [label(name, 52) for name in names]
    columns = max(1, min(4, 58 // (7 + max(map(len, names)))))
    figure.set_figheight(figure.get_figheight() + 0.15 * (math.ceil(len(names) / columns) - 2))
    figure.legend(lines, names, loc="outside lower center", ncols=columns, frameon=False)


def _style_of(block: Block, sample: Sample) -> LineStyle:
    return line_style([one.label for one in block.samples].index(sample.label))


def draw_band(ax: Axes, x: np.ndarray, quartiles: np.ndarray, look: LineStyle) -> Line2D:
    low, median, high = quartiles
    (line,) = ax.plot(x, median, **look)
    ax.fill_between(x, low, high, color=look["color"], alpha=0.18, linewidth=0)
    return line


@for_print
def convergence_bands(block: Block) -> Figure | None:
    """The median and quartiles of the best so far, or None if no run has a trace."""
    samples = [sample for sample in _best(block, _MOST_BANDS) if sample.traces]
    if not samples:
        return None
    figure = new_figure(CHART_IN)
    ax = figure.subplots()
    lines = []
    column = 1 if block.timed else 0  # a trace has evaluations, seconds and loss
    for sample in samples:
        begin = max(trace[0, column] for trace in sample.traces)
        x = np.geomspace(max(begin, 1e-6), max(trace[-1, column] for trace in sample.traces), 150)
        losses = []
        for trace in sample.traces:
            steps = np.searchsorted(trace[:, column], x * (1 + 1e-9)) - 1
            losses.append(trace[np.maximum(steps, 0), 2])
        quartiles = block.shown_sign * np.percentile(losses, (25, 50, 75), axis=0)
        look = _style_of(block, sample)
        if x[-1] <= 1.5 * x[0]:
            look["markevery"] = [-1]
        lines.append(draw_band(ax, x, quartiles, look))
    ax.set(xlabel="seconds" if block.timed else "evaluations", ylabel=block.measure)
    log_scale(ax)
    if block.has_gap:
        _gap_scale(ax, "y")
    legend_below(figure, lines, [sample.label for sample in samples])
    return figure


@for_print
def attainment_surfaces(block: Block) -> Figure | None:
    """Each algorithm's median surface, over the best front, if there are two objectives."""
    if block.scale is None or len(block.scale.maximise) != 2:
        return None
    signs = np.where(block.scale.maximise, -1, 1)
    samples = _best(block, _MOST_BANDS)
    figure = new_figure(CHART_IN)
    ax = figure.subplots()

    def staircase(minimised: np.ndarray, look: LineStyle) -> Line2D:
        x, y = (minimised[np.argsort(minimised[:, 0])] * signs).T
        return ax.plot(np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1], **look)[0]

    lines = [staircase(block.scale.best * signs, {"color": PALE, "linewidth": 4})]
    for sample in samples:
        runs = np.repeat(np.arange(len(sample.fronts)), [len(one) for one in sample.fronts])
        surface = moocore.eaf(np.vstack(sample.fronts) * signs, runs + 1, percentiles=[50])
        look = _style_of(block, sample)
        if len(surface) <= 10:
            look["markevery"] = 2
        lines.append(staircase(surface[:, :2], look))
    first, _, second = block.objective.partition("+")
    ax.set(xlabel=label(first), ylabel=label(second))
    legend_below(
        figure, lines, [f"{block.scale.kind} front", *(sample.label for sample in samples)]
    )
    return figure


@for_print
def box_plot(block: Block) -> Figure | None:
    samples = _best(block, _MOST_BOXES)
    if not samples:
        return None
    columns = 2 if max(len(sample.label) for sample in samples) > 24 else 1
    figure = new_figure((COLUMN_IN * columns, 0.6 + 0.22 * len(samples)))
    ax = figure.subplots()
    ax.boxplot(
        [block.shown_sign * np.array(sample.loss) for sample in samples],
        positions=range(len(samples)),
        orientation="horizontal",
        widths=0.6,
        patch_artist=True,
        boxprops={"facecolor": PALE},
        medianprops={"color": style.colour(3), "linewidth": 2},
        flierprops={"markersize": 3},
    )
    style.name_rows(ax, [sample.label for sample in samples], 60)
    ax.set_xlabel(block.measure)
    if block.has_gap:
        _gap_scale(ax, "x")
    return figure


def heat_maps(blocks: list[Block]) -> Iterator[tuple[str, Figure]]:
    """The median gap over each pair of varied parameters, for each scenario and algorithm.

    With one varied parameter, the rows are the scenarios and algorithms.
    """
    samples = [s for block in blocks if block.has_gap for s in block.samples if s.loss]
    names = varied([sample.cell for sample in samples])
    groups: dict[str, list[Sample]] = {}
    for sample in samples:
        groups.setdefault(f"{sample.cell.scenario}, {sample.algorithm}", []).append(sample)

    def value(sample: Sample, name: str) -> Key:
        return cell_text(sample.cell.parameters.get(name, "default"))

    points: list[tuple[Key, Key, Sample]]
    if len(names) == 1:
        points = [(title, value(s, names[0]), s) for title, group in groups.items() for s in group]
        yield names[0], _heat_map(points, "", names[0])
    for rows, columns in combinations(names, 2):
        for title, group in groups.items():
            points = [(value(s, rows), value(s, columns), s) for s in group]
            yield f"{title}: {rows} and {columns}", _heat_map(points, rows, columns)


@for_print
def _heat_map(points: list[tuple[Key, Key, Sample]], row_name: str, column_name: str) -> Figure:
    pooled: dict[tuple[Key, Key], list[float]] = {}
    for row, column, sample in points:
        pooled.setdefault((row, column), []).extend(sample.loss)
    rows, columns = (list(dict.fromkeys(key[k] for key in pooled)) for k in (0, 1))
    for keys in rows, columns:
        if all(isinstance(key, int | float) for key in keys):
            keys.sort()
    medians = np.array([[np.median(pooled.get((r, c), [np.nan])) for c in columns] for r in rows])
    figure = new_figure((2 * COLUMN_IN, min(9, 1.4 + 0.35 * len(rows))))
    ax = figure.subplots()
    image = ax.imshow(medians, aspect="auto", cmap="viridis_r")
    has_room_for_numbers = len(rows) <= 25 and len(columns) <= 14
    for (y, x), median in np.ndenumerate(medians):
        if has_room_for_numbers and np.isfinite(median):
            shade = "white" if np.asarray(image.norm(median)) > 0.5 else "black"
            ax.text(x, y, f"{median:.3g}", ha="center", va="center", fontsize=8, color=shade)
    style.name_rows(ax, [str(row) for row in rows], 60)
    ticks = range(0, len(columns), 1 + len(columns) // 15)
    ax.set_xticks(ticks, [label(str(columns[n]), 14) for n in ticks])
    ax.set(xlabel=label(column_name), ylabel=label(row_name), ylim=(len(rows) - 0.5, -0.5))
    figure.colorbar(image, label="median gap (%)")
    return figure
