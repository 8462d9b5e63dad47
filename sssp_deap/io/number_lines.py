"""Text files of numbers, read so that a fault can name its line."""

import math
import re
from collections.abc import Iterator

from ..errors import InputError, show
from .encodings import read_text
from .files import PathLike


def lines_of(path: PathLike) -> Iterator[tuple[str, list[str]]]:
    """Each line's place and its words, which spaces, commas or semicolons separate."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        yield f"line {number}", re.sub("[,;]", " ", line).split()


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
