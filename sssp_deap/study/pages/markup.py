"""One table as HTML, Markdown or LaTeX, with users' text kept as text."""

import html
import re
from collections.abc import Callable, Mapping, Sequence

Table = Sequence[Mapping[str, str]]
_LATEX = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}


def markdown_text(text: str) -> str:
    text = html.escape(" ".join(text.split()), quote=False)
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(c, c) for c in " ".join(text.split()))


def _cells(table: Table, escape: Callable[[str], str]) -> list[list[str]]:
    return [[escape(cell) for cell in row] for row in (table[0], *(row.values() for row in table))]


def html_table(table: Table) -> str:
    head, *body = _cells(table, html.escape)
    rows = ["".join(f"<th>{cell}</th>" for cell in head)]
    rows += ["".join(f"<td>{cell}</td>" for cell in row) for row in body]
    return (
        '<div class="wide"><table>\n'
        + "".join(f"<tr>{row}</tr>\n" for row in rows)
        + "</table></div>"
    )


def markdown_table(table: Table, caption: str) -> str:
    head, *body = _cells(table, markdown_text)
    rows = ["| " + " | ".join(row) + " |" for row in (head, ["---"] * len(head), *body)]
    return "\n".join([f"## {markdown_text(caption)}", "", *rows, "", ""])


def latex_table(table: Table, caption: str) -> str:
    """Needs the booktabs and adjustbox packages."""
    head, *body = (" & ".join(row) + r" \\" for row in _cells(table, latex_text))
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{latex_text(caption)}}}",
        r"\begin{adjustbox}{max width=\linewidth}",
        rf"\begin{{tabular}}{{ll{'r' * (len(table[0]) - 2)}}}",
        r"\toprule",
        head,
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{adjustbox}",
        r"\end{table}",
        "",
        "",
    ]
    return "\n".join(lines)
