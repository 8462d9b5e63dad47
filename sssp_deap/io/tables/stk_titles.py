"""Finds the titles and headings in STK's reports, several of which may be joined in one file.

A report's title lists its objects by their paths:
`Target-Alder-To-Satellite-Heron-Radar-Sar, Satellite-Ibis:  Access Summary Report`.
A block's heading has only their last names: `Alder-To-Sar`.
The title of a deck access report is one path, and its rows name the other side.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

GROUND_CLASSES = "Facility Place Target AreaTarget LineTarget GroundVehicle Ship".split()
CHILD_CLASSES = "Sensor Radar Antenna Transmitter Receiver".split()
_OTHER_CLASSES = """Satellite SatelliteCollection Constellation Chain Aircraft LaunchVehicle
    Missile Submarine Planet Star""".split()
_CLASS = f"(?:{'|'.join(GROUND_CLASSES + CHILD_CLASSES + _OTHER_CLASSES)})"

#: What a spreadsheet puts round a line that is one cell.
PADDING = '",;\t '
CLOCK = re.compile(r"\d\d:\d\d:\d\d")
PATH = re.compile(rf"({_CLASS})-([^,;\t:]+)")
_BETWEEN_SIDES = re.compile(rf"-To-(?={_CLASS}-)")
_BETWEEN_CELLS = re.compile(r"[,;\t]|\s\s")
_DECK_HEADER = re.compile(r"Name\W+Start Time \(")
_NEVER_IN_A_TITLE = re.compile(rf"^-*$|^No Access|Start Time|{CLOCK.pattern}", re.I)


class Title(NamedTuple):
    line_numbers: Sequence[int]
    #: The lists of paths before and after `-To-`. A deck access report has only the first.
    sides: Sequence[str]
    style: str = "Deck Access"


def reports_in(lines: Sequence[str]) -> dict[Title | None, dict[int, str]]:
    """The headings by line, for each report's title. Those above any title are under None."""
    titles = {title.line_numbers[0]: title for title in titles_in(lines)}
    in_titles = {number for title in titles.values() for number in title.line_numbers}
    headings: dict[int, str] = {}
    reports: dict[Title | None, dict[int, str]] = {None: headings}
    for number, line in enumerate(lines, 1):
        if number in titles:
            headings = reports.setdefault(titles[number], {})
        elif number not in in_titles and (heading := _heading(line)):
            headings[number] = heading
    return reports


def titles_in(lines: Sequence[str]) -> list[Title]:
    return [*_access_titles(lines), *_deck_titles(lines)]


def _heading(line: str) -> str | None:
    names = line.partition(":")[0].strip(PADDING)
    is_heading = "-To-" in names and not _BETWEEN_CELLS.search(names) and not CLOCK.search(line)
    return names if is_heading else None


def _access_titles(lines: Sequence[str]) -> Iterator[Title]:
    """STK breaks a long title into lines, even in the middle of a name. A colon ends its paths."""
    pieces: dict[int, str] = {}
    for number, line in enumerate(lines, 1):
        bare = line.strip(PADDING)
        if not pieces and not PATH.match(bare):
            continue
        if _NEVER_IN_A_TITLE.search(bare):
            pieces = {}
            continue
        pieces[number] = line.replace('"', "")
        if ":" in line:
            paths, _, style = "".join(pieces.values()).partition(":")
            sides = _BETWEEN_SIDES.split(paths.strip(PADDING), maxsplit=1)
            if len(sides) == 2:
                yield Title(tuple(pieces), tuple(sides), style.strip(PADDING))
            pieces = {}


def _deck_titles(lines: Sequence[str]) -> Iterator[Title]:
    last_number, last_line = 0, ""
    for number, line in enumerate(lines, 1):
        if not (bare := line.strip(PADDING)):
            continue
        if _DECK_HEADER.match(bare):
            path = last_line.partition(":")[0]
            if PATH.fullmatch(path) and not _BETWEEN_SIDES.search(path):
                yield Title((last_number,), (path,))
        last_number, last_line = number, bare
