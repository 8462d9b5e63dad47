"""Finds the cells of an xlsx sheet that hold no value, which calamine reads as empty or as 0."""

import posixpath
import re
from zipfile import ZipFile

from ...errors import InputError
from ...limits import MAX_SHEET_CELLS
from ..text.xml_document import xml_nodes
from .cells import Unreadable

_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_NEVER_COMPUTED = (
    "has a formula that was never computed; "
    "open the workbook in a spreadsheet program, recalculate it and save it"
)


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


def unreadable_cells(archive: ZipFile, sheet: str) -> dict[tuple[int, int], Unreadable]:
    """Such cells by row and column, from 0. A sheet that would not fit in memory is refused."""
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
