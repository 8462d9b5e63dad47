"""Ids, whatever kinds of space they are written with."""

import re
from collections.abc import Iterable

from .cells import as_name

_UNUSUAL_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u2060\ufeff]")


def _same_spaces(name: str) -> str:
    return " ".join(re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", name).split())


class Names:
    def __init__(self, ids: Iterable[str] = ()) -> None:
        ids = list(ids)
        self._known = {_same_spaces(name): name for name in ids} | {name: name for name in ids}
        #: Those that `add` met in more than one spelling.
        self.respelled: set[str] = set()

    def get(self, cell: object) -> str | None:
        name = as_name(cell)
        return self._known.get(name) or self._known.get(_same_spaces(name))

    def with_unusual_space(self) -> str | None:
        """The first that has a no-break space or its like."""
        return next((name for name in self._known.values() if _UNUSUAL_SPACE.search(name)), None)

    def add(self, cell: object) -> str:
        """Its first spelling."""
        name = as_name(cell)
        if name not in self._known:
            self._known[name] = self._known.setdefault(_same_spaces(name), name)
        if self._known[name] != name:
            self.respelled.add(self._known[name])
        return self._known[name]
