"""YAML as plain lists, tables and strings.

It is built straight from the parser's events, so no tag can construct an object, nesting is
bounded before it costs anything, and an id such as NO or 007 stays as it was written.
"""

from typing import Any

from ...errors import InputError, show
from ...limits import MAX_NESTING
from .documents import too_deep

_MAX_VALUES = 20_000_000
_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "map", "seq", "timestamp")
}


class Table(dict):
    """A mapping that knows its line."""

    line = 0


def parse_yaml(text: str) -> Any:
    import yaml

    try:
        return _build(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.YAMLError as error:
        raise InputError("not valid YAML: " + " ".join(str(error).split())) from None


def _build(events: Any) -> Any:
    import yaml

    items: list[Any] = []
    stack: list[tuple[list[Any], Any, int]] = []
    anchors: dict[str, tuple[Any, int]] = {}
    value: Any
    count = 0
    for event in events:
        line, before = event.start_mark.line + 1, count
        if getattr(event, "tag", None) not in (None, "!") and event.tag not in _PLAIN_TAGS:
            raise InputError(f"line {line}: the YAML tag {show(event.tag)} is not allowed")
        if isinstance(event, yaml.ScalarEvent):
            null = not event.style and event.value in ("", "~", "null")
            value, anchor, count = None if null else event.value, event.anchor, count + 1
        elif isinstance(event, yaml.CollectionStartEvent):
            stack.append((items, event, count))
            items, count = [], count + 1
            if len(stack) > MAX_NESTING:
                raise too_deep()
            continue
        elif isinstance(event, yaml.CollectionEndEvent):
            value, (items, opening, before) = items, stack.pop()
            anchor = opening.anchor
            if isinstance(event, yaml.MappingEndEvent):
                value = _table(value, opening.start_mark.line + 1)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"line {line}: the alias {show(event.anchor)} is not defined")
            (value, size), anchor = anchors[event.anchor], None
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
    documents = [item for item in items if item is not None]
    if len(documents) != 1:
        raise InputError(f"expected one YAML document, not {len(documents)}")
    return documents[0]


def _table(items: list[Any], line: int) -> Table:
    table = Table()
    table.line = line
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, str) or key in table:
            raise InputError(f"line {line}: the key {show(key)} is not text, or appears twice")
        table[key] = value
    merged = table.pop("<<", [])
    for source in merged if isinstance(merged, list) else [merged]:
        if not isinstance(source, dict):
            raise InputError(f"line {line}: << must merge a table")
        table.update({key: value for key, value in source.items() if key not in table})
    return table
