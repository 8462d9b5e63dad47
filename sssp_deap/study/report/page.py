"""Collects the page, and writes each table and figure in its other forms."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from ...io.text.files import write_text
from ...plotting.style import save_figure
from ..analysis.table import Table
from .latex import PREAMBLE, latex_floats
from .markup import html_table, markdown_table, markdown_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: LaTeX can hold only so many floats before it has to set them.
_FLOATS_AT_ONCE = 16
_SCREEN_DPI = 200


class Page:
    def __init__(self, study_folder: Path) -> None:
        self._path, self._folder = study_folder / "report.html", study_folder / "report"
        self._folder.mkdir(exist_ok=True)
        self._html: list[str] = []
        self._markdown: list[str] = []
        self._floats: list[str] = []

    def text(self, tag: str, content: str, kind: str = "") -> None:
        self._html.append(f'<{tag} class="{kind}">{escape(content)}</{tag}>')

    def findings(self, sentences: list[str]) -> None:
        items = "".join(f"<li>{escape(one)}</li>" for one in sentences)
        self._html.append(f'<ul class="findings">{items}</ul>')
        self._markdown.append(markdown_text(" ".join(sentences)) + "\n\n")

    @contextmanager
    def folded(self, title: str) -> Iterator[None]:
        self._html.append(f"<details><summary>{escape(title)}</summary>")
        yield
        self._html.append("</details>")

    def table(self, table: Table, own_file: bool = False) -> None:
        floats = list(latex_floats(table))
        self._html.append(html_table(table))
        self._markdown.append(markdown_table(table))
        self._floats += floats
        if own_file:
            write_text(self._folder / f"{table.name}.tex", PREAMBLE + "".join(floats))

    def figure(self, figure: "Figure | None", name: str, caption: str) -> None:
        if figure is None:
            return
        save_figure(figure, self._folder / f"{name}.pdf")
        figure.set_layout_engine("none")  # it is laid out now
        figure.savefig(png := io.BytesIO(), format="png", dpi=_SCREEN_DPI)
        source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
        self._html.append(
            f'<figure style="width: {8.3 * figure.get_figwidth():.0f}rem">'
            f'<img alt="{escape(caption)}" src="{source}">'
            f"<figcaption>{escape(caption)} ({name}.pdf)</figcaption></figure>"
        )

    def write(self, title: str) -> Path:
        style = (Path(__file__).parent / "report.css").read_text(encoding="utf-8")
        head = (
            '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
            f"<title>{escape(title)}</title><style>\n{style}</style>"
        )
        batches = (
            "".join(self._floats[first : first + _FLOATS_AT_ONCE])
            for first in range(0, len(self._floats), _FLOATS_AT_ONCE)
        )
        write_text(self._folder / "tables.md", "".join(self._markdown))
        write_text(self._folder / "tables.tex", PREAMBLE + "\\clearpage\n".join(batches))
        body = "\n".join(self._html)
        page = f'<html lang="en"><head>{head}</head>\n<body>\n{body}\n</body></html>'
        write_text(self._path, f"<!doctype html>\n{page}\n")
        return self._path
