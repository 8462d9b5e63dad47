"""Workbooks: xlsx, xls, xlsb and ods."""

import io
from collections.abc import Iterator
from datetime import time, timedelta
from typing import Any
from zipfile import ZipFile

from ...errors import InputError, choice, located
from .table import IsHeader, Row, Table, split_at_header
from .xlsx_audit import unreadable_cells


def _value(cell: Any) -> Any:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return cell.isoformat() if isinstance(cell, time) else cell


def _grid(book: Any, name: str, xlsx: ZipFile | None) -> list[list[Any]]:
    """A sheet's cells from A1. A merged cell stands in each of its rows."""
    unreadable = unreadable_cells(xlsx, name) if xlsx else {}
    sheet = book.get_sheet_by_name(name)
    grid = sheet.to_python(skip_empty_area=False)
    for (row, column), fault in unreadable.items():
        grid.extend([] for _ in range(len(grid), row + 1))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = fault
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in grid[top + 1 : bottom + 1]:
            if left < min(len(cells), len(grid[top])):
                cells[left] = grid[top][left]
    return grid


def _rows(grid: list[list[Any]]) -> Iterator[Row]:
    for number, cells in enumerate(grid, 1):
        commented = bool(cells) and str(cells[0]).startswith("#")
        yield Row(number, [_value(cell) for cell in cells], commented)


def _tables(
    data: bytes, xlsx: ZipFile | None, sheet: str | None, is_header: IsHeader
) -> dict[str, Table]:
    import python_calamine as calamine

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [one for one in book.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [one.name for one in sheets if one.visible == calamine.SheetVisibleEnum.Visible]
    if sheet is not None:
        names = [choice("sheet", sheet, [one.name for one in sheets])]
    found = {}
    for name in names:
        with located(f"sheet {name}"):
            rows = _rows(_grid(book, name, xlsx))
            if table := split_at_header(rows, is_header, f"the sheet {name}"):
                table.hides_faults = xlsx is None
                found[name] = table
    return found


def read_workbook(
    data: bytes, xlsx: ZipFile | None, sheet: str | None, is_header: IsHeader
) -> Table | None:
    """The table of `sheet`, or of the only sheet that has one. `xlsx` is its archive, if any."""
    try:
        found = _tables(data, xlsx, sheet, is_header)
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"not a readable workbook ({error}); if it has a password, save it without"
        ) from None
    if len(found) > 1:
        raise InputError(
            f"the sheets {', '.join(found)} all hold a table; choose with --sheet NAME"
        )
    return next(iter(found.values()), None)
