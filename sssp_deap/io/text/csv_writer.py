"""Writes CSV whose cells stay text in a spreadsheet."""

import codecs
import csv
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path

from .files import PathLike, replacing

_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")


def escape_formula(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unescape_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(
    path: PathLike, rows: Iterable[Mapping[str, object]], columns: Sequence[str] = ()
) -> None:
    """Write UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    rows = iter(rows)
    first = list(islice(rows, 1))
    columns = columns or list(first[0] if first else ())
    with replacing(path) as scratch:
        with scratch.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(escape_formula, columns))
            for row in chain(first, rows):
                writer.writerow(map(escape_formula, map(row.get, columns)))
        _add_bom_if_needed(scratch)


def _add_bom_if_needed(path: Path) -> None:
    with path.open("rb") as file:
        if all(block.isascii() for block in iter(lambda: file.read(1 << 20), b"")):
            return
    with path.open("rb") as file, replacing(path) as marked, marked.open("wb") as copy:
        copy.write(codecs.BOM_UTF8)
        shutil.copyfileobj(file, copy)
        file.close()  # Windows cannot replace a file that is open
