"""Plain-text tables for printed summaries."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any


def printable(text: str) -> str:
    """Text with control characters, which could steer a terminal, made visible."""
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def text_table(
    rows: Sequence[Mapping[str, Any]],
    columns: Sequence[str] = (),
    decimals: Mapping[str, int] | None = None,
) -> str:
    """Rows under their keys, with numbers to the right. By default they have two decimals."""
    if not rows:
        return ""
    table = []
    for key in columns or rows[0]:
        values, form = [row[key] for row in rows], f".{(decimals or {}).get(key, 2)}f"
        cells = [key] + [
            "-" if v is None else format(v, form) if isinstance(v, float) else printable(str(v))
            for v in values
        ]
        widest = max(map(_width, cells))
        right = any(isinstance(v, int | float) for v in values)
        pads = (" " * (widest - _width(cell)) for cell in cells)
        table.append([p + c if right else c + p for p, c in zip(pads, cells, strict=True)])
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
