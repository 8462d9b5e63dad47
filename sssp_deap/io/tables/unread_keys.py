"""The warning about keys of a JSON file that belong to no row, and so become no column."""

from collections.abc import Container, Iterable, Iterator, Mapping

from ...errors import show
from . import spellings
from .cells import listing
from .headers import joined_words


def notable_keys(members: Mapping[str, object], known: Container[str] = ()) -> Iterator[str]:
    """The keys that could matter: those that hold a value, and do not just describe the file."""
    for key, value in members.items():
        if key in known or value in (None, "", [], {}):
            continue
        word = joined_words(key)
        if word in ("meta", "metadata") and isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in notable_keys(value, ("name",)))
        elif word not in spellings.ORDINARY and word not in spellings.METADATA:
            yield key


def unread_keys_warnings(keys: Iterable[str], what_is_read: str) -> list[str]:
    """One warning that names these keys, or none if there are none."""
    names = [show(key) for key in dict.fromkeys(keys)]
    subject = f"the key {names[0]} is" if len(names) == 1 else f"the keys {listing(names)} are"
    return [f"{subject} not read; only {what_is_read} are"] if names else []
