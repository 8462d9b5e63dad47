"""Numbers and lengths of time, by a file's decimal mark."""

import re
from collections.abc import Iterable
from typing import Any

from ...errors import InputError, choice, show
from .cells import PLAIN_NUMBER, tidy

_SECONDS: dict[str, float] = {"ms": 0.001}
_SECONDS |= dict.fromkeys(("", "s", "sec", "second", "epsec", "elapsedsec", '"', "秒"), 1)
_SECONDS |= dict.fromkeys(("m", "min", "minute", "epmin", "分", "分鐘", "分钟"), 60)
_SECONDS |= dict.fromkeys(("h", "hr", "hour", "ephr"), 3600)
#: Its mark could be a decimal one, or stand between thousands.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LAST_MARK = re.compile(r"([.,])\d+\D*$")
#: As accountants write a negative number.
_BRACKETED = re.compile(r"\s*\(\s*\d*[.,]?\d+\s*\)\s*")
_ADVICE = "name the decimal mark with --decimal , (or .)"


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time; None if it is not one."""
    return _SECONDS.get(unit) or _SECONDS.get(unit.removesuffix("s"))


class Numbers:
    """The mark is the user's word, or else what the cells prove."""

    def __init__(self, decimal: str | None = None) -> None:
        self._is_stated = decimal is not None
        self._marks = {choice("decimal mark", decimal, (".", ","))} if self._is_stated else set()
        #: A cell such as 1.250, whose point was taken for a decimal mark with nothing to show it.
        self.assumed_decimal = ""

    def learn(self, cells: Iterable[Any], are_small: bool = False, are_lists: bool = False) -> None:
        """Small numbers have no thousands. In lists, a comma proves nothing."""
        for cell in () if self._is_stated else cells:
            if not isinstance(cell, str) or not (found := _LAST_MARK.search(cell[:200])):
                continue
            mark = found[1]
            if are_lists:
                self._marks |= {"."} & set(cell)
            elif are_small or cell.count(mark) == 1 and not _EITHER.fullmatch(cell.strip()):
                self._marks.add(mark)

    def number(self, name: str, cell: Any) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return cell
        text = tidy(cell)
        either = None if self._is_stated else _EITHER.fullmatch(text)
        if either and (self._marks or {"."}) != {either[1]}:
            raise InputError(
                f"the {name} {show(cell)} could be a decimal or a thousand times that; {_ADVICE}"
            )
        if either and not self._marks:
            self.assumed_decimal = text
        decimal, other = ",." if "," in self._marks else ".,"
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{other} ']\d{{3}})+([{decimal}]\d*)?", text):
            text = re.sub(rf"[{other} ']", "", text)
        if not PLAIN_NUMBER.fullmatch(text := text.replace(",", ".")):
            raise InputError(f"the {name} {show(cell)} is not a number")
        return float(text)

    def series(self, name: str, cell: Any) -> list[float]:
        """One number, or several between spaces, semicolons or commas."""
        if not isinstance(cell, str):
            return [self.number(name, one) for one in (cell if isinstance(cell, list) else [cell])]
        if _BRACKETED.fullmatch(cell):
            raise InputError(f"the {name} {show(cell)} could be negative; take off its brackets")
        parts = re.sub(r"[][();]|,\s", " ", cell).split()
        if len(parts) == 1 and "," in cell and self._marks != {","}:
            if cell.count(",") == 1 and self._marks != {"."}:
                raise InputError(f"the {name} {show(cell)} could be one number or two; {_ADVICE}")
            parts = parts[0].split(",")
        return [self.number(name, part) for part in parts]

    def seconds(self, name: str, cell: Any, unit: str) -> float:
        """A length of time: a number in the header's unit or its own, or h:mm:ss."""
        if isinstance(cell, str):
            if clock := re.fullmatch(r"(\d+):(\d\d):(\d\d(?:\.\d+)?)", tidy(cell)):
                return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
            if own := re.fullmatch(r"([\d.,]{1,20})\s*([^\W\d]+)", cell.strip()):
                cell, unit = own[1], own[2].lower()
        scale = seconds_in(unit)
        if scale is None:
            raise InputError(f"the {name} is in {show(unit)}; use seconds or minutes")
        return round(self.number(name, cell) * scale, 6)
