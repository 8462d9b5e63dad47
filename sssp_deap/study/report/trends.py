"""Results against a parameter of the function that made their scenarios."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...plotting.style import for_print, label, line_style, new_figure
from ..analysis.samples import Block
from ..folder import cell_text
from ..parameters import Json
from .figures import CHART_IN, draw_band, legend_below

_MOST_LINES = 10


class Trend(NamedTuple):
    """Blocks that differ in one parameter alone, by its values."""

    caption: str
    parameter: str
    blocks: dict[float | str, Block]


def trends(blocks: Sequence[Block], scenarios: Json) -> Iterator[Trend]:
    """`scenarios` are the manifest's."""
    groups: dict[tuple[str, str], dict[float | str, Block]] = defaultdict(dict)
    for block in blocks:
        entry = scenarios.get(block.scenario, {})
        parameters = {name: cell_text(value) for name, value in entry.get("parameters", {}).items()}
        for name, value in parameters.items():
            others = (f"{other} {parameters[other]}" for other in parameters if other != name)
            rest = ", ".join(filter(None, [*others, block.setting]))
            groups[f"{entry['family']} ({rest}): {block.objective}", name][value] = block
    for (title, name), own in groups.items():
        if len(own) > 1 and any(sample.values for one in own.values() for sample in one.samples):
            yield Trend(f"{title} against {name}. Medians and quartiles", name, own)


@for_print
def trend_figure(trend: Trend) -> Figure:
    is_numeric = all(isinstance(value, int | float) for value in trend.blocks)
    values = sorted(trend.blocks) if is_numeric else list(trend.blocks)
    x = np.array(values, float) if is_numeric else np.arange(len(values))
    blocks = [trend.blocks[value] for value in values]
    figure = new_figure(CHART_IN)
    ax = figure.subplots()
    labels = dict.fromkeys(sample.label for block in blocks for sample in block.samples)
    names = list(labels)[:_MOST_LINES]
    lines = []
    for n, name in enumerate(names):
        quartiles = np.array([_quartiles(block, name) for block in blocks]).T
        lines.append(draw_band(ax, x, quartiles, line_style(n) | {"markevery": 1}))
    if all(block.has_gap and not block.scale for block in blocks):
        optima = np.array([block.optimum for block in blocks])
        lines += ax.plot(x, optima, ":", color="black", linewidth=1)
        names.append("bound" if any(block.is_bound for block in blocks) else "optimum")
    if not is_numeric or len(values) <= _MOST_LINES and np.diff(x).min() > np.ptp(x) / 15:
        ax.set_xticks(x, [label(str(value), 14) for value in values])
    measure = "share of the best hypervolume" if blocks[0].scale else blocks[0].objective
    ax.set(xlabel=label(trend.parameter), ylabel=label(measure))
    legend_below(figure, lines, names)
    return figure


def _quartiles(block: Block, name: str) -> np.ndarray:
    values = next((one.values for one in block.samples if one.label == name), [])
    return np.percentile(values or [np.nan], (25, 50, 75))
