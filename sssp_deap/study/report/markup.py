"""A table as HTML or Markdown, with users' text kept as text."""

import html
import re

from ..analysis.table import Row, Table, TableCell

_MARKS = {"+": "+", "=": "≈", "-": "−"}


def markdown_text(text: str) -> str:
    text = html.escape(" ".join(text.split()), quote=False)
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _markdown_cell(entry: TableCell) -> str:
    text = markdown_text(entry.text)
    return (f"**{text}**" if entry.bold else text) + f" {_MARKS.get(entry.mark, '')}".rstrip()


def markdown_table(table: Table) -> str:
    rows = [table.head, *(row for record in table.records for row in record), *table.foot]
    cells = [[_markdown_cell(entry) for entry in row] for row in rows]
    cells.insert(1, ["---"] * table.keys + ["---:"] * (len(table.head) - table.keys))
    lines = ["| " + " | ".join(row) + " |" for row in cells]
    return "\n".join([f"## {markdown_text(table.caption)}", "", *lines, "", ""])


def _html_rows(rows: list[Row], keys: int, tag: str = "td") -> str:
    lines = []
    for row in rows:
        cells = []
        for n, entry in enumerate(row):
            text = html.escape(entry.text)
            text = f"<b>{text}</b>" if entry.bold else text
            if n < keys:
                cells.append(f'<{tag} class="key">{text}</{tag}>')
            else:
                mark = f"<i>{_MARKS[entry.mark]}</i>" if entry.mark else ""
                cells.append(f"<{tag}>{text}{mark}</{tag}>")
        lines.append(f"<tr>{''.join(cells)}</tr>\n")
    return "".join(lines)


def html_table(table: Table) -> str:
    head = _html_rows([table.head], table.keys, "th")
    body = "".join(f"<tbody>{_html_rows(record, table.keys)}</tbody>" for record in table.records)
    return (
        f'<p class="caption">{html.escape(table.caption)}</p><div class="wide"><table>\n'
        f"<thead>{head}</thead>{body}<tfoot>{_html_rows(table.foot, table.keys)}</tfoot>"
        "</table></div>"
    )
