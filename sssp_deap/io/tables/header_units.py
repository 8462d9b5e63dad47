"""The unit that a header states, in brackets or as a word: `Spacing (h)`, `look_minutes`."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from ...errors import InputError, show
from .cells import is_missing
from .headers import Column, split_remark, words_of
from .units import UNIT_WORDS, Quantity, Unit, unit_named

#: Words that may stand beside a unit, as in `(hours from start)` or `(m above sea level)`.
_FILLERS = frozenset(
    """in time date decimal dec dd elapsed from after since the start max each wgs84
    asl amsl msl above sea level 單位 单位""".split()
)
#: These have other meanings, as in `el_min` or 高度. They are units only where they suit the field.
_AMBIGUOUS = frozenset("s m h d min mi ha 分 度 日 時 时 週 周 月 年 米".split())
#: These are units only at the end of a name: not in `second_look` or `min_gap`.
_ONLY_AT_THE_END = _AMBIGUOUS | set("second minute hour day week month year foot degree".split())
#: These may end a longer word, as in `lookminutes` or 間隔小時. 用時 has no unit.
_ENDINGS = sorted(
    {word for word in UNIT_WORDS if word.isalpha() and not word.isascii()} - {"時", "时"}
    | set("milliseconds seconds secs minutes mins hours hrs days weeks radians feet".split()),
    key=len,
    reverse=True,
)
_RATE = "a rate"
_UNITS = UNIT_WORDS | {_RATE}
#: Units that are written as a sign, and so are not words of the header.
_SIGNS = {"°": "°", "%": "%", "'": "'", "′": "'", "’": "'", '"': '"', "′′": '"', "''": '"'}


def _unit_at_end(word: str) -> str:
    """The unit at the end of a word, or else the word. 天數 is a number of 天."""
    if word in UNIT_WORDS:
        return word
    stems = word, word.rstrip("數数")
    return next((ending for stem in stems for ending in _ENDINGS if stem.endswith(ending)), word)


def _resolve_per(words: list[str]) -> list[str]:
    """`minutes per look` is in minutes. `looks per day` is a rate, which suits no field."""
    if "per" not in words:
        return words
    at = words.index("per")
    return [_RATE] if UNIT_WORDS.intersection(words[at + 1 :]) else words[:at]


def _units_in_name(column: Column) -> list[str]:
    """The words before any bracket that may be units."""
    name, remark = split_remark(column.title)
    words = _resolve_per([_unit_at_end(word) for word in words_of(name) if word not in _FILLERS])
    if len(words) > 1 and words[-1] == "min" and words[-2] in UNIT_WORDS - {"min"}:
        words.pop()  # the minimum, as in `gap_h_min`
    # The vocabulary splits a known header from its unit, as in `durationms`.
    split_off = column.qualifiers[: len(column.qualifiers) - len(words_of(remark))]
    last = words[-1:] if _UNITS.intersection(words[-1:]) else split_off[-1:]
    inner = [word for word in words[:-1] if word not in _ONLY_AT_THE_END]
    return [word for word in (*inner, *last) if word in _UNITS]


def _words_in_brackets(column: Column) -> list[str]:
    if column.remark in _SIGNS:
        return [_SIGNS[column.remark]]
    words = words_of(column.remark)
    if "".join(words) in UNIT_WORDS and "/" not in column.remark:  # EpSec, or m a.s.l.
        return ["".join(words)]
    return _resolve_per([word for word in words if word not in _FILLERS])


def unit_words(column: Column, quantity: Quantity) -> list[str]:
    """The words that stand where a header would have its unit. Some may be no unit."""
    in_name = _units_in_name(column)
    in_brackets = _words_in_brackets(column)
    if quantity is Quantity.NUMBER:  # as in `Priority (1 to 10)` and `Weight(s)`
        in_brackets = in_brackets if set(in_brackets) <= _UNITS - _AMBIGUOUS else []
    if in_brackets or len(in_name) > 1:  # beside another unit, `min` is the minimum
        in_name = [word for word in in_name if word != "min"]
    in_name = [word for word in in_name if word not in _AMBIGUOUS or unit_named(word, quantity)]
    return in_name + in_brackets


def is_row_of_units(cells: Iterable[object]) -> bool:
    """Whether a row is such as `-, deg, [min], UTC`, which some tools write by the header."""
    texts = {str(cell).strip("#()[] ").casefold() for cell in cells if not is_missing(cell)}
    texts -= {"", "-", "unit", "units", "utc", "單位", "单位"}
    return bool(texts) and texts <= UNIT_WORDS


def unit_among(words: Sequence[str], column: Column, quantity: Quantity) -> Unit | None:
    """The one unit that these words of a header name, if they name any."""
    units = {unit_named(word, quantity) for word in words}
    if None in units:
        fault = "does not suit it" if _UNITS.issuperset(words) else "is not known"
        raise InputError(
            f"{column.field} must be {quantity.value}, and the unit in {show(column.title)} {fault}"
        )
    if len(units) > 1:
        raise InputError(f"{show(column.title)} has two units, {' and '.join(words)}; keep one")
    return units.pop() if units else None


@lru_cache(1024)
def header_unit(column: Column, quantity: Quantity) -> Unit | None:
    """The unit that a header states, if any. One that does not suit the quantity is refused."""
    return unit_among(unit_words(column, quantity), column, quantity)


@lru_cache(1024)
def states_unit(column: Column, quantity: Quantity) -> bool:
    """Whether the header has one unit of this quantity, and nothing else in a unit's place."""
    units = {unit_named(word, quantity) for word in unit_words(column, quantity)}
    return len(units) == 1 and None not in units
