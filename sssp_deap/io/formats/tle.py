"""Parses two-line element sets (TLE)."""

import re
from collections.abc import Iterator

from ...errors import InputError, located, show
from ...geometry.elements import Elements, from_satrec

_NUMBER = r"[\dA-HJ-NP-Z ][\d ]{3}\d"
_ANGLE = r"[\d ]{3}\.\d{4}"
_EXPONENTIAL = r"[ +-][\d ]{5}[ +-]\d"
_LAYOUT = {
    "1": re.compile(
        rf"1 {_NUMBER}[A-Z ] .{{8}} \d\d[\d ]{{3}}\.\d{{8}} [ +0-]\.\d{{8}} "
        rf"{_EXPONENTIAL} {_EXPONENTIAL} [\d ] [\d ]{{4}}\d?",
        re.ASCII,
    ),
    "2": re.compile(
        rf"2 {_NUMBER} {_ANGLE} {_ANGLE} [\d ]{{7}} {_ANGLE} {_ANGLE} "
        rf"[\d ]{{2}}\.\d{{8}}[\d ]{{5}}\d?",
        re.ASCII,
    ),
}
_DATA_LINE = re.compile(
    r"[12]\s+[\dA-Z]{1,5}[A-Z]?\s.*\d\.\d.*\d\.\d|[12] [\dA-Z ][\d ]{3}\d[UCS ]"
)
_EPOCH = re.compile(r"(?<![\d.])\d{5}\.\d{8}(?![\deE])")


def _clean(line: str) -> str:
    return line.replace("\xa0", " ").replace("\u2212", "-").strip(" \t\u200b\ufeff\u3000")


def _check_line(line: str, kind: str) -> None:
    if not line.isascii() or not _LAYOUT[kind].fullmatch(line):
        size = f"has {len(line)} characters, not 69" if len(line) != 69 else "is out of its columns"
        raise InputError(
            f"TLE line {kind} {size}: its spacing was probably lost in pasting, or it was cut. "
            "A TLE is read by column, so copy it again as plain text"
        )
    digits = [int(char) for char in line[:68] if char.isdigit()]
    total = (sum(digits) + line[:68].count("-")) % 10  # a minus sign counts as 1
    if line[68:] not in ("", str(total)):
        raise InputError(f"bad checksum: TLE line {kind} ends in {line[68]} but sums to {total}")


def require_sgp4(ephemeris_type: str) -> None:
    if ephemeris_type == "4":
        raise InputError(
            "ephemeris type 4 is SGP4-XP, whose drag terms mean something else; "
            "only SGP4 elements (type 0) can be used"
        )


def from_lines(first: str, second: str, name: str | None = None) -> Elements:
    """One element set. The SGP4 library reads any text, so the lines are checked first."""
    from sgp4.api import Satrec

    first, second = _clean(first), _clean(second)
    _check_line(first, "1")
    _check_line(second, "2")
    require_sgp4(ephemeris_type=first[62])
    first, second = (line[:2] + line[2:7].replace(" ", "0") + line[7:] for line in (first, second))
    if first[2:7] != second[2:7]:
        raise InputError(
            f"the two lines are of different satellites, {first[2:7]} and {second[2:7]}"
        )
    if not 1 <= float(first[20:32].replace(" ", "0")) < 367:
        raise InputError(f"the epoch's day of the year, {first[20:32]}, does not exist")
    return from_satrec(Satrec.twoline2rv(first, second), name)


def parse_tle(text: str) -> Iterator[Elements]:
    """Every set in a file of two-line or three-line sets."""
    name: str | None = None
    first: str | None = None
    first_at = 0
    for at, line in enumerate(map(_clean, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        kind = line[0] if _DATA_LINE.match(line[:200]) else None
        with located(f"line {at}"):
            if kind:
                _check_line(line, kind)
            if first and kind != "2":
                raise InputError(f"expected TLE line 2, not {show(line)}")
            if kind == "2" and not first:
                raise InputError("TLE line 2 has no line 1 before it")
            if kind is None and len(line) > 100 and _EPOCH.search(line):
                raise InputError("the TLE's line breaks and spacing were lost in pasting")
            elements = from_lines(first, line, name) if first else None
        if elements:
            yield elements
            name = first = None
        elif kind:
            first = line
            first_at = at
        else:
            name = line.removeprefix("0 ").strip()
    if first:
        raise InputError(f"line {first_at}: TLE line 1 has no line 2 after it")
