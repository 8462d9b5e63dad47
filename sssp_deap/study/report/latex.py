"""A table as LaTeX floats. It is set in 8 pt, and is divided where it would have to shrink."""

import math
import re
import textwrap
from collections.abc import Iterator
from itertools import product

from ..analysis.table import Row, Table, TableCell

PREAMBLE = "% Needs \\usepackage{booktabs,adjustbox}\n\n"
#: In points: an IEEE column, the narrowest text of elsarticle, a character, and a column's margins.
_COLUMN_PT, _PAGE_PT, _CHARACTER_PT, _PADDING_PT = 250, 345, 3.8, 7
_MOST_ROWS = 48
_MARKS = {"+": "+", "=": r"\approx", "-": "-"}
_ESCAPES = {c: "\\" + c for c in "&%$#_{}"} | {c: "{" + c + "}" for c in "[]*"}
_ESCAPES |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_ESCAPES |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}


def latex_text(text: str) -> str:
    return "".join(_ESCAPES.get(c, c) for c in " ".join(text.split()))


def _cell(entry: TableCell) -> str:
    text = re.sub(r"^-(?=\d)", "$-$", latex_text(entry.text))
    text = rf"\textbf{{{text}}}" if entry.bold else text
    return text + (rf"\rlap{{$^{{{_MARKS[entry.mark]}}}$}}" if entry.mark else "")


def _title_lines(table: Table, column: int) -> list[str]:
    """A title is wrapped to about the width of what is under it."""
    width = max(8, *(len(row[column].text) for row in table.body))
    return textwrap.wrap(table.head[column].text, width, break_long_words=False) or [""]


def _width_pt(table: Table, column: int) -> float:
    texts = [*_title_lines(table, column), *(row[column].text for row in table.body)]
    return _CHARACTER_PT * max(map(len, texts)) + _PADDING_PT


def _column_sets(table: Table) -> list[list[int]]:
    """As few sets of columns as fit the page, and of even size. Each repeats the keys."""
    keys = list(range(table.keys))
    others = list(range(table.keys, len(table.head)))
    widths = [_width_pt(table, column) for column in range(len(table.head))]
    for size in (math.ceil(len(others) / parts) for parts in range(1, len(others) + 1)):
        sets = [keys + others[first : first + size] for first in range(0, len(others), size)]
        if all(sum(widths[column] for column in columns) <= _PAGE_PT for columns in sets):
            break
    return sets


def _tabular(table: Table, columns: list[int], records: list[list[Row]], foot: list[Row]) -> str:
    def line(row: Row) -> str:
        return " & ".join(_cell(row[column]) for column in columns) + r" \\"

    sides = ["l" if column < table.keys else "r" for column in columns]
    titles = (r"\\".join(map(latex_text, _title_lines(table, column))) for column in columns)
    aligned = zip(sides, titles, strict=True)
    stacks = (rf"\shortstack[{side}]{{\strut {title}}}" for side, title in aligned)
    apart = "\n\\addlinespace[2pt]\n" if len(records[0]) > 1 else "\n"
    lines = [
        rf"\begin{{tabular}}{{{''.join(sides)}@{{\hspace{{7pt}}}}}}",
        r"\toprule",
        " & ".join(stacks) + r" \\",
        r"\midrule",
        apart.join("\n".join(map(line, record)) for record in records),
        *([r"\midrule", *map(line, foot)] if foot else []),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines)


def latex_floats(table: Table) -> Iterator[str]:
    """The floats are labelled tab:NAME, and then tab:NAME-2 and so on."""
    pages = math.ceil(len(table.records) * len(table.records[0]) / _MOST_ROWS)
    per_page = math.ceil(len(table.records) / pages)
    parts = product(_column_sets(table), range(0, len(table.records), per_page))
    for number, (columns, first) in enumerate(parts, 1):
        is_narrow = sum(_width_pt(table, column) for column in columns) <= _COLUMN_PT
        kind = "table" if is_narrow else "table*"
        foot = table.foot if first + per_page >= len(table.records) else []
        caption = rf"Table~\ref{{tab:{table.name}}}, continued."
        suffix = f"-{number}" if number > 1 else ""
        lines = [
            rf"\begin{{{kind}}}[!tp]",
            r"\centering",
            rf"\caption{{{caption if number > 1 else latex_text(table.caption)}}}",
            rf"\label{{tab:{table.name}{suffix}}}",
            r"\linespread{1}\fontsize{8}{9}\selectfont\setlength{\tabcolsep}{3.5pt}",
            r"\begin{adjustbox}{max width=\linewidth}",
            _tabular(table, columns, table.records[first : first + per_page], foot),
            r"\end{adjustbox}",
            rf"\end{{{kind}}}",
        ]
        yield "\n".join(lines) + "\n\n"
