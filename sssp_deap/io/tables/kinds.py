"""What a kind of table declares. All else about reading it is in `reading`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from ...errors import InputError, show
from . import spellings
from .headers import Column, Vocabulary, joined
from .units import Quantity

Candidates = dict[str, list[Column]]


class Holds(Enum):
    #: Rows that spell it with other kinds of space mean the same thing.
    NAME = auto()
    TEXT = auto()
    NUMBER = auto()
    SECONDS = auto()
    ANGLE = auto()
    #: One angle, or a list.
    ANGLES = auto()
    LENGTH = auto()
    #: In UTC, or in seconds from the start.
    TIME = auto()
    COORDINATE = auto()


#: What the cells of such a field measure. Times and coordinates have readers of their own.
QUANTITIES = {
    Holds.NUMBER: Quantity.NUMBER,
    Holds.SECONDS: Quantity.TIME,
    Holds.ANGLE: Quantity.ANGLE,
    Holds.ANGLES: Quantity.ANGLE,
    Holds.LENGTH: Quantity.LENGTH,
}


@dataclass(frozen=True)
class Field:
    holds: Holds
    #: Groups of headers, best first.
    spellings: Sequence[str]
    #: What follows if no column holds it, where that changes the result.
    default: str = ""
    #: The key in `spellings.HINTS` of the words by which an unread column may be meant as this.
    hint: str = ""
    #: False where the kind's reader chooses among its columns, or joins several.
    is_plain: bool = True
    #: A header that names it only where a second one stands too.
    paired: tuple[str, str] | None = None
    #: An unread column with a value outside these is not offered for it.
    bounds: tuple[float, float] = (-math.inf, math.inf)


#: Any table with times has it, but only by the user's word: it may be the place's own zone.
_ZONE = Field(Holds.TEXT, ())


@dataclass(frozen=True)
class Kind:
    plural: str
    own_fields: Mapping[str, Field]
    #: A header has one field of each group.
    needs: Sequence[Sequence[str]]
    limit: int
    #: A header that would do.
    example: str
    #: Headers that are known to hold nothing of use.
    harmless: str = ""
    #: For each form in which we write such a table: headers that only our files have together,
    #: and the headers of the figures that we derive and add. Those figures are never read back.
    own_forms: Sequence[tuple[str, str]] = ()

    @cached_property
    def fields(self) -> dict[str, Field]:
        is_timed = any(one.holds is Holds.TIME for one in self.own_fields.values())
        return dict(self.own_fields) | ({"zone": _ZONE} if is_timed else {})

    @cached_property
    def vocabulary(self) -> Vocabulary:
        words = {name: field.spellings for name, field in self.fields.items()}
        return Vocabulary(words, spellings.ID_ENDINGS if "id" in words else None)

    def candidates(self, titles: Sequence[str], named: Mapping[str, str]) -> Candidates:
        found = self.vocabulary.candidates(titles, named)
        for name, field in self.fields.items():
            if field.paired and name not in found and name not in named:
                words = list(map(joined, titles))
                if set(field.paired) <= set(words):
                    at = words.index(field.paired[0])
                    found[name] = [Column(len(field.spellings), at, name, titles[at])]
        return found

    def derived_titles(self, titles: Sequence[str]) -> set[str]:
        """The headers of derived figures, if these titles show that we wrote the table."""
        forms = (derived for marks, derived in self.own_forms if set(marks.split()) <= set(titles))
        return {title for derived in forms for title in derived.split()}

    def is_header(self, titles: Sequence[str], named: Mapping[str, str]) -> bool:
        return not self.lacking(titles, named)

    def lacking(self, titles: Sequence[str], named: Mapping[str, str]) -> list[str]:
        found = self.candidates(titles, named)
        return [group[0] for group in self.needs if found.keys().isdisjoint(group)]

    def no_header(self, nearest: Sequence[str], named: Mapping[str, str]) -> InputError:
        """`nearest` is the row that came nearest to being one."""
        lacking = self.lacking(nearest, named)
        advice = " ".join(f"--column {name}=HEADER" for name in lacking)
        if len(lacking) == len(self.needs):
            return InputError(
                f"no header row of a table of {self.plural} was found; "
                f"add one such as {self.example}, or name yours with {advice}"
            )
        return InputError(
            f"as a table of {self.plural} it has no column for {' or '.join(lacking)}, among "
            f"{show(', '.join(filter(None, nearest)))}; add it, or name it with {advice}"
        )
