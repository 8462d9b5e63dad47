"""The fields that a kind of table declares, such as that of targets or that of windows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from ...errors import InputError, show
from .headers import Candidates, Column, Vocabulary, joined_words
from .units import Quantity


class Holds(Enum):
    """The type of value that a field's cells hold."""

    #: An id. It is the same id whatever kinds of space it is written with.
    NAME = auto()
    TEXT = auto()
    NUMBER = auto()
    SECONDS = auto()
    ANGLE = auto()
    #: One angle, or a list.
    ANGLES = auto()
    LENGTH = auto()
    #: A moment, in UTC or in seconds from the scenario's start.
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
    #: The headers that name the field, in groups of words. An earlier group ranks better.
    spellings: Sequence[str]
    #: What a warning says of the default, where having no column changes the result.
    default: str = ""
    #: The key in `spellings.HINTS` of the words that suggest this field in an unread header.
    hint: str = ""
    #: Whether `TableReader` picks the column itself. If not, the caller chooses or joins columns.
    is_automatic: bool = True
    #: Two headers, of which the first names this field only if the table has the second too.
    paired: tuple[str, str] | None = None
    #: An unread column with a value outside these bounds is not offered for the field.
    bounds: tuple[float, float] = (-math.inf, math.inf)


#: Every table with times has this field. It has no usual header, so the user must name it:
#: a column of zones may give each place's own zone, and not that of the times.
_ZONE = Field(Holds.TEXT, ())


@dataclass(frozen=True)
class TableKind:
    #: What messages call its rows, such as "targets".
    plural: str
    own_fields: Mapping[str, Field]
    #: A row is the header if it names a field from each of these groups.
    needs: Sequence[Sequence[str]]
    #: The most rows that are accepted.
    limit: int
    #: A header that would do, for messages.
    example: str
    #: Headers that are known to hold nothing of use.
    harmless: str = ""
    #: For each form in which we write such a table: headers that only our files have together,
    #: and the headers of the figures that we derive and add. Those figures are never read back.
    own_forms: Sequence[tuple[str, str]] = ()

    @cached_property
    def fields(self) -> dict[str, Field]:
        is_timed = any(field.holds is Holds.TIME for field in self.own_fields.values())
        return dict(self.own_fields) | ({"zone": _ZONE} if is_timed else {})

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary({name: field.spellings for name, field in self.fields.items()})

    def candidates(self, titles: Sequence[str], named: Mapping[str, str]) -> Candidates:
        found = self.vocabulary.candidates(titles, named)
        for name, field in self.fields.items():
            if field.paired and name not in found and name not in named:
                words = list(map(joined_words, titles))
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
        """The needed fields for which these headers have no column."""
        found = self.candidates(titles, named)
        return [group[0] for group in self.needs if found.keys().isdisjoint(group)]

    def no_header(self, nearest: Sequence[str], named: Mapping[str, str]) -> InputError:
        """The error for a file with no header. `nearest` is the row that lacked least."""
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
