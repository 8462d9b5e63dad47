"""Tells which field a header names. A header is read as whole words, never by a part of one."""

import re
import shlex
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...errors import InputError, choice, show
from .units import MEASURES

#: Words that may stand before a field's own, as in `target_lat`.
_OWNERS = frozenset(
    """target task request site city place point station required decimal gps wgs84 geodetic
    目標 目标 地點 地点 城市 點位 点位""".split()
)
#: `start_day` is more often a day of the month than a count of days.
_OF_A_CALENDAR = frozenset("day week wk 日 時 时 週 周 星期".split())
#: Words that may follow a field's own, as in `lat_deg` or `due_time_utc`.
_QUALIFIERS = frozenset(
    """in wgs84 decimal dec dd dms time date datetime timestamp timeutc dateutc at utc utcg gmt
    z iso local n e w north south east west""".split()
) | (MEASURES - _OF_A_CALENDAR)
#: At the end of a header that may be cut short, these may be the beginnings of other words.
_WHOLE_QUALIFIERS = _QUALIFIERS - {"at", "d"}
#: `Volcano Name` and `object_id` are ids too, in this order, where there is no better column.
_ID_ENDINGS = "name", "id"
_CAMEL_CASE_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[a-z0-9]+|[^\W_a-z0-9]+")
_ZONE_OFFSET = re.compile(r"\b(?=(?:utc|gmt) ?[+-])|(?<=_)(?=(?:utc|gmt) ?[+-])", re.I)


class Column(NamedTuple):
    """A column that may hold `field`. Of several, the one with the least rank wins."""

    #: The index of the group of spellings that matched, or -1 if the user named the column.
    rank: int
    #: The column's index in the table.
    at: int
    field: str
    title: str
    #: The header's other words, such as a unit or a hemisphere.
    qualifiers: tuple[str, ...] = ()
    #: What the header has in brackets, as written.
    remark: str = ""
    #: Whether its cells are dates. Over dates, a word such as `day` is no unit.
    holds_dates: bool = False

    @property
    def is_named(self) -> bool:
        """Whether the user chose it for its field."""
        return self.rank < 0


#: The columns that could hold each field, best first.
Candidates = dict[str, list[Column]]
#: A field, the rank of the spelling that named it, and the words that follow that spelling.
_Match = tuple[str, int, tuple[str, ...]]


class NestedKey(str):
    """The title of a column from an object inside a cell. It is read only if the user names it."""


def words_of(text: str) -> tuple[str, ...]:
    """`latDeg`, `LAT_DEG` and `Lat. deg` are all ("lat", "deg")."""
    plain = unicodedata.normalize("NFKC", text[:200].replace("º", "°"))
    return tuple(_WORD.findall(_CAMEL_CASE_BREAK.sub(" ", plain).casefold()))


def joined_words(title: str) -> str:
    """A header's words run together, which is how `spellings` lists them."""
    return "".join(words_of(title))


def plain_title(title: str) -> str:
    return " ".join(title.split())


def column_option(field: str, title: str) -> str:
    """The option that has this column read as this field, as it is typed in a shell."""
    title = plain_title(title)
    quoted = shlex.quote(title) if "'" in title else f"'{title}'"
    return f"--column {field}={quoted}"


def split_remark(title: str) -> tuple[str, str]:
    """The name in a header, and what follows in brackets or as a time zone."""
    title = unicodedata.normalize("NFKC", title[:200].replace("º", "°").replace("−", "-"))
    cut = re.search(r"(?<=.)[(\[]", title) or _ZONE_OFFSET.search(title)
    if not cut:
        return title, ""
    return title[: cut.start()], title[cut.start() :].strip("()[] ")


class Vocabulary:
    """Matches headers to fields. `spellings` gives each field groups of words, best first."""

    def __init__(self, spellings: Mapping[str, Sequence[str]]) -> None:
        self._spellings = spellings
        self._known = {
            word: (field, rank)
            for field, groups in spellings.items()
            for rank, group in enumerate(groups)
            for word in group.split()
        }
        self._meaning = lru_cache(4096)(self._meaning_of)

    def _match_phrase(self, words: tuple[str, ...]) -> _Match | None:
        """The field and rank of the longest known phrase, and the qualifiers after it."""
        for length in range(len(words), 0, -1):
            for begin in range(len(words) - length + 1):
                known = self._known.get("".join(words[begin : begin + length]))
                after = words[begin + length :]
                plural = length > 1 and words[begin + length - 1] == "s"  # `lat_s` is not `lats`
                if plural or not known or not _OWNERS.issuperset(words[:begin]):
                    continue
                if not after or (known[0] != "id" and _QUALIFIERS.issuperset(after)):
                    return *known, after
        return None

    def _match_run_together(self, word: str) -> _Match | None:
        """Match such as `targetlat` or `latdeg`. No single letter is split off, as from `lats`."""
        owner = max((prefix for prefix in _OWNERS if word.startswith(prefix)), key=len, default="")
        for stem in word, word.removeprefix(owner):
            for cut in range(len(stem), 1, -1):
                rest = stem[cut:]
                if len(rest) == 1 and rest.isascii():
                    continue
                if found := self._match_phrase((stem[:cut], rest) if rest else (stem,)):
                    return found
        return None

    def _meaning_of(self, title: str) -> Column | None:
        """The column that a header stands for, with no index yet; None if it names no field."""
        name, remark = split_remark(title)
        words = words_of(name)
        if not words:
            return None
        found = self._match_phrase(words) or self._match_run_together("".join(words))
        if not found and len({word.isascii() for word in words}) == 2:  # in two languages
            latin = tuple(word for word in words if word.isascii())
            other = "".join(word for word in words if not word.isascii())
            found = self._match_phrase(latin) or self._match_run_together(other)
        if not found and len(words) > 1 and words[-1] in _ID_ENDINGS and "id" in self._spellings:
            found = self._match_phrase(words[:-1])
            if not found or found[0] not in ("satellite", "station"):  # `sat_name` is no request's
                found = "id", len(self._spellings["id"]) + _ID_ENDINGS.index(words[-1]), ()
        if not found:
            return None
        field, rank, after = found
        return Column(rank, 0, field, title, (*after, *words_of(remark)), remark)

    def field_of(self, spelling: str) -> str:
        return self._known[spelling][0]

    def completed(self, cut: str) -> str | None:
        """The known header that `cut` begins, if all such are of one field and `cut` is unknown."""
        beginning = joined_words(cut)
        meaning = self._meaning(cut)
        if not beginning or (meaning and set(meaning.qualifiers) <= _WHOLE_QUALIFIERS):
            return None
        wholes = [word for word in self._known if word.startswith(beginning)]
        if meaning and not wholes:  # it was cut in its unit
            wholes = [word for word in self._known if word == joined_words(cut.rpartition("_")[0])]
        is_one_field = len(set(map(self.field_of, wholes))) == 1
        return min(wholes, key=len) if is_one_field else None

    def candidates(self, titles: Sequence[str], named: Mapping[str, str]) -> Candidates:
        """Each field's columns, best first.

        `named` gives the user's own choice of header for any field; "" means no column.
        """
        chosen: dict[str, list[str]] = {}
        for field, title in named.items():
            choice("field", field, self._spellings)
            chosen.setdefault(plain_title(title).casefold(), []).append(field)
        found: Candidates = {}
        for at, title in enumerate(titles):
            if not title:
                continue
            column = None if isinstance(title, NestedKey) else self._meaning(title)
            fields = chosen.get(plain_title(title).casefold(), ()) if chosen else ()
            for field in fields:
                taken = (column or unknown_column(title))._replace(rank=-1, at=at, field=field)
                found.setdefault(field, []).append(taken)
            if column and not fields and column.field not in named:
                found.setdefault(column.field, []).append(column._replace(at=at))
        return {field: sorted(columns) for field, columns in found.items()}


def unknown_column(title: str) -> Column:
    """A column whose header names no field, though it may state a unit."""
    remark = split_remark(title)[1]
    return Column(0, 0, "", str(title), words_of(remark), remark)


def best_column(columns: Sequence[Column]) -> Column:
    """The best of a field's columns, unless another is as good."""
    best, *others = columns
    if others and others[0].rank == best.rank:
        raise InputError(
            f"both {show(best.title)} and {show(others[0].title)} could be the {best.field} "
            f"column; choose with --column {best.field}=HEADER"
        )
    return best
