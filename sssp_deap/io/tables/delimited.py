"""Reads CSV, TSV and their like as a table."""

import csv
import io
from collections.abc import Iterator
from itertools import chain, islice

from ...errors import InputError, show
from .cells import is_blank
from .table import HEADER_WITHIN_ROWS, IsHeader, RawTable, Row, split_at_header

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
#: Added to the text. Only a quotation that is left open takes in the last of these lines.
_END = "\n\n"


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    """Split text into rows. A comment ends with its line, whatever quotation marks it has.

    A malformed row is an error if `strict`, and otherwise ends the rows.
    """
    lines = io.StringIO(text + _END)
    size = len(text + _END)
    for number, line in enumerate(lines, 1):
        commented = line.lstrip(" ").startswith("#")
        source = [line.rstrip("\n")] if commented else chain([line], lines)
        reader = csv.reader(source, delimiter=delimiter, skipinitialspace=delimiter != "\t")
        try:
            cells = next(reader)
            if cells and cells[-1].endswith("\n") and lines.tell() == size:
                raise csv.Error("a quotation mark is never closed")
        except csv.Error as error:
            if strict:
                raise InputError(f"row {number}: {error}") from None
            return
        yield Row(number, list(cells), commented)


def delimiter_of(text: str, is_header: IsHeader) -> str | None:
    for delimiter in _DELIMITERS:
        top = islice(_rows(text[:1_000_000], delimiter, strict=False), HEADER_WITHIN_ROWS)
        if split_at_header(top, is_header, ""):
            return delimiter
    return None


def read_delimited(text: str, is_header: IsHeader) -> RawTable | None:
    if (delimiter := delimiter_of(text, is_header)) is None:
        return None
    source = f"text separated by {_DELIMITERS[delimiter]}"
    table = split_at_header(_rows(text, delimiter, strict=True), is_header, source)
    assert table is not None
    table.suggests_decimal_comma = delimiter == ";"
    width = len(table.titles)
    for row in table.rows:
        if not row.commented and not all(map(is_blank, row.cells[width:])):
            raise InputError(
                f"row {row.number} has {len(row.cells)} cells under {width} headers; "
                f"put quotation marks round any value that contains {show(delimiter)}"
            )
    return table
