"""Ids and coordinates as people type them, and cells that hold nothing."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...errors import InputError, show
from ..text.csv_writer import unescape_formula

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("º˚度", "°")
    | dict.fromkeys("′’‘´`分", "'")
    | dict.fromkeys("″“”〃秒", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_SIDE_WORDS = {
    "N": "n north 北 北緯 北纬",
    "S": "s south 南 南緯 南纬",
    "E": "e east 東 东 東經 东经",
    "W": "w west 西 西經 西经",
}
#: The letter of the hemisphere that each word names.
SIDES = {word: side for side, words in _SIDE_WORDS.items() for word in words.split()}
PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_SEXAGESIMAL = re.compile(
    rf"([+-]?) ?{_PART}(?:(?: ?[°:] ?| ){_PART}(?:(?: ?[':] ?| ){_PART} ?(?:\"|'')?| ?')?| ?°)?",
    re.ASCII,
)
#: A word, a number and a word, of which either word may name the hemisphere.
_SIDED = re.compile(r"([^\W\d]*) ?(.*?) ?([^\W\d]*)")
#: Such as `12d 30m 15s`.
_LETTERED = re.compile(r"(\d) ?d(?:eg)? ?(?:([\d.]+) ?m ?(?:([\d.]+) ?s)?)?")
_MISSING = {"na", "n/a", "#n/a", "null", "none", "nan", "-"}
_UNUSUAL_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u2060\ufeff]")


class Unreadable(NamedTuple):
    """A workbook's cell that holds no value. It is an error only if its column is read."""

    fault: str


def plain_signs(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))


def plain_text(cell: object) -> str:
    """A cell as plain text on one line, with ordinary signs and digits."""
    text = str(cell)
    if len(text) > 200:
        raise InputError(f"{show(text)} is too long to be a number or a time")
    return " ".join(plain_signs(text).split()).lstrip("'").removeprefix('="').strip()


def listing(names: Sequence[str], most: int = 12) -> str:
    """The first few of these names, for a message."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_missing(cell: object) -> bool:
    """Whether an optional cell is blank, or says that there is no value."""
    return is_blank(cell) or (isinstance(cell, str) and cell.strip().lower() in _MISSING)


def as_name(cell: object) -> str:
    """A cell as an id. A workbook holds the id 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return unescape_formula(str(cell).strip())


def _with_plain_spaces(name: str) -> str:
    return " ".join(re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", name).split())


class NameIndex:
    """Finds an id's first spelling, whatever kinds of space a cell writes it with."""

    def __init__(self, ids: Iterable[str] = ()) -> None:
        ids = list(ids)
        self._known = {_with_plain_spaces(name): name for name in ids}
        self._known |= {name: name for name in ids}
        #: The ids that `add` met in more than one spelling.
        self.respelled: set[str] = set()

    def get(self, cell: object) -> str | None:
        name = as_name(cell)
        return self._known.get(name) or self._known.get(_with_plain_spaces(name))

    def with_unusual_space(self) -> str | None:
        """The first id that has a no-break space or its like."""
        return next((name for name in self._known.values() if _UNUSUAL_SPACE.search(name)), None)

    def add(self, cell: object) -> str:
        """Record the id in a cell, and return its first spelling."""
        name = as_name(cell)
        if name not in self._known:
            self._known[name] = self._known.setdefault(_with_plain_spaces(name), name)
        if self._known[name] != name:
            self.respelled.add(self._known[name])
        return self._known[name]


def parse_coordinate(name: str, cell: object, sides: str) -> tuple[float, str]:
    """Signed degrees from a decimal or degrees-minutes-seconds, and the side that it names.

    `sides` is "NS" or "EW".
    """
    if is_blank(cell):
        raise InputError(f"the {name} is empty")
    text = plain_text(cell).replace(",", ".")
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
    return (-size if parts[1] == "-" or side == sides[1] else size), side
