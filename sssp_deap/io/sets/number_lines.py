"""Text files of numbers, read so that a fault can name its line."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError, located, show
from ..text.encodings import read_text
from ..text.files import PathLike


def lines_of(path: PathLike) -> Iterator[tuple[str, list[str]]]:
    """Yield "line N" and that line's words, which spaces, commas or semicolons separate."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        yield f"line {number}", re.sub("[,;]", " ", line).split()


def filled_lines(path: PathLike) -> Iterator[tuple[str, list[str]]]:
    return ((place, words) for place, words in lines_of(path) if words)


class NumberLines:
    """A file's lines that are not blank, to be taken one by one."""

    def __init__(self, path: PathLike) -> None:
        self._lines = list(filled_lines(path))[::-1]

    def __len__(self) -> int:
        """How many lines are left."""
        return len(self._lines)

    @contextmanager
    def words(self, what: str) -> Iterator[list[str]]:
        """Take the next line. An error within the `with` block names the line and `what` it is."""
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
            number = float(word)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"value {n}, {show(word)}, is not a number")
        numbers.append(number)
    return numbers
