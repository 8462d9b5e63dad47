"""Reads a sheet of an xlsx, xls, xlsb or ods workbook as a table, through calamine."""

import io
from collections.abc import Iterator
from datetime import time, timedelta
from typing import TYPE_CHECKING
from zipfile import ZipFile

from ...errors import InputError, choice, located
from .table import IsHeader, RawTable, Row, split_at_header
from .xlsx_audit import unreadable_cells

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook


def _cell_value(cell: object) -> object:
    """A length of time or a clock time becomes text, as it would be in a CSV file."""
    if isinstance(cell, timedelta):
        sign = "-" if cell.days < 0 else ""
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return cell.isoformat() if isinstance(cell, time) else cell


def _grid(book: "CalamineWorkbook", name: str, xlsx: ZipFile | None) -> list[list[object]]:
    """A sheet's cells from A1. A merged cell stands in each of its rows."""
    unreadable = unreadable_cells(xlsx, name) if xlsx else {}
    sheet = book.get_sheet_by_name(name)
    grid: list[list[object]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), fault in unreadable.items():
        grid.extend([] for _ in range(len(grid), row + 1))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = fault
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in grid[top + 1 : bottom + 1]:
            if left < min(len(cells), len(grid[top])):
                cells[left] = grid[top][left]
    return grid


def _rows(grid: list[list[object]]) -> Iterator[Row]:
    for number, cells in enumerate(grid, 1):
        commented = bool(cells) and str(cells[0]).startswith("#")
        yield Row(number, [_cell_value(cell) for cell in cells], commented)


def _tables(
    data: bytes, xlsx: ZipFile | None, sheet: str | None, is_header: IsHeader
) -> dict[str, RawTable]:
    import python_calamine as calamine

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [tab for tab in book.sheets_metadata if tab.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [tab.name for tab in sheets if tab.visible == calamine.SheetVisibleEnum.Visible]
    if sheet is not None:
        names = [choice("sheet", sheet, [tab.name for tab in sheets])]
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
) -> RawTable | None:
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
