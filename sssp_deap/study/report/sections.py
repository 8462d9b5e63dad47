"""What the report's page has, section by section."""

import dataclasses
from itertools import islice
from pathlib import Path

from ...progress import progress_bar
from ..analysis import statistics
from ..analysis.across import Comparison, comparisons_of
from ..analysis.conclusions import conclusions
from ..analysis.samples import TARGETS, Block
from ..analysis.table import plain_table
from ..folder import Study
from . import figures
from .overview import anytime_profile, critical_difference, overview
from .page import Page
from .trends import trend_figure, trends

_MOST_DRAWN, _MOST_COMPARISONS_DRAWN = 30, 6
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


def write_page(
    study: Study, blocks: list[Block], target_gap: float, against: str | None, progress: bool
) -> Path:
    page = Page(study.folder)
    title = f"Study {study.folder.resolve().name}"
    page.text("h1", title)
    for n, comparison in enumerate(comparisons_of(blocks, against), 1):
        _add_comparison(page, comparison, n)
    for n, trend in enumerate(islice(trends(blocks, study._manifest["scenarios"]), _MOST_DRAWN), 1):
        if n == 1:
            page.text("h2", "Against the scenarios' parameters")
        page.figure(trend_figure(trend), f"trend-{n}", trend.caption)
    page.text("h2", "Each instance")
    for n, block in enumerate(progress_bar("report", progress, blocks), 1):
        with page.folded(block.title):
            _add_block(page, block, n)
    for n, (caption, figure) in enumerate(islice(figures.heat_maps(blocks), _MOST_DRAWN), 1):
        if n == 1:
            page.text("h2", "Parameters")
        page.figure(figure, f"heat-map-{n}", f"{caption}; other parameters are pooled")
    _add_method(page, study, target_gap)
    return page.write(title)


def _add_comparison(page: Page, comparison: Comparison, n: int) -> None:
    page.text("h2", comparison.title)
    page.findings(conclusions(comparison))
    page.table(overview(comparison, f"overview-{n}"), own_file=True)
    if comparison.blocks[0].scale:
        by_igd = dataclasses.replace(comparison, measure="igd_plus")
        page.table(overview(by_igd, f"igd-plus-{n}"), own_file=True)
    if n <= _MOST_COMPARISONS_DRAWN:
        for column, cost in enumerate(("evaluations", "time")):
            caption = f"The share of targets reached, against {cost}"
            page.figure(anytime_profile(comparison, column), f"profile-{cost}-{n}", caption)
        caption = "A bar joins algorithms that Nemenyi's test cannot tell apart"
        page.figure(critical_difference(comparison), f"critical-difference-{n}", caption)


def _add_block(page: Page, block: Block, n: int) -> None:
    caption = block.title
    if len({engine for sample in block.samples for engine in sample.engines}) > 1:
        unfair = "Equal time is unequal work here" if block.timed else "Seconds do not compare"
        page.text("p", f"{unfair}: these runs used different engines.", "warning")
        caption += ", on different engines"
    summary = statistics.summary(block)
    page.table(plain_table(f"summary-{n}", f"{caption}.{_basis_of_gaps(block)}", summary, 1))
    if tests := statistics.pairwise_tests(block):
        page.table(plain_table(f"tests-{n}", f"{caption}: rank tests.", tests, 2))
    if n <= _MOST_DRAWN:
        bands = figures.convergence_bands(block)
        page.figure(bands, f"convergence-{n}", "Best so far: median and quartiles")
        page.figure(figures.box_plot(block), f"boxes-{n}", "Final values over the seeds")
        surfaces = figures.attainment_surfaces(block)
        page.figure(surfaces, f"attainment-{n}", "What half of the runs attain")


def _basis_of_gaps(block: Block) -> str:
    if block.scale:
        corner = ", ".join(f"{value:.6g}" for value in block.scale.corner)
        extent = ", ".join(f"{value:.6g}" for value in block.scale.extent)
        basis = f"The corner is ({corner})" if corner else "Hypervolume is against the exact front"
        return f" {basis}, and the {block.scale.kind} front's range is ({extent})."
    if block.has_gap:
        return f" The {'bound' if block.is_bound else 'optimum'} is {block.optimum:.6g}."
    return ""


def _add_method(page: Page, study: Study, target_gap: float) -> None:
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
