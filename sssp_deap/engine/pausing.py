"""Long work as a generator that pauses often, so that it can share a thread and be given up."""

from collections.abc import Callable, Generator
from typing import TypeVar

Result = TypeVar("Result")
Pausing = Generator[None, None, Result]


def finish(work: Pausing[Result], halt: Callable[[], bool] = bool) -> Result | None:
    """Do it all, unless `halt` is true at a pause."""
    try:
        while not halt():
            next(work)
    except StopIteration as ended:
        return ended.value
    return None
