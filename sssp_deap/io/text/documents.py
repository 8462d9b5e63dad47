"""Parses JSON and TOML within the limits, and checks the keys of what was parsed.

The values that pass through here are untyped. The constructors that get them check them.
"""

import inspect
import json
import re
import tomllib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np

from ...errors import InputError, choice, located, show, whole
from ...limits import MAX_NESTING

FORMAT = 1
T = TypeVar("T")
Entry = TypeVar("Entry")

_NOT_BRACKETS = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|\'[^\'\n]*+\'?|#[^\n]*+|[^][{}"\'#]++')
#: What may stand between the values of a JSON sequence: white space, and RFC 7464's separator.
_BETWEEN_VALUES = re.compile(r"[ \t\r\n\x1e]*")
_DOTTED_KEY = re.compile(
    rf"^[ \t[]*+(?:(?:[\w-]++|\"[^\"\n]*+\")[ \t]*+\.[ \t]*+){{{MAX_NESTING}}}", re.M
)


def too_deep() -> InputError:
    return InputError(f"the nesting is deeper than the limit of {MAX_NESTING} levels")


def _check_nesting(text: str) -> None:
    """Count the brackets outside strings and comments, before a parser can recurse too far."""
    brackets = np.frombuffer(_NOT_BRACKETS.sub("", text).encode(), np.uint8)
    steps = np.where(np.isin(brackets, tuple(b"[{")), np.int8(1), np.int8(-1))
    if steps.size and np.cumsum(steps, dtype=np.int32).max() > MAX_NESTING:
        raise too_deep()


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {show(key)} appears twice in one object")
            seen.add(key)
    return found


@contextmanager
def _parsing(text: str, language: str) -> Iterator[None]:
    """Refuse text that is nested too deeply, and turn its parser's errors into ours."""
    _check_nesting(text)
    try:
        yield
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        raise InputError(f"not valid {language}: {error}") from None


def parse_json(text: str) -> object:
    with _parsing(text, "JSON"):
        return json.loads(text, object_pairs_hook=_unique_keys)


def parse_json_or_lines(text: str) -> object:
    """One JSON value, or the list of several that follow one another, as in JSON Lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_unique_keys)
    values: list[object] = []
    at = _next_value_at(text, 0)
    with _parsing(text, "JSON"):
        while not values or text.startswith(("{", "["), at):
            value, end = decoder.raw_decode(text, at)
            values.append(value)
            at = _next_value_at(text, end)
        if at < len(text):
            hint = "; put the values in one list, between [ and ]" if text[at] == "," else ""
            raise ValueError(f"{json.JSONDecodeError('Extra data', text, at)}{hint}")
    return values[0] if len(values) == 1 else values


def _next_value_at(text: str, at: int) -> int:
    gap = _BETWEEN_VALUES.match(text, at)
    return gap.end() if gap else at


def json_text(document: object, indent: int | None = 2) -> str:
    return json.dumps(document, indent=indent, ensure_ascii=False, allow_nan=False) + "\n"


def parse_toml(text: str) -> dict[str, object]:
    """One of our own TOML files, without its `format` key."""
    if _DOTTED_KEY.search(text):
        raise too_deep()
    with _parsing(text, "TOML"):
        document = tomllib.loads(text)
    check_format(document.pop("format", None))
    return document


def check_format(version: object) -> None:
    if version is None:
        raise InputError(f"the key 'format' is missing; begin the file with format = {FORMAT}")
    if whole("format", version) != FORMAT:
        raise InputError(f"format {show(version)} is not known; this release reads format {FORMAT}")


def require_keys(
    value: object, required: Collection[str], optional: Collection[str] | None = ()
) -> dict[str, Any]:
    """A copy of a table that has these keys. With `optional` None, other keys are let through."""
    if not isinstance(value, dict):
        raise InputError(f"expected a table of keys and values, not {show(value)}")
    if optional is not None:
        known = [*required, *optional]
        for key in value:
            choice("key", key, known)
    for key in required:
        if key not in value:
            raise InputError(f"the key {key!r} is missing")
    return dict(value)


def require_list(name: str, value: object) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list, not {show(value)}")
    return value


def build(kind: Callable[..., T], table: object) -> T:
    """Call a class or a function with a table whose keys are its arguments."""
    return kind(**require_keys(table, *_required_and_optional(kind)))


def build_each(
    read: Callable[[object], T], document: Mapping[str, object], key: str, entry_word: str
) -> list[T]:
    return read_each(read, require_list(key, document.get(key, [])), entry_word)


def read_each(read: Callable[[Entry], T], entries: Iterable[Entry], entry_word: str) -> list[T]:
    """Apply `read` to each entry. An error names the entry's number."""
    built = []
    for n, entry in enumerate(entries, 1):
        with located(f"{entry_word} {n}"):
            built.append(read(entry))
    return built


@cache
def _required_and_optional(kind: Callable[..., object]) -> tuple[list[str], list[str]]:
    arguments = inspect.signature(kind).parameters
    required = [name for name, argument in arguments.items() if argument.default is argument.empty]
    return required, [name for name in arguments if name not in required]
