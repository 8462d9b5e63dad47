"""Text files of numbers, read so that a fault can name its line."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError, located, show
from ..text.encodings import read_text
from ..text.files import PathLike


def lines_of(path: PathLike) -> Iterator[tuple[str, list[str]]]:
    """Each line's place and its words, which spaces, commas or semicolons separate."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        yield f"line {number}", re.sub("[,;]", " ", line).split()


class NumberLines:
    """A file's filled lines, to be taken one by one."""

    def __init__(self, path: PathLike) -> None:
        self._lines = [(place, words) for place, words in lines_of(path) if words][::-1]

    def __len__(self) -> int:
        """How many are left."""
        return len(self._lines)

    @contextmanager
    def words(self, what: str) -> Iterator[list[str]]:
        """The next line. An error that is raised meanwhile names it."""
        if not self._lines:
            raise InputError(f"it ends before {what}")
        place, words = self._lines.pop()
        with located(f"{place}, {what}"):
            yield words

    @contextmanager
    def numbers(self, what: str, count: int | None = None) -> Iterator[list[float]]:
        with self.words(what) as words:
            if count is not None and len(words) != count:
                raise InputError(f"it has {len(words)} values, and needs {count}")
            yield numbers_in(words)

    def require_end(self, last: str) -> None:
        if self._lines:
            raise InputError(f"{self._lines[-1][0]}: there is more after {last}")


def numbers_in(words: list[str]) -> list[float]:
    numbers = []
    for n, word in enumerate(words, 1):
        try:
            numbers.append(float(word))
        except ValueError:
            numbers.append(math.nan)
        if not math.isfinite(numbers[-1]):
            raise InputError(f"value {n}, {show(word)}, is not a number")
    return numbers
