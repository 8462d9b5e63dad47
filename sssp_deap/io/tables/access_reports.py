"""Access and contact reports in blocks, each under a title that names its pair: STK's and GMAT's.

They become one table, whose first columns are the satellite and the place.
"""

import csv
import re

from ...errors import InputError, located, show
from . import spellings
from .table import Row, Table

_START, _STOP = re.compile(r"\bStart\sTime\b", re.I), re.compile(r"\b(Stop|End)\sTime\b", re.I)
_STK_TITLE = re.compile(r"(.+?)-To-(.+?):\s+.*Access.*")
_STK_PAIR = re.compile(r"(.+?)-To-(.+)")
_STK_SATELLITE = re.compile(r"(?:^|, ?)Satellite-(.+?)(?:-Sensor-(.+?))?(?=,|$)")
_GMAT_LINE = re.compile(r"(Target|Observer): *(.+)")
_ANY_TITLE = re.compile(r"^[^,\n]{1,200}-To-|^Target: ", re.M)
_GMAT_COUNT = re.compile(r"Number of events *: *(\d+)")
_NO_DATA = re.compile(r"[-\s,]*|No Access(es)? Found|There are no contact events.*", re.I)
_CLOCK = re.compile(r"\d\d:\d\d:\d\d")
_OPENING = 100_000


def is_access_report(text: str) -> bool:
    """Whether a pair is named above the first header of starts and stops."""
    header = _START.search(text[:_OPENING])
    above = text[: text.rfind("\n", 0, header.start()) + 1] if header else ""
    if above.lstrip().startswith("Spacecraft:"):
        raise InputError("this is an eclipse report of GMAT's, which has no windows or contacts")
    return bool(_ANY_TITLE.search(above))


def read_access_report(text: str) -> Table:
    report = _Report()
    for number, line in enumerate(text.split("\n"), 1):
        with located(f"line {number}"):
            report.take(number, line.replace("\u00a0", " ").strip())
    titles = ["place" if title == "Observer" else title for title in report.titles]
    titles = ["satellite", *["place"] * ("place" not in titles), *titles]
    notes = list(dict.fromkeys(report.notes))
    return Table("an access report", titles, report.rows, row_word="line", notes=notes)


def _is_statistic(line: str) -> bool:
    return line.lower().startswith(tuple(spellings.STATISTICS))


class _Report:
    def __init__(self) -> None:
        self.titles: list[str] = []
        self.rows: list[Row] = []
        self.notes: list[str] = []
        self._satellite = self._place = ""
        #: STK's first title says which side is the satellite, and whose a sensor is.
        self._side: int | None = None
        self._owners: dict[str, set[str]] = {}
        self._delimiter = ""
        self._is_in_block = False
        self._first_of_block = 0

    def take(self, number: int, line: str) -> None:
        bare = line.strip('",;\t ')
        if _NO_DATA.fullmatch(bare):
            return
        if _START.search(line) and _STOP.search(line):
            self._begin_block(line)
        elif count := _GMAT_COUNT.fullmatch(bare):
            self._end_block(int(count[1]))
        elif self._names_pair(bare[:2000]):
            self._is_in_block, self._first_of_block = False, len(self.rows)
        elif self._is_in_block:
            self._add(number, self._cells(line))
        elif self._place and len(_CLOCK.findall(line)) > 1 and not _is_statistic(bare):
            raise InputError("it has times, but no header of starts and stops stands above it")

    def _cells(self, line: str) -> list[str]:
        if not self._delimiter:
            return re.split(r"\s{2,}", line)
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=self._delimiter))]
        except csv.Error as error:
            raise InputError(str(error)) from None

    def _begin_block(self, line: str) -> None:
        self._delimiter = next((one for one in ",;\t" if one in line), "")
        titles = self._cells(line)
        if self.titles not in ([], titles):
            raise InputError("this block has other columns than the first")
        self.titles, self._is_in_block = titles, True

    def _end_block(self, stated: int) -> None:
        if (count := len(self.rows) - self._first_of_block) != stated:
            raise InputError(f"it states {stated} events, and {count} stand above it")
        self._is_in_block = False

    def _add(self, number: int, cells: list[str]) -> None:
        if cells[0].lower() in spellings.TOTALS:
            return
        if len(cells) != len(self.titles):
            raise InputError(f"it has {len(cells)} cells under {len(self.titles)} headers")
        place = [] if "Observer" in self.titles else [self._place]
        self.rows.append(Row(number, [self._satellite, *place, *cells]))

    def _names_pair(self, line: str) -> bool:
        if found := _GMAT_LINE.fullmatch(line):
            setattr(self, "_satellite" if found[1] == "Target" else "_place", found[2])
        elif found := _STK_TITLE.fullmatch(line):
            self._take_title(found[1], found[2])
        elif found := _STK_PAIR.fullmatch(line):
            self._take_pair(found[1], found[2])
        return found is not None

    def _take_title(self, *sides: str) -> None:
        """Such as Satellite-Heron-Sensor-Camera-To-Target-Alder, Target-Birch."""
        orbiting = [n for n, side in enumerate(sides) if _STK_SATELLITE.search(side)]
        if len(orbiting) == 2:
            raise InputError("this is a report of access between satellites, which is not read")
        if orbiting:
            self._side = side = orbiting[0]
            self._owners = {}
            for satellite, sensor in _STK_SATELLITE.findall(sides[side]):
                self._owners.setdefault(sensor or satellite, set()).add(satellite)
            is_one_pair = "," not in "".join(sides)
            self._satellite = min(min(self._owners.values())) * is_one_pair
            self._place = sides[1 - side].partition("-")[2] * is_one_pair

    def _take_pair(self, *names: str) -> None:
        if self._side is None:
            self.notes.append("in titles such as A-To-B, A is read as the satellite")
        name, self._place = names[::-1] if self._side else names
        owners = self._owners.get(name, {name})
        if len(owners) > 1:
            raise InputError(
                f"several satellites have a sensor {show(name)}; give each a name of its own"
            )
        (self._satellite,) = owners
