"""Pickling problems so that a process builds the tables of each only once.

A pool sends the toolbox, and with it the problem, again with every chunk of work. So the bulky
fields are pickled only once, and a problem that arrives again takes the caches of its last copy.
"""

import copy
import pickle
import threading
from collections.abc import Collection
from functools import cached_property
from typing import Self

State = dict[str, object]

#: A process remembers this many problems, with their tables.
_REMEMBERED = 4
_recent: dict[tuple[type, bytes, bytes], "CachedOnUnpickle"] = {}
_recent_lock = threading.RLock()


class CachedOnUnpickle:
    """The base of an immutable problem, whose cached properties are never pickled or copied."""

    def _bulky_fields(self) -> Collection[str]:
        """The names of the fields that are large, and that hold none of the user's code."""
        raise NotImplementedError

    def _without_caches(self, state: State) -> State:
        return {
            name: value
            for name, value in state.items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    @cached_property
    def _bulky_bytes(self) -> bytes:
        return _pickle_by_value({name: getattr(self, name) for name in self._bulky_fields()})

    def __getstate__(self) -> State:
        bulky = self._bulky_fields()
        fields = self._without_caches(vars(self))
        light = {name: value for name, value in fields.items() if name not in bulky}
        return {"packed": self._bulky_bytes, "light": light}

    def __setstate__(self, state: State) -> None:
        bulky, light = state.get("packed"), state.get("light")
        if isinstance(bulky, bytes) and isinstance(light, dict):
            self._restore_with_caches(bulky, light)
        else:
            self._restore_plain(state)

    def _restore_plain(self, state: State) -> None:
        """Restore from the fields themselves, which is how releases before 0.3 pickled them."""
        vars(self).update(self._without_caches(state))

    def _restore_with_caches(self, bulky: bytes, light: State) -> None:
        try:
            key = type(self), bulky, _pickle_by_value(light)
        except Exception:  # A user's rule may refer back to this problem, which is still empty.
            vars(self).update(pickle.loads(bulky), **light)
            return
        with _recent_lock:
            earlier = _recent.pop(key, None)
            vars(self).update(pickle.loads(bulky) | light if earlier is None else vars(earlier))
            _recent[key] = self
            if len(_recent) > _REMEMBERED:
                del _recent[next(iter(_recent))]

    def __copy__(self) -> Self:
        duplicate = object.__new__(type(self))
        vars(duplicate).update(self._without_caches(vars(self)))
        return duplicate

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        duplicate = memo[id(self)] = object.__new__(type(self))
        vars(duplicate).update(copy.deepcopy(self._without_caches(vars(self)), memo))
        return duplicate


def _pickle_by_value(fields: State) -> bytes:
    """Pickle functions by their code, so that one defined again is not taken for the old one."""
    import cloudpickle

    return cloudpickle.dumps(fields)
