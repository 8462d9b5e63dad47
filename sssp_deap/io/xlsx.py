"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Callable, Sequence
from datetime import time, timedelta
from itertools import islice
from typing import Any, TypeVar

from ..errors import InputError, choice, located
from ..limits import MAX_TARGETS, MAX_UNPACKED_BYTES
from .delimited import Rows, find_header

T = TypeVar("T")
_MAX_ROWS, _MAX_COLUMNS = 1_048_576, 256


def _value(cell: Any) -> Any:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return cell.isoformat() if isinstance(cell, time) else cell


def _rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # other programs often state them wrongly
    for at, cells in enumerate(islice(sheet.iter_rows(values_only=True), _MAX_ROWS), 1):
        yield at, [_value(cell) for cell in cells[:_MAX_COLUMNS]]


def read_sheet(
    data: bytes, name: str | None, match: Callable[[Sequence[Any]], T | None]
) -> tuple[T, list[tuple[int, Sequence[Any]]]] | None:
    """The header and rows of sheet `name`, or of the only sheet that has such a header."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB"
                )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            titles = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"]
            found = {}
            for title in titles if name is None else [choice("sheet", name, sheets)]:
                with located(f"sheet {title}"):
                    if table := find_header(_rows(sheets[title]), match):
                        found[title] = table
            if len(found) > 1:
                raise InputError(
                    f"the sheets {', '.join(found)} all hold targets; choose with --sheet"
                )
            for columns, rows in found.values():
                return columns, list(islice(rows, MAX_TARGETS + 1))
            return None
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, XML or openpyxl
        raise InputError(f"not a readable xlsx workbook ({error})") from None
