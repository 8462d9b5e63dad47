"""Plain-text tables for printed summaries."""

import unicodedata
from collections.abc import Mapping, Sequence

#: A cell of a table, and a row of cells by the names of their columns.
Scalar = str | int | float | None
Row = dict[str, Scalar]
_Rows = Sequence[Mapping[str, object]]


def printable(text: str) -> str:
    """Text with control characters, which could steer a terminal, made visible."""
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def _width(text: str) -> int:
    """The columns that a text takes in a terminal, where a Chinese character takes two."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _cell(value: object, decimals: int) -> str:
    if value is None:
        return "-"
    return f"{value:.{decimals}f}" if isinstance(value, float) else printable(str(value))


def filled_columns(rows: _Rows) -> list[str]:
    """The columns that are not None in every row."""
    return [key for key in rows[0] if any(row[key] is not None for row in rows)]


def text_table(
    rows: _Rows, columns: Sequence[str] = (), decimals: Mapping[str, int] | None = None
) -> str:
    """Rows under their keys, with numbers to the right. By default they have two decimals."""
    if not rows:
        return ""
    table = []
    for key in columns or rows[0]:
        values = [row[key] for row in rows]
        places = (decimals or {}).get(key, 2)
        cells = [key, *(_cell(value, places) for value in values)]
        widest = max(map(_width, cells))
        if any(isinstance(value, int | float) for value in values):
            table.append([" " * (widest - _width(cell)) + cell for cell in cells])
        else:
            table.append([cell + " " * (widest - _width(cell)) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*table, strict=True))


def grouped_reasons(pairs: Sequence[tuple[str, str]], most: int | None = None) -> list[str]:
    """A line for each reason, with the ids that it applies to, or the first `most` of them."""
    groups: dict[str, list[str]] = {}
    for name, reason in pairs:
        groups.setdefault(reason, []).append(name)
    lines = []
    for reason, names in groups.items():
        more = f" and {len(names) - most:,} more" if most and len(names) > most else ""
        lines.append(printable(f"  {reason}: {', '.join(names[:most])}{more}"))
    return lines
