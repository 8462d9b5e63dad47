"""Parses numbers, and measures with units, by the decimal mark of their file."""

import re
from collections.abc import Iterable, Sequence

from ...errors import InputError, choice, show
from .cells import PLAIN_NUMBER, plain_text
from .header_units import header_unit
from .headers import Column
from .intervals import iso_duration_s
from .units import Quantity, default_unit, unit_named

#: A number such as 1,250, whose mark could be a decimal one or stand between thousands.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LAST_MARK = re.compile(r"([.,])\d+\D*$")
#: A number in brackets, which is how accountants write a negative one.
_BRACKETED = re.compile(r"\s*\(\s*\d*[.,]?\d+\s*\)\s*")
_WITH_UNIT = re.compile(r"([-+−]?[\d.,]{1,20})\s*([^\W\d]+|°)")
_CLOCK = re.compile(r"(\d+):(\d\d):(\d\d(?:\.\d+)?)")
_ADVICE = "name the decimal mark with --decimal , (or .)"


def states_own_unit(cell: object) -> bool:
    """Whether a cell is such as `3 min`, `0:03:00` or `PT3M`, and needs no header's unit."""
    text = cell.strip() if isinstance(cell, str) else ""
    return bool(_WITH_UNIT.fullmatch(text)) or _formatted_duration_s(text[:200]) is not None


def _formatted_duration_s(cell: str) -> float | None:
    """The seconds in h:mm:ss or in an ISO duration; None for any other text."""
    text = plain_text(cell)
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
    return iso_duration_s(text)


class NumberParser:
    """Parses by the decimal mark that the user stated, or else by the one that the cells prove."""

    def __init__(self, decimal: str | None = None) -> None:
        self._is_stated = decimal is not None
        self._marks = {choice("decimal mark", decimal, (".", ","))} if self._is_stated else set()
        #: A cell such as 1.250, whose point was taken for a decimal mark with nothing to show it.
        self.assumed_decimal = ""

    def learn(
        self, cells: Iterable[object], are_small: bool = False, are_lists: bool = False
    ) -> None:
        """Note the decimal marks that these cells prove.

        Small numbers have no thousands, so any mark in them counts. In lists, only a point does.
        """
        if self._is_stated:
            return
        for cell in cells:
            if not isinstance(cell, str) or not (found := _LAST_MARK.search(cell[:200])):
                continue
            mark = found[1]
            if are_lists:
                self._marks |= {"."} & set(cell)
            elif are_small or (cell.count(mark) == 1 and not _AMBIGUOUS.fullmatch(cell.strip())):
                self._marks.add(mark)

    def number(self, name: str, cell: object) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return cell
        text = plain_text(cell)
        ambiguous = None if self._is_stated else _AMBIGUOUS.fullmatch(text)
        if ambiguous and (self._marks or {"."}) != {ambiguous[1]}:
            raise InputError(
                f"the {name} {show(cell)} could be a decimal or a thousand times that; {_ADVICE}"
            )
        if ambiguous and not self._marks:
            self.assumed_decimal = text
        decimal, grouping = (",", ".") if "," in self._marks else (".", ",")
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{grouping} ']\d{{3}})+([{decimal}]\d*)?", text):
            text = re.sub(rf"[{grouping} ']", "", text)
        text = text.replace(",", ".")
        if not PLAIN_NUMBER.fullmatch(text):
            raise InputError(f"the {name} {show(cell)} is not a number")
        return float(text)

    def angles(self, name: str, cell: object, column: Column) -> list[float]:
        """One angle, or several between spaces, semicolons or commas."""
        parts = self._split_list(name, cell)
        return [self.measure(name, part, column, Quantity.ANGLE) for part in parts]

    def _split_list(self, name: str, cell: object) -> Sequence[object]:
        if not isinstance(cell, str):
            return cell if isinstance(cell, list) else [cell]
        if _WITH_UNIT.fullmatch(cell.strip()) and "," not in cell:
            return [cell]
        if _BRACKETED.fullmatch(cell):
            raise InputError(f"the {name} {show(cell)} could be negative; take off its brackets")
        parts = re.sub(r"[][();]|,\s", " ", cell.replace(" °", "°")).split()
        if len(parts) == 1 and "," in cell and self._marks != {","}:
            if cell.count(",") == 1 and self._marks != {"."}:
                raise InputError(f"the {name} {show(cell)} could be one number or two; {_ADVICE}")
            parts = parts[0].split(",")
        return parts

    def measure(self, name: str, cell: object, column: Column, quantity: Quantity) -> float:
        """A cell in seconds, degrees or metres, from its own unit or else from its header's."""
        text = cell.strip() if isinstance(cell, str) else ""
        if quantity is Quantity.TIME and (seconds := _formatted_duration_s(text)) is not None:
            return seconds
        if own := _WITH_UNIT.fullmatch(text):
            if (unit := unit_named(own[2].lower(), quantity)) is None:
                raise InputError(f"the {name} {show(cell)} must be {quantity.value}")
            cell = own[1]
        else:
            unit = header_unit(column, quantity) or default_unit(quantity)
        value = self.number(name, cell) * unit.size
        return round(value, 6) if quantity is Quantity.TIME else value
