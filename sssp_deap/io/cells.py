"""Numbers, coordinates and times as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from ..errors import InputError, choice, show
from ..times import utc

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("º˚度", "°")
    | dict.fromkeys("′’‘´`分", "'")
    | dict.fromkeys("″“”〃秒", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_SIDES = {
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
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_SEXAGESIMAL = re.compile(
    rf"([+-]?) ?{_PART}(?:(?: ?[°:] ?| ){_PART}(?:(?: ?[':] ?| ){_PART} ?(?:\"|'')?| ?')?| ?°)?",
    re.ASCII,
)
_SIDED = re.compile(r"([^\W\d]*) ?(.*?) ?([^\W\d]*)")
_LETTERED = re.compile(r"(\d) ?d(?:eg)? ?(?:([\d.]+) ?m ?(?:([\d.]+) ?s)?)?")
_SECONDS = {
    "": 1,
    "ms": 0.001,
    "s": 1,
    "sec": 1,
    "second": 1,
    '"': 1,
    "秒": 1,
    "m": 60,
    "min": 60,
    "minute": 60,
    "分": 60,
    "分鐘": 60,
    "分钟": 60,
    "h": 3600,
    "hour": 3600,
}
_CLOCK = r"(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d))? ?([ap]m)?)? ?(?:z|utc)?"
_DATE = re.compile(rf"(\d{{1,4}})[-/.年] ?(\d{{1,2}})[-/.月] ?(\d{{1,4}})日?{_CLOCK}", re.I)


def tidy(cell: Any) -> str:
    """A cell as plain text on one line, with ordinary signs and digits."""
    text = str(cell)
    if len(text) > 200:
        raise InputError(f"{show(text)} is too long to be a number or a time")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
    return " ".join(text.split()).lstrip("'").removeprefix('="').strip()


def blank(cell: Any) -> bool:
    return cell is None or isinstance(cell, str) and not cell.strip()


def coordinate(name: str, cell: Any, sides: str, unit: str = "") -> float:
    """Degrees from a decimal or degrees-minutes-seconds. `sides` is "NS" or "EW"."""
    if blank(cell):
        raise InputError(f"the {name} is empty")
    text, side = tidy(cell).replace(",", "."), ""
    if _PLAIN.fullmatch(text):
        value = math.degrees(float(text)) if unit.startswith("rad") else float(text)
    else:
        marked = _LETTERED.sub(lambda m: f"{m[1]}°{m[2] or ''} {m[3] or ''}", text.lower())
        sided = _SIDED.fullmatch(marked.strip())
        assert sided is not None
        word, parts = sided[1] + sided[3], _SEXAGESIMAL.fullmatch(sided[2].strip())
        numbers = [float(part) for part in parts.groups()[1:] if part] if parts else []
        if not parts or word not in ("", *_SIDES) or any(x % 1 for x in numbers[:-1]):
            raise InputError(f"the {name} {show(cell)} is not a coordinate")
        if any(x >= 60 for x in numbers[1:]):
            raise InputError(f"the {name} {show(cell)} has minutes or seconds of 60 or more")
        side = _SIDES.get(word, "")
        if side not in sides:
            raise InputError(f"the {name} {show(cell)} is marked {side}: are the columns swapped?")
        if parts[1] == "-" and side == sides[1]:
            raise InputError(f"the {name} {show(cell)} has both a minus sign and {side}")
        value = math.copysign(sum(x / 60**k for k, x in enumerate(numbers)), float(parts[1] + "1"))
        value = round(value, 11)
    side = side or _SIDES.get(re.sub("^deg(rees)?", "", unit), "")
    return -value if side == sides[1] else value


class Conventions:
    """A file's decimal mark and order of day and month: the user's word, or its own evidence."""

    def __init__(
        self,
        coordinates: Iterable[Any],
        times: Iterable[Any],
        decimal: str | None,
        date_order: str | None,
    ) -> None:
        self._stated = decimal is not None and bool(choice("decimal mark", decimal, (".", ",")))
        commas = (isinstance(cell, str) and "," in cell for cell in coordinates)
        self._decimal = decimal or ("," if any(commas) else ".")
        dates = (_DATE.fullmatch(cell.strip()) for cell in times if isinstance(cell, str))
        orders = {
            "dmy" if int(date[1]) > 12 else "mdy"
            for date in dates
            if date and len(date[3]) == 4 and max(int(date[1]), int(date[2])) > 12
        }
        self._date_order = orders.pop() if len(orders) == 1 else None
        if date_order is not None:
            self._date_order = choice("date order", date_order, ("dmy", "mdy"))

    def number(self, name: str, cell: Any) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return cell
        text, other = tidy(cell), "," if self._decimal == "." else "."
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{other} ']\d{{3}})+([{self._decimal}]\d*)?", text):
            if not self._stated and re.fullmatch(rf"[+-]?\d+[{other}]\d+", text):
                raise InputError(
                    f"the {name} {show(cell)} could be a decimal or a thousand times that; "
                    "name the decimal mark with --decimal"
                )
            text = re.sub(rf"[{other} ']", "", text)
        if not _PLAIN.fullmatch(text := text.replace(",", ".")):
            raise InputError(f"the {name} {show(cell)} is not a number")
        return float(text)

    def seconds(self, name: str, cell: Any, unit: str) -> float:
        """A length of time: a number in the header's unit or its own, or h:mm:ss."""
        if isinstance(cell, str):
            if clock := re.fullmatch(r"(\d+):(\d\d):(\d\d)", tidy(cell)):
                return int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3])
            if own := re.fullmatch(r"([\d.,]{1,20})\s*([^\W\d]+)", cell.strip()):
                cell, unit = own[1], own[2].lower()
        scale = _SECONDS.get(unit) or _SECONDS.get(unit.removesuffix("s"))
        if scale is None:
            raise InputError(f"the {name} is in {show(unit)}; use seconds or minutes")
        return round(self.number(name, cell) * scale, 6)

    def moment(self, name: str, cell: Any, unit: str) -> datetime | float:
        """A UTC time or, if the header gives a unit such as release_s, time from the start."""
        unit = re.sub("^(time|date)", "", unit)
        if unit not in ("", "utc", "z", "gmt", "iso", "iso8601"):
            return self.seconds(name, cell, unit)
        if isinstance(cell, datetime):
            return utc(name, cell)
        text = tidy(cell)
        if _PLAIN.fullmatch(text):
            raise InputError(
                f"the {name} {show(cell)} is a bare number: write a UTC time, "
                f"or call the column {name}_s for seconds from the start"
            )
        if not (parts := _DATE.fullmatch(text)):
            return utc(name, text)
        a, b, c, hour, minute, second = (int(part or 0) for part in parts.groups()[:6])
        if len(parts[1]) < 4:
            if len(parts[3]) < 4 or self._date_order is None and a != b:
                raise InputError(
                    f"the {name} {show(cell)} is ambiguous: write it as 2026-04-14 04:00, "
                    "or give a four-digit year and --date-order dmy or mdy"
                )
            a, b, c = (c, a, b) if self._date_order == "mdy" else (c, b, a)
        hour = hour % 12 + 12 * (parts[7].lower() == "pm") if parts[7] else hour
        return utc(name, f"{a:04}-{b:02}-{c:02}T{hour:02}:{minute:02}:{second:02}")
