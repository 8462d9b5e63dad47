"""JSON and TOML documents: read under the limits, with their keys checked."""

import inspect
import json
import re
import tomllib
from collections.abc import Callable, Collection
from functools import cache
from typing import Any, TypeVar

import numpy as np

from ...errors import InputError, choice, show, whole
from ...limits import MAX_NESTING

FORMAT = 1
T = TypeVar("T")

_NOT_BRACKETS = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|\'[^\'\n]*+\'?|#[^\n]*+|[^][{}"\'#]++')
#: What may stand between the values of a JSON sequence: white space, and RFC 7464's separator.
_BETWEEN_VALUES = re.compile(r"[ \t\r\n\x1e]*")
_DOTTED_KEY = re.compile(
    rf"^[ \t[]*+(?:(?:[\w-]++|\"[^\"\n]*+\")[ \t]*+\.[ \t]*+){{{MAX_NESTING}}}", re.M
)


def too_deep() -> InputError:
    return InputError(f"the nesting is deeper than the limit of {MAX_NESTING} levels")


def _check_nesting(text: str) -> None:
    brackets = np.frombuffer(_NOT_BRACKETS.sub("", text).encode(), np.uint8)
    steps = np.where(np.isin(brackets, tuple(b"[{")), np.int8(1), np.int8(-1))
    if steps.size and np.cumsum(steps, dtype=np.int32).max() > MAX_NESTING:
        raise too_deep()


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {show(key)} appears twice in one object")
            seen.add(key)
    return found


def parse_json(text: str) -> Any:
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}") from None


def parse_json_or_lines(text: str) -> object:
    """One JSON value, or the list of several that follow one another, as in JSON Lines."""
    _check_nesting(text)
    decoder = json.JSONDecoder(object_pairs_hook=_unique_keys)
    values: list[object] = []
    at = _next_value_at(text, 0)
    try:
        while not values or text.startswith(("{", "["), at):
            value, end = decoder.raw_decode(text, at)
            values.append(value)
            at = _next_value_at(text, end)
        if at < len(text):
            raise json.JSONDecodeError("Extra data", text, at)
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        hint = "; put the values in one list, between [ and ]" if text[at:][:1] == "," else ""
        raise InputError(f"not valid JSON: {error}{hint}") from None
    return values[0] if len(values) == 1 else values


def _next_value_at(text: str, at: int) -> int:
    gap = _BETWEEN_VALUES.match(text, at)
    return gap.end() if gap else at


def json_text(document: Any, indent: int | None = 2) -> str:
    return json.dumps(document, indent=indent, ensure_ascii=False, allow_nan=False) + "\n"


def parse_toml(text: str) -> dict[str, Any]:
    """One of our own TOML files, without its `format` key."""
    _check_nesting(text)
    if _DOTTED_KEY.search(text):
        raise too_deep()
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        raise InputError(f"not valid TOML: {error}") from None
    check_format(document.pop("format", None))
    return document


def check_format(version: Any) -> None:
    if version is None:
        raise InputError(f"the key 'format' is missing; begin the file with format = {FORMAT}")
    if whole("format", version) != FORMAT:
        raise InputError(f"format {show(version)} is not known; this release reads format {FORMAT}")


def keyed(
    value: Any, required: Collection[str], optional: Collection[str] | None = ()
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


def listed(name: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list, not {show(value)}")
    return value


def build(kind: Callable[..., T], table: Any) -> T:
    """A dataclass, or a function's result, from a table whose keys are its arguments."""
    required, optional = _keys_of(kind)
    return kind(**keyed(table, required, optional))


@cache
def _keys_of(kind: Callable[..., object]) -> tuple[list[str], list[str]]:
    arguments = inspect.signature(kind).parameters
    required = [name for name, one in arguments.items() if one.default is one.empty]
    return required, [name for name in arguments if name not in required]
