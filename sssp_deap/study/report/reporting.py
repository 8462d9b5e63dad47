"""`report`: one self-contained page, with its tables and figures as files for a paper."""

import dataclasses
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError, choice, number, require
from ...io.text.files import PathLike
from ...progress import progress_bar
from ..analysis.samples import TARGETS, Block, blocks_of
from ..folder import Study

if TYPE_CHECKING:
    from .page import Page

_MOST_DRAWN, _MOST_CONTESTS_DRAWN = 30, 6
_METHOD = (
    "Algorithms are ranked on each instance by their mean, and the ranks are compared by "
    "Friedman's test and then Nemenyi's; the leader is also set against each by a sign test. "
    "Marks are from two-sided Mann-Whitney tests with Holm's "
    "correction over the whole table. If there are several comparisons, they share the 5 %. "
    "A run that raised ranks last, and is left out of means. The profiles' targets are "
    "{targets} % from the optimum, or else from the best value in the study.",
    "All gaps of an instance are to one optimum or bound: the tightest that any run has. Fronts "
    "share one corner. Their hypervolume is a share of that of the exact front, or else of all "
    "runs pooled with any best known front, and IGD+ is to that front, with each objective "
    "scaled to its range.",
    "In the detail, a run succeeds if its gap is at most {target:g} %. Time to target is the "
    "median over successful runs. Means have 95 % bootstrap intervals (Student's t past 1,000 "
    "runs), and success rates have Wilson intervals. Holm's correction is within each table, so "
    "among many instances a few pairs will differ by chance. A12 is the chance that the first "
    "beats the second, with ties as a half. Figures show the best 10 (lines) or 40 (boxes), for "
    "the first {drawn} instances.",
)


def report(
    study: Study | PathLike,
    *,
    target_gap: float = 0.01,
    against: str | None = None,
    progress: bool = False,
) -> Path:
    """Write report.html in a study's folder, and its tables and figures in report/ beside it.

    Returns the page's path.

    Parameters
    ----------
    target_gap
        The gap at which a run counts as a success.
    against
        The algorithm that the others are marked against; by default the sweep's first.
    """
    for module in ("scipy", "matplotlib"):
        require(module, "study")
    from ..analysis.across import contests_of
    from .page import Page

    study = study if isinstance(study, Study) else Study(study)
    blocks = blocks_of(study, number("target_gap", target_gap, 0))
    if not blocks:
        raise InputError(f"{study.folder}: it holds no runs yet")
    if against is not None:
        samples = [one for block in blocks for one in block.samples]
        names = (name for one in samples for name in (one.cell.algorithm, one.label))
        choice("algorithm", against, dict.fromkeys(names))
    page, title = Page(study.folder), f"Study {study.folder.resolve().name}"
    page.text("h1", title)
    for n, contest in enumerate(contests_of(blocks, against), 1):
        _add_contest(page, contest, n)
    _add_trends(page, study, blocks)
    page.text("h2", "Each instance")
    for n, block in enumerate(progress_bar("report", progress, blocks), 1):
        with page.folded(block.title):
            _add_block(page, block, n)
    _add_heat_maps(page, blocks)
    _add_method(page, study, target_gap)
    return page.write(title)


def _add_contest(page: Any, contest: Any, n: int) -> None:
    from ..analysis.conclusions import conclusions
    from .overview import overview
    from .overview_figures import anytime_profile, critical_difference

    page.text("h2", contest.title)
    page.findings(conclusions(contest))
    page.table(overview(contest, f"overview-{n}"), own_file=True)
    if contest.blocks[0].scale:
        by_igd = dataclasses.replace(contest, measure="igd_plus")
        page.table(overview(by_igd, f"igd-plus-{n}"), own_file=True)
    if n <= _MOST_CONTESTS_DRAWN:
        for column, cost in enumerate(("evaluations", "time")):
            caption = f"The share of targets reached, against {cost}"
            page.figure(anytime_profile(contest, column), f"profile-{cost}-{n}", caption)
        caption = "A bar joins algorithms that Nemenyi's test cannot tell apart"
        page.figure(critical_difference(contest), f"critical-difference-{n}", caption)


def _add_block(page: Any, block: Block, n: int) -> None:
    from ..analysis import statistics
    from ..analysis.table import plain_table
    from . import figures

    caption = block.title
    if len({engine for sample in block.samples for engine in sample.engines}) > 1:
        unfair = "Equal time is unequal work here" if block.timed else "Seconds do not compare"
        page.text("p", f"{unfair}: these runs used different engines.", "warning")
        caption += ", on different engines"
    summary = statistics.summary(block)
    page.table(plain_table(f"summary-{n}", f"{caption}.{_yardstick(block)}", summary, 1))
    if tests := statistics.comparisons(block):
        page.table(plain_table(f"tests-{n}", f"{caption}: rank tests.", tests, 2))
    if n <= _MOST_DRAWN:
        bands = figures.convergence_bands(block)
        page.figure(bands, f"convergence-{n}", "Best so far: median and quartiles")
        page.figure(figures.box_plot(block), f"boxes-{n}", "Final values over the seeds")
        surfaces = figures.attainment_surfaces(block)
        page.figure(surfaces, f"attainment-{n}", "What half of the runs attain")


def _yardstick(block: Block) -> str:
    if block.scale:
        corner, extent = (
            ", ".join(f"{value:.6g}" for value in values)
            for values in (block.scale.corner, block.scale.extent)
        )
        front = block.scale.kind
        basis = f"The corner is ({corner})" if corner else "Hypervolume is against the exact front"
        return f" {basis}, and the {front} front's range is ({extent})."
    if block.has_gap:
        return f" The {'bound' if block.is_bound else 'optimum'} is {block.optimum:.6g}."
    return ""


def _add_trends(page: "Page", study: Study, blocks: list[Block]) -> None:
    from .trends import trend_figure, trends

    for n, trend in enumerate(islice(trends(blocks, study._manifest["scenarios"]), _MOST_DRAWN), 1):
        if n == 1:
            page.text("h2", "Against the scenarios' parameters")
        page.figure(trend_figure(trend), f"trend-{n}", trend.caption)


def _add_heat_maps(page: Any, blocks: list[Block]) -> None:
    from .figures import heat_maps

    for n, (caption, figure) in enumerate(islice(heat_maps(blocks), _MOST_DRAWN), 1):
        if n == 1:
            page.text("h2", "Parameters")
        page.figure(figure, f"heat-map-{n}", f"{caption}; other parameters are pooled")


def _add_method(page: Any, study: Study, target_gap: float) -> None:
    page.text("h2", "Method")
    targets = ", ".join(f"{target:g}" for target in TARGETS)
    for paragraph in _METHOD:
        text = paragraph.format(targets=targets, target=100 * target_gap, drawn=_MOST_DRAWN)
        page.text("p", text, "method")
    used = (
        ", ".join(f"{name} {version}" for name, version in sweep["versions"].items())
        for sweep in study._manifest["sweeps"]
    )
    packages = "; then with ".join(dict.fromkeys(used))
    page.text("p", f"{len(study):,} runs, with {packages}.", "method")
