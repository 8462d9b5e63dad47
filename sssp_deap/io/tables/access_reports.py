"""Reads STK's and GMAT's access reports, whose blocks each stand under the name of a pair.

The blocks become one table, whose first columns are the satellite and the place.
"""

import csv
import re

from ...errors import InputError, located
from . import spellings
from .stk_pairs import Pair, pairs_by_line
from .stk_titles import CLOCK, PADDING, titles_in
from .table import RawTable, Row

_START = re.compile(r"\bStart\sTime\b", re.I)
_STOP = re.compile(r"\b(Stop|End)\sTime\b", re.I)
_GMAT_LINE = re.compile(r"(Target|Observer): *(.+)")
_ANY_TITLE = re.compile(r"^[^,\n]{1,200}-To-|^Target: ", re.M)
_GMAT_COUNT = re.compile(r"Number of events *: *(\d+)")
_NO_DATA = re.compile(r"[-\s,;]*|There are no contact events.*", re.I)
_NO_ACCESS = re.compile(r"No Access(es)? Found", re.I)
#: A time on the clock, or in seconds from the epoch.
_TIME = re.compile(rf"{CLOCK.pattern}|(?<![\w.:])\d+\.\d+(?![\w.])")
_NAMELESS_COLUMN = re.compile(r"$|Access$|(Start|Stop|End) Time|Duration", re.I)


def is_access_report(text: str) -> bool:
    """Whether a pair, or a deck's object, is named above the first header of starts and stops."""
    opening = text[:1_000_000]
    header = _START.search(opening)
    if header is None:
        return bool(_NO_ACCESS.search(opening) and titles_in(_lines(opening)))
    above = opening[: opening.rfind("\n", 0, header.start()) + 1]
    if above.lstrip().startswith("Spacecraft:"):
        raise InputError("this is an eclipse report of GMAT's, which has no windows or contacts")
    with_header = opening[: header.end() + len(" (")]
    return bool(_ANY_TITLE.search(above) or titles_in(_lines(with_header)))


def read_access_report(text: str) -> RawTable:
    lines = _lines(text)
    notes: list[str] = []
    stk_pairs = pairs_by_line(lines, notes)
    blocks = _BlockReader()
    for number, line in enumerate(lines, 1):
        if number in stk_pairs:
            blocks.begin_pair(stk_pairs[number])
            continue
        with located(f"line {number}"):
            blocks.take(number, line)
    if not blocks.titles:
        raise InputError("this STK report found no access")
    titles = ["satellite", "place", *blocks.titles]
    notes = list(dict.fromkeys(notes))
    return RawTable("an access report", titles, blocks.rows, row_word="line", notes=notes)


def _lines(text: str) -> list[str]:
    """Joined files keep their byte order marks, and may have DOS's end-of-file marks."""
    return [line.strip().strip("\ufeff\x1a ") for line in text.replace("\u00a0", " ").split("\n")]


def _has_interval(line: str) -> bool:
    is_statistic = line.lower().startswith(tuple(spellings.STATISTICS))
    return len(_TIME.findall(line)) > 1 and not is_statistic


class _BlockReader:
    def __init__(self) -> None:
        #: The header, less the column that names the satellite or the place, if there is one.
        self.titles: list[str] = []
        self.rows: list[Row] = []
        #: The header of the block that is being read. Between blocks it is empty.
        self._header: list[str] = []
        self._name_at: int | None = None
        self._pair = Pair()
        self._delimiter = ""
        self._first_of_block = 0

    def begin_pair(self, pair: Pair) -> None:
        self._pair = pair
        self._header = []
        self._first_of_block = len(self.rows)

    def take(self, number: int, line: str) -> None:
        bare = line.strip(PADDING)
        if _NO_DATA.fullmatch(bare):
            return
        if _START.search(line) and _STOP.search(line):
            self._begin_block(line)
        elif stated := _GMAT_COUNT.fullmatch(bare):
            if (count := len(self.rows) - self._first_of_block) != int(stated[1]):
                raise InputError(f"it states {int(stated[1])} events, and {count} stand above it")
            self._header = []
        elif named := _GMAT_LINE.fullmatch(bare):
            role = "satellite" if named[1] == "Target" else "place"
            self.begin_pair(self._pair._replace(**{role: named[2]}))
        elif _NO_ACCESS.fullmatch(bare):
            self.begin_pair(Pair())
        elif self._header:
            self._take_in_block(number, line)
        elif (any(self._pair) or self.rows) and _has_interval(bare):
            raise InputError("it has times, but no header of starts and stops stands above it")

    def _cells(self, line: str) -> list[str]:
        if not self._delimiter:
            return re.split(r"\s{2,}", line)
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=self._delimiter))]
        except csv.Error as error:
            raise InputError(str(error)) from None

    def _begin_block(self, line: str) -> None:
        self._delimiter = next((mark for mark in ",;\t" if mark in line), "")
        self._header = self._cells(line)
        if not any(self._pair) and all(map(_NAMELESS_COLUMN.match, self._header)):
            raise InputError("no heading such as Heron-To-Alder says which pair this block is of")
        self._name_at = self._column_of_names()
        titles = [title for at, title in enumerate(self._header) if at != self._name_at]
        if self.titles not in ([], titles):
            raise InputError("this block has other columns than the first")
        self.titles = titles

    def _column_of_names(self) -> int | None:
        """The index of GMAT's `Observer`, or of the `Name` of STK's deck access."""
        if "Observer" in self._header:
            return self._header.index("Observer")
        is_half_named = any(self._pair) and not all(self._pair)
        return 0 if self._header[0] == "Name" and is_half_named else None

    def _take_in_block(self, number: int, line: str) -> None:
        cells = self._cells(line)
        if cells[0].lower() in spellings.TOTALS:
            return
        if _is_caption(cells):  # the date or the licence above the next report
            self.begin_pair(Pair())
            return
        if len(cells) != len(self._header):
            raise InputError(f"it has {len(cells)} cells under {len(self._header)} headers")
        pair = self._pair if self._name_at is None else self._pair_with(cells.pop(self._name_at))
        self.rows.append(Row(number, [*pair, *cells]))

    def _pair_with(self, name: str) -> Pair:
        is_deck = "Observer" not in self._header
        if is_deck and self._pair.place:
            return self._pair._replace(satellite=name)
        if is_deck and re.fullmatch(r"\d{5}", name):  # a satellite's catalogue number
            raise InputError("this STK deck access report is between satellites, and is not read")
        return self._pair._replace(place=name)


def _is_caption(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) != 1 or _has_interval(filled[0]):
        return False
    return bool(CLOCK.search(filled[0])) or any(map(str.isalpha, filled[0]))
