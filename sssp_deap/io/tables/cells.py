"""Ids and coordinates as people type them, and cells that hold nothing."""

import re
import unicodedata
from typing import Any, NamedTuple

from ...errors import InputError, show
from ..text.csv_writer import unguarded

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("º˚度", "°")
    | dict.fromkeys("′’‘´`分", "'")
    | dict.fromkeys("″“”〃秒", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
SIDES = {
    "n": "N",
    "north": "N",
    "北": "N",
    "北緯": "N",
    "北纬": "N",
    "s": "S",
    "south": "S",
    "南": "S",
    "南緯": "S",
    "南纬": "S",
    "e": "E",
    "east": "E",
    "東": "E",
    "东": "E",
    "東經": "E",
    "东经": "E",
    "w": "W",
    "west": "W",
    "西": "W",
    "西經": "W",
    "西经": "W",
}
PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_SEXAGESIMAL = re.compile(
    rf"([+-]?) ?{_PART}(?:(?: ?[°:] ?| ){_PART}(?:(?: ?[':] ?| ){_PART} ?(?:\"|'')?| ?')?| ?°)?",
    re.ASCII,
)
_SIDED = re.compile(r"([^\W\d]*) ?(.*?) ?([^\W\d]*)")
_LETTERED = re.compile(r"(\d) ?d(?:eg)? ?(?:([\d.]+) ?m ?(?:([\d.]+) ?s)?)?")
_MISSING = {"na", "n/a", "#n/a", "null", "none", "nan", "-"}


class Unreadable(NamedTuple):
    """A workbook's cell that holds no value. It is an error only if its column is read."""

    fault: str


def plain_signs(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))


def tidy(cell: Any) -> str:
    """A cell as plain text on one line, with ordinary signs and digits."""
    text = str(cell)
    if len(text) > 200:
        raise InputError(f"{show(text)} is too long to be a number or a time")
    return " ".join(plain_signs(text).split()).lstrip("'").removeprefix('="').strip()


def blank(cell: Any) -> bool:
    return cell is None or isinstance(cell, str) and not cell.strip()


def missing(cell: Any) -> bool:
    """Whether an optional cell is blank, or says that there is no value."""
    return blank(cell) or isinstance(cell, str) and cell.strip().lower() in _MISSING


def as_name(cell: Any) -> str:
    """A cell as an id. A workbook holds the id 7 as 7.0."""
    whole = isinstance(cell, float) and cell.is_integer()
    return unguarded(str(int(cell) if whole else cell).strip())


def coordinate(name: str, cell: Any, sides: str) -> tuple[float, str]:
    """Signed degrees from a decimal or degrees-minutes-seconds, and the side that it names.

    `sides` is "NS" or "EW".
    """
    if blank(cell):
        raise InputError(f"the {name} is empty")
    text = tidy(cell).replace(",", ".")
    if PLAIN_NUMBER.fullmatch(text):
        return float(text), ""
    marked = _LETTERED.sub(lambda m: f"{m[1]}°{m[2] or ''} {m[3] or ''}", text.lower())
    sided = _SIDED.fullmatch(marked.strip())
    assert sided is not None
    word = sided[1] + sided[3]
    parts = _SEXAGESIMAL.fullmatch(sided[2].strip())
    numbers = [float(part) for part in parts.groups()[1:] if part] if parts else []
    if not parts or word not in ("", *SIDES) or any(x % 1 for x in numbers[:-1]):
        raise InputError(f"the {name} {show(cell)} is not a coordinate")
    if any(x >= 60 for x in numbers[1:]):
        raise InputError(f"the {name} {show(cell)} has minutes or seconds of 60 or more")
    side = SIDES.get(word, "")
    if side not in sides:
        raise InputError(f"the {name} {show(cell)} is marked {side}: are the columns swapped?")
    if parts[1] == "-" and side == sides[1]:
        raise InputError(f"the {name} {show(cell)} has both a minus sign and {side}")
    size = round(sum(x / 60**k for k, x in enumerate(numbers)), 11)
    return -size if parts[1] == "-" or side == sides[1] else size, side
