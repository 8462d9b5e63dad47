"""A table of cells under a header, whatever format it came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from ...errors import InputError, located
from ...limits import MAX_SHEET_CELLS, MAX_TABLE_ROWS
from .cells import blank

HEADER_WITHIN_ROWS = 100
IsHeader = Callable[[Sequence[str]], bool]


class Row(NamedTuple):
    number: int
    cells: list[Any]
    commented: bool = False


@dataclass
class Table:
    """`rows` are the filled rows below the header, and `above` those before it."""

    source: str
    titles: list[str]
    rows: list[Row]
    above: list[Row] = field(default_factory=list)
    #: What a message calls a row.
    row_word: str = "row"
    #: Whether errors and merged cells are read as empty ones.
    hides_faults: bool = False
    #: Whether it is saved as is usual where the comma is the decimal mark.
    suggests_decimal_comma: bool = False
    #: The length to which the format cuts a header, if it does.
    longest_title: int | None = None
    #: What the format left in doubt, and how that was read.
    notes: list[str] = field(default_factory=list)

    def column(self, at: int) -> Iterator[Any]:
        return (row.cells[at] for row in self.rows if not row.commented)


def require_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"its {rows:,} rows of {columns:,} columns are past the limit of "
            f"{MAX_SHEET_CELLS:,} cells"
        )


def titles_of(row: Row) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in row.cells]


def split_at_header(rows: Iterator[Row], is_header: IsHeader, source: str) -> Table | None:
    """The table under the first row that is a header, or None if there is no such row.

    A header may be commented out, as NumPy writes it, unless a plain one follows.
    """
    top = list(islice(rows, HEADER_WITHIN_ROWS))
    found = None
    for at, row in enumerate(top):
        if found is not None and not _filled([row]):
            continue
        with located(f"row {row.number}"):
            matches = is_header(titles_of(row))
        if matches:
            found = at
        if found is not None and not row.commented:
            break
    if found is None:
        return None
    body = _filled(top[found + 1 :]) + _filled(islice(rows, MAX_TABLE_ROWS))
    if _filled(islice(rows, 1)):
        raise InputError(f"there are more rows than the limit of {MAX_TABLE_ROWS:,}")
    titles = titles_of(top[found])
    above = _filled(top[:found])
    width = max(at for at, title in enumerate(titles, 1) if title)
    require_size(len(above) + len(body), width)
    for row in (*above, *body):
        row.cells.extend([None] * (width - len(row.cells)))
    body = [row for row in body if row.cells != top[found].cells]
    return Table(f"{source}, with its header in row {top[found].number}", titles, body, above)


def _filled(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if not all(map(blank, row.cells))]
