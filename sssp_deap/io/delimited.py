"""CSV and TSV: finding the header and delimiter, and writing cells that stay text."""

import codecs
import csv
import io
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

from ..errors import InputError, located, show
from .cells import blank
from .files import PathLike, replacing

T = TypeVar("T")
Rows = Iterator[tuple[int, Sequence[Any]]]
HEADER_WITHIN_ROWS = 100
_TOTALS = {"total", "totals", "grand total", "合計", "合计", "總計", "总计"}
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")


def _rows(text: str, delimiter: str, strict: bool) -> Rows:
    text += "\n\n"  # only a quotation that is left open takes in the last of these
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    at, lines = 1, text.count("\n")
    try:
        for cells in reader:
            if strict and cells and cells[-1].endswith("\n") and reader.line_num == lines:
                raise csv.Error("a quotation mark is never closed")
            yield at, cells
            at += 1
    except csv.Error as error:
        if strict:
            raise InputError(f"row {at}: {error}") from None


def find_header(rows: Rows, match: Callable[[Sequence[Any]], T | None]) -> tuple[T, Rows] | None:
    """What `match` makes of the first row that it accepts, and the filled rows below that."""
    for at, header in islice(rows, HEADER_WITHIN_ROWS):
        with located(f"row {at}"):
            found = match(header)
        if found is not None:
            return found, _body(rows, header)
    return None


def _body(rows: Rows, header: Sequence[Any]) -> Rows:
    for at, cells in rows:
        filled = [cell for cell in cells if not blank(cell)]
        comment = len(filled) == 1 and str(cells[0]).startswith("#")
        total = bool(filled) and str(filled[0]).strip().lower() in _TOTALS
        if filled and not comment and not total and cells != header:
            yield at, [*cells, *[None] * (len(header) - len(cells))]


def read_table(text: str, match: Callable[[Sequence[Any]], T | None]) -> tuple[T, Rows] | None:
    """The same for delimited text. The delimiter is the one that yields a header."""
    for delimiter in ",;\t|":
        widths: list[int] = []

        def measured(cells: Sequence[Any], widths: list[int] = widths) -> T | None:
            widths.append(len(cells))
            return match(cells)

        if find_header(_rows(text[:1_000_000], delimiter, False), measured):
            found = find_header(_rows(text, delimiter, True), match)
            assert found is not None
            return found[0], _no_wider(found[1], widths[-1], delimiter)
    return None


def _no_wider(rows: Rows, width: int, delimiter: str) -> Rows:
    for at, cells in rows:
        if not all(map(blank, cells[width:])):
            raise InputError(
                f"row {at} has {len(cells)} cells under {width} headers; "
                f"put quotation marks round any value that contains {show(delimiter)}"
            )
        yield at, cells


def guarded(cell: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return "'" + cell if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(
    path: PathLike, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()
) -> None:
    """UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    rows = iter(rows)
    first = list(islice(rows, 1))
    columns = columns or list(first[0] if first else ())
    with replacing(path) as scratch:
        with scratch.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(guarded, columns))
            for row in chain(first, rows):
                cells = map(row.get, columns)
                writer.writerow(
                    [guarded(cell) if isinstance(cell, str) else cell for cell in cells]
                )
        _mark_if_needed(scratch)


def _mark_if_needed(path: Path) -> None:
    with path.open("rb") as file:
        if all(block.isascii() for block in iter(lambda: file.read(1 << 20), b"")):
            return
    with path.open("rb") as file, replacing(path) as marked, marked.open("wb") as copy:
        copy.write(codecs.BOM_UTF8)
        shutil.copyfileobj(file, copy)
        file.close()
