"""Intervals and lengths of time in one cell, as ISO 8601 writes them."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from ...errors import InputError, show

_AMOUNT = r"\d{1,9}(?:\.\d+)?"
#: An ISO 8601 duration with no years or months, since those have no fixed length.
_DURATION = re.compile(
    rf"P(?=.*\d)(?:({_AMOUNT})W)?(?:({_AMOUNT})D)?"
    rf"(?:T(?:({_AMOUNT})H)?(?:({_AMOUNT})M)?(?:({_AMOUNT})S)?)?"
)
_DURATION_PARTS_S = 604_800, 86_400, 3600, 60, 1
_EDGE = r"\d{4}-\d\d-\d\d[^/]*?|\d{8}T[^/]*?|P[\dT][^/]*?|\.\."
_INTERVAL = re.compile(rf"({_EDGE}|) ?(?:/|--| - |–|~| to |至) ?({_EDGE}|)")
_LIST_OF_TWO = re.compile(r"""\[ ?["']([^"']*)["'], ?["']([^"']*)["'] ?\]""")
#: The fields that take an interval's start, each with the one that takes its end.
ENDS = {"release": "due", "open": "close", "start": "end"}


def iso_duration_s(text: str) -> float | None:
    """The seconds in a duration such as PT6H; None for any other text."""
    if not (found := _DURATION.fullmatch(text)):
        return None
    parts = zip(found.groups("0"), _DURATION_PARTS_S, strict=True)
    return sum(float(amount) * size_s for amount, size_s in parts)


def edges_of(cell: object) -> tuple[str, str] | None:
    """The two sides of START/END, or of a JSON list of two times. None for any other cell."""
    if isinstance(cell, list) and len(cell) == 2:
        cell = "/".join(str(edge or "") for edge in cell)
    if not isinstance(cell, str) or len(cell) > 200:
        return None
    listed = _LIST_OF_TWO.fullmatch(cell.strip())
    found = _INTERVAL.fullmatch("/".join(listed.groups()) if listed else cell.strip())
    if found and any(edge[:1].isdigit() for edge in found.groups()):
        return found[1], found[2]
    return None


def moment_at(
    edges: tuple[str, str], field: str, read: Callable[[str], datetime]
) -> datetime | None:
    """An interval's start or end, whichever the field is. None if that side is open."""
    is_end = field in ENDS.values()
    own, other = reversed(edges) if is_end else edges
    if own in ("", ".."):
        return None
    if (length_s := iso_duration_s(own)) is None:
        return read(own)
    try:
        return read(other) + timedelta(seconds=length_s if is_end else -length_s)
    except OverflowError:
        raise InputError(f"the interval {show('/'.join(edges))} is too long") from None
