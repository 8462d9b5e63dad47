"""Pickling problems so that a process builds the tables of each only once.

A pool sends the toolbox, and with it the problem, again with every chunk of work. So the bulky
fields are packed once, and a problem that arrives again takes over what its twin has worked out.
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
_twins: dict[tuple[type, bytes, bytes], "CachedOnUnpickle"] = {}
_arriving = threading.RLock()


class CachedOnUnpickle:
    """An immutable problem. Its cached properties are never pickled."""

    def _bulky_fields(self) -> Collection[str]:
        """Those that are large, and hold none of the user's code."""
        raise NotImplementedError

    def _without_caches(self, state: State) -> State:
        return {
            name: value
            for name, value in state.items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    @cached_property
    def _packed(self) -> bytes:
        return _dumps({name: getattr(self, name) for name in self._bulky_fields()})

    def __getstate__(self) -> State:
        fields, bulky = self._without_caches(vars(self)), self._bulky_fields()
        light = {name: value for name, value in fields.items() if name not in bulky}
        return {"packed": self._packed, "light": light}

    def __setstate__(self, state: State) -> None:
        packed, light = state.get("packed"), state.get("light")
        if isinstance(packed, bytes) and isinstance(light, dict):
            self._arrive(packed, light)
        else:
            self._restore_plain(state)

    def _restore_plain(self, state: State) -> None:
        """From the fields themselves, as versions before 0.3 pickled them."""
        vars(self).update(self._without_caches(state))

    def _arrive(self, packed: bytes, light: State) -> None:
        try:
            key = type(self), packed, _dumps(light)
        except Exception:  # a rule of the user's that leads back to this problem, say
            vars(self).update(pickle.loads(packed), **light)
            return
        with _arriving:
            twin = _twins.pop(key, None)
            vars(self).update(pickle.loads(packed) | light if twin is None else vars(twin))
            _twins[key] = self
            if len(_twins) > _REMEMBERED:
                del _twins[next(iter(_twins))]

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(self._without_caches(vars(self)))
        return twin

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(self._without_caches(vars(self)), memo))
        return twin


def _dumps(fields: State) -> bytes:
    """By value, so that a function which was defined again is not taken for the old one."""
    import cloudpickle

    return cloudpickle.dumps(fields)
