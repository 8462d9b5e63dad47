"""The page in HTML, with its tables also in Markdown and LaTeX, and its figures as files."""

import base64
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from ...io.text.files import write_text
from ...plotting.style import save_figure
from ..analysis.table import Row, Table, TableCell
from .latex import PREAMBLE, latex_floats

#: LaTeX can hold only so many floats before it has to set them.
_FLOATS_AT_ONCE = 16
_SCREEN_DPI = 200
_MARKS = {"+": "+", "=": "≈", "-": "−"}


class Page:
    def __init__(self, study_folder: Path) -> None:
        self._folder = study_folder / "report"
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

    def figure(self, figure: Figure | None, name: str, caption: str) -> None:
        if figure is None:
            return
        save_figure(figure, self._folder / f"{name}.pdf")
        figure.set_layout_engine("none")  # it is laid out now
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=_SCREEN_DPI)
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
        path = self._folder.with_name("report.html")
        write_text(path, f"<!doctype html>\n{page}\n")
        return path


def markdown_text(text: str) -> str:
    text = escape(" ".join(text.split()), quote=False)
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _markdown_cell(entry: TableCell) -> str:
    text = markdown_text(entry.text)
    return (f"**{text}**" if entry.bold else text) + f" {_MARKS.get(entry.mark, '')}".rstrip()


def markdown_table(table: Table) -> str:
    cells = [[_markdown_cell(entry) for entry in row] for row in [table.head, *table.body]]
    cells.insert(1, ["---"] * table.keys + ["---:"] * (len(table.head) - table.keys))
    lines = ["| " + " | ".join(row) + " |" for row in cells]
    return "\n".join([f"## {markdown_text(table.caption)}", "", *lines, "", ""])


def _html_cell(entry: TableCell, tag: str, is_key: bool) -> str:
    text = f"<b>{escape(entry.text)}</b>" if entry.bold else escape(entry.text)
    if is_key:
        return f'<{tag} class="key">{text}</{tag}>'
    mark = f"<i>{_MARKS[entry.mark]}</i>" if entry.mark else ""
    return f"<{tag}>{text}{mark}</{tag}>"


def _html_rows(rows: list[Row], keys: int, tag: str = "td") -> str:
    cells = ([_html_cell(entry, tag, n < keys) for n, entry in enumerate(row)] for row in rows)
    return "".join(f"<tr>{''.join(row)}</tr>\n" for row in cells)


def html_table(table: Table) -> str:
    head = _html_rows([table.head], table.keys, "th")
    body = "".join(f"<tbody>{_html_rows(record, table.keys)}</tbody>" for record in table.records)
    return (
        f'<p class="caption">{escape(table.caption)}</p><div class="wide"><table>\n'
        f"<thead>{head}</thead>{body}<tfoot>{_html_rows(table.foot, table.keys)}</tfoot>"
        "</table></div>"
    )
