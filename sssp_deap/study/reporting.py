"""`report`: one self-contained page, with its tables and figures as files for a paper."""

import base64
import io
from html import escape
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError, number, require
from ..io.files import PathLike, write_text
from ..progress import progress_bar
from .folder import Study
from .markup import Table, html_table, latex_table, markdown_table
from .samples import Block, blocks_of

_MOST_DRAWN = 24
_METHOD = (
    "A run succeeds if its gap is at most {target:g} %; a run that raised is a failure, and is "
    "left out of the other columns. Time to target is the median over successful runs. Means "
    "have 95 % bootstrap intervals (Student's t past 1,000 runs), and success rates have Wilson "
    "intervals. Pairs are compared by the two-sided Mann-Whitney test, with Holm's correction "
    "within each table. A12 is the chance that the first beats the second, with ties as a half. "
    "For a front, the gap is the missing share of the exact hypervolume. Figures show the best "
    "10 (bands) or 40 (boxes) of a table, and at most {drawn} tables and heat maps are drawn."
)


class _Page:
    """Collects the page, and writes each table and figure in its other forms."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.html: list[str] = []
        self.markdown: list[str] = []
        self.latex = ["% Needs \\usepackage{booktabs,adjustbox}\n\n"]

    def text(self, tag: str, content: str, kind: str = "") -> None:
        self.html.append(f'<{tag} class="{kind}">{escape(content)}</{tag}>')

    def table(self, table: Table, caption: str) -> None:
        if table:
            self.html.append(html_table(table))
            self.markdown.append(markdown_table(table, caption))
            self.latex.append(latex_table(table, caption))

    def figure(self, figure: Any, name: str, caption: str) -> None:
        from ..plotting.style import save_figure

        if figure is not None:
            save_figure(figure, self.folder / f"{name}.pdf")
            figure.savefig(png := io.BytesIO(), format="png", dpi=130)
            source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
            self.html.append(
                f'<figure><img alt="{escape(caption)}" src="{source}">'
                f"<figcaption>{escape(caption)} ({name}.pdf)</figcaption></figure>"
            )

    def block(self, block: Block, n: int) -> None:
        from . import figures, statistics

        self.text("h2", block.title)
        caption = block.title
        if len({engine for sample in block.samples for engine in sample.engines}) > 1:
            unfair = "Equal time is unequal work here" if block.timed else "Seconds do not compare"
            self.text("p", f"{unfair}: these runs used different engines.", "warning")
            caption += ", on different engines"
        self.table(statistics.summary(block), caption)
        self.table(statistics.comparisons(block), f"{caption}: rank tests")
        if n <= _MOST_DRAWN:
            self.figure(
                figures.convergence_bands(block),
                f"convergence-{n}",
                "Best so far: median and quartiles",
            )
            self.figure(figures.box_plot(block), f"boxes-{n}", "Final values over the seeds")


def report(study: Study | PathLike, *, target_gap: float = 0.01, progress: bool = False) -> Path:
    """Write report.html in a study's folder, and its tables and figures in report/ beside it.

    `target_gap` is the gap at which a run counts as a success. Returns the page's path.
    """
    for module in ("scipy", "matplotlib"):
        require(module, "study")
    from .figures import heat_maps

    study = study if isinstance(study, Study) else Study(study)
    blocks = blocks_of(study, number("target_gap", target_gap, 0))
    if not blocks:
        raise InputError(f"{study.folder}: it holds no runs yet")
    page, title = _Page(study.folder / "report"), f"Study {study.folder.resolve().name}"
    page.folder.mkdir(exist_ok=True)
    page.text("h1", title)
    versions = study._manifest["sweeps"][-1]["versions"]
    page.text(
        "p",
        f"{len(study):,} runs, with " + ", ".join(f"{k} {v}" for k, v in versions.items()) + ".",
    )
    page.text("p", _METHOD.format(target=100 * target_gap, drawn=_MOST_DRAWN), "method")
    for n, block in enumerate(progress_bar("report", progress, blocks), 1):
        page.block(block, n)
    for n, (caption, figure) in enumerate(islice(heat_maps(blocks), _MOST_DRAWN), 1):
        if n == 1:
            page.text("h2", "Parameters")
        page.figure(figure, f"heat-map-{n}", f"{caption}; other parameters are pooled")

    style = (Path(__file__).parent / "report.css").read_text(encoding="utf-8")
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title>"
    )
    body = "\n".join(page.html)
    write_text(page.folder / "tables.md", "".join(page.markdown))
    write_text(page.folder / "tables.tex", "".join(page.latex))
    write_text(
        study.folder / "report.html",
        f'<!doctype html>\n<html lang="en"><head>{head}<style>\n{style}</style></head>\n'
        f"<body>\n{body}\n</body></html>\n",
    )
    return study.folder / "report.html"
