"""Long work as a generator that yields often, so that it can share a thread or be abandoned."""

from collections.abc import Callable, Generator
from typing import TypeVar

Result = TypeVar("Result")
Pausable = Generator[None, None, Result]


def never() -> bool:
    return False


def finish(work: Pausable[Result], halt: Callable[[], bool] = never) -> Result | None:
    """Run the work to its end and return its result; or None, if `halt` is true at a pause."""
    try:
        while not halt():
            next(work)
    except StopIteration as ended:
        return ended.value
    return None
