"""Parses YAML as plain lists, mappings and strings.

They are built straight from the parser's events, so no tag can construct an object, nesting is
bounded before it costs anything, and an id such as NO or 007 stays as it was written.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...errors import InputError, show
from ...limits import MAX_NESTING
from .documents import too_deep

if TYPE_CHECKING:
    from yaml import CollectionStartEvent, Event

_MAX_VALUES = 20_000_000
_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "map", "seq", "timestamp")
}


class _MappingAtLine(dict[str, object]):
    """A mapping that knows its line, for messages."""

    line = 0


def parse_yaml(text: str) -> object:
    import yaml

    try:
        values = _build(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.YAMLError as error:
        raise InputError("not valid YAML: " + " ".join(str(error).split())) from None
    documents = [value for value in values if value is not None]
    if len(documents) != 1:
        raise InputError(f"expected one YAML document, not {len(documents)}")
    return documents[0]


def _build(events: Iterable["Event"]) -> list[object]:
    """The value of each document. An alias counts as all the values that it stands for."""
    import yaml

    items: list[object] = []  # those of the innermost open collection
    # For each open collection: its parent's items, its first event, and the count before it.
    stack: list[tuple[list[object], CollectionStartEvent, int]] = []
    anchors: dict[str, tuple[object, int]] = {}  # each one's value, and the count of values in it
    value: object
    count = 0
    for event in events:
        line = event.start_mark.line + 1
        before = count
        if (tag := getattr(event, "tag", None)) not in (None, "!") and tag not in _PLAIN_TAGS:
            raise InputError(f"line {line}: the YAML tag {show(tag)} is not allowed")
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in ("", "~", "null")
            value = None if is_null else event.value
            anchor = event.anchor
            count += 1
        elif isinstance(event, yaml.CollectionStartEvent):
            stack.append((items, event, count))
            items = []
            count += 1
            if len(stack) > MAX_NESTING:
                raise too_deep()
            continue
        elif isinstance(event, yaml.CollectionEndEvent):
            members = items
            items, opening, before = stack.pop()
            is_mapping = isinstance(event, yaml.MappingEndEvent)
            value = _mapping(members, opening.start_mark.line + 1) if is_mapping else members
            anchor = opening.anchor
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"line {line}: the alias {show(event.anchor)} is not defined")
            value, size = anchors[event.anchor]
            anchor = None
            count += size
        else:
            continue
        if count > _MAX_VALUES:
            raise InputError(
                f"line {line}: past the limit of {_MAX_VALUES:,} values, aliases included"
            )
        if anchor:
            anchors[anchor] = value, count - before
        items.append(value)
    return items


def _mapping(items: list[object], line: int) -> _MappingAtLine:
    """A mapping from keys and values in turn, with what its `<<` key merges in."""
    mapping = _MappingAtLine()
    mapping.line = line
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, str) or key in mapping:
            raise InputError(f"line {line}: the key {show(key)} is not text, or appears twice")
        mapping[key] = value
    merged = mapping.pop("<<", [])
    for source in merged if isinstance(merged, list) else [merged]:
        if not isinstance(source, dict):
            raise InputError(f"line {line}: << must merge a table")
        mapping.update({key: value for key, value in source.items() if key not in mapping})
    return mapping
