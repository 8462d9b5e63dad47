"""`RawTable`: rows of unparsed cells under a header, whatever format they came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from ...errors import InputError, located
from ...limits import MAX_SHEET_CELLS, MAX_TABLE_ROWS
from .cells import is_blank, is_missing

HEADER_WITHIN_ROWS = 100
#: Tells whether a row's texts are the header of the kind of table that is wanted.
IsHeader = Callable[[Sequence[str]], bool]


class Row(NamedTuple):
    number: int
    cells: list[object]
    commented: bool = False


@dataclass
class RawTable:
    """`titles` is the header. `rows` are the filled rows below it, and `above` those above."""

    #: The format, in the words that `--explain` prints.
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
    #: Warnings about what the format left ambiguous, each saying how that was read.
    notes: list[str] = field(default_factory=list)

    def column(self, at: int) -> Iterator[object]:
        """The cells at this index, in the rows that are not commented out."""
        return (row.cells[at] for row in self.rows if not row.commented)

    def filled_cells(self, at: int) -> Iterator[object]:
        return (cell for cell in self.column(at) if not is_missing(cell))


def require_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f"its {rows:,} rows of {columns:,} columns are past the limit of "
            f"{MAX_SHEET_CELLS:,} cells"
        )


def _titles_of(row: Row) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in row.cells]


def split_at_header(rows: Iterator[Row], is_header: IsHeader, source: str) -> RawTable | None:
    """The table under the first row that is a header, or None if there is no such row.

    A header may be commented out, as NumPy writes it, unless a plain one follows.
    """
    top = list(islice(rows, HEADER_WITHIN_ROWS))
    header_at = None
    for at, row in enumerate(top):
        if header_at is not None and not _filled([row]):
            continue
        with located(f"row {row.number}"):
            if is_header(_titles_of(row)):
                header_at = at
        if header_at is not None and not row.commented:
            break
    if header_at is None:
        return None
    body = _filled(top[header_at + 1 :]) + _filled(islice(rows, MAX_TABLE_ROWS))
    if _filled(islice(rows, 1)):
        raise InputError(f"there are more rows than the limit of {MAX_TABLE_ROWS:,}")
    titles = _titles_of(top[header_at])
    above = _filled(top[:header_at])
    width = max(at for at, title in enumerate(titles, 1) if title)
    require_size(len(above) + len(body), width)
    for row in (*above, *body):
        row.cells.extend([None] * (width - len(row.cells)))
    body = [row for row in body if row.cells != top[header_at].cells]
    source += f", with its header in row {top[header_at].number}"
    return RawTable(source, titles, body, above)


def _filled(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if not all(map(is_blank, row.cells))]
