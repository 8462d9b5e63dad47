"""Reads a sheet of an xlsx, xls, xlsb or ods workbook as a table, through calamine.

Calamine reads a cell that holds no value as empty or as 0, so an xlsx's XML is searched for those.
"""

import io
import posixpath
import re
from datetime import time, timedelta
from typing import TYPE_CHECKING
from zipfile import ZipFile

from ...errors import InputError, choice, located
from ...limits import MAX_SHEET_CELLS
from ..text.xml_document import xml_nodes
from .cells import Unreadable
from .table import IsHeader, RawTable, Row, split_at_header

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook


_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_NEVER_COMPUTED = (
    "has a formula that was never computed; "
    "open the workbook in a spreadsheet program, recalculate it and save it"
)


def _cell_value(cell: object) -> object:
    """A length of time or a clock time becomes text, as it would be in a CSV file."""
    if isinstance(cell, timedelta):
        sign = "-" if cell.days < 0 else ""
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return cell.isoformat() if isinstance(cell, time) else cell


def _grid(book: "CalamineWorkbook", name: str, xlsx: ZipFile | None) -> list[list[object]]:
    """A sheet's cells from A1. A merged cell stands in each of its rows."""
    unreadable = _unreadable_cells(xlsx, name) if xlsx else {}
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


def _row(number: int, cells: list[object]) -> Row:
    commented = bool(cells) and str(cells[0]).startswith("#")
    return Row(number, [_cell_value(cell) for cell in cells], commented)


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
            rows = (_row(n, cells) for n, cells in enumerate(_grid(book, name, xlsx), 1))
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
        names = ", ".join(found)
        raise InputError(f"the sheets {names} all hold a table; choose with --sheet NAME")
    return next(iter(found.values()), None)


def _letters(column: int) -> str:
    """The letters of a column, which are A for column 0."""
    higher, digit = divmod(column, 26)
    return (_letters(higher - 1) if higher else "") + chr(ord("A") + digit)


def _column(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _sheet_part(archive: ZipFile, sheet: str) -> tuple[str, bool]:
    """Where a sheet's XML is, and whether the workbook asks to be recalculated."""
    link = None
    stale = False
    for node in xml_nodes(archive.read("xl/workbook.xml")):
        if node.tag == "sheet" and node.get("name") == sheet:
            link = next(value for key, value in node.items() if key.endswith("}id"))
        elif node.tag == "calcPr":
            stale = node.get("fullCalcOnLoad") in ("1", "true")
    links = xml_nodes(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(node.attrib["Target"] for node in links if node.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"), stale


def _fault(kind: str | None, value: str | None, formula: bool, stale: bool) -> str | None:
    """Why a cell holds no value, if it holds none.

    For a formula, openpyxl stores no value. XlsxWriter stores 0, and asks to recalculate.
    """
    if kind == "e":
        return None if value == "#N/A" else f"holds the error {value}"
    never_stored = not value and kind != "str"
    is_placeholder = stale and value == "0"
    return _NEVER_COMPUTED if formula and (never_stored or is_placeholder) else None


def _unreadable_cells(archive: ZipFile, sheet: str) -> dict[tuple[int, int], Unreadable]:
    """The cells with no value, by row and column from 0. A sheet past the limit is refused."""
    part, stale = _sheet_part(archive, sheet)
    found = {}
    row, column = 0, -1
    height = width = 0
    for node in xml_nodes(archive.read(part)):
        if node.tag == "row":
            row, column = int(node.get("r", row + 1)), -1
            node.clear()
        elif node.tag == "c":
            column += 1
            if reference := _REFERENCE.fullmatch(node.get("r", "")):
                row, column = int(reference[2]) - 1, _column(reference[1])
            if len(node):
                height = max(height, row + 1)
                width = max(width, column + 1)
            formula = node.find("f") is not None
            if fault := _fault(node.get("t"), node.findtext("v"), formula, stale):
                found[row, column] = Unreadable(f"cell {_letters(column)}{row + 1} {fault}")
    if height * width > MAX_SHEET_CELLS:
        raise InputError(
            f"it reaches to cell {_letters(width - 1)}{height}, "
            f"past the limit of {MAX_SHEET_CELLS:,} cells"
        )
    return found
