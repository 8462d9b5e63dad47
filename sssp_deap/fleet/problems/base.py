"""What `Instance` and `Fleet` share, above all a way of pickling that keeps their tables.

A pool sends the toolbox, and with it the problem, again with every chunk of work. So the bulky
fields are pickled only once, and a problem that arrives again takes the caches of its last copy.
"""

import copy
import pickle
import threading
from collections.abc import Collection, Sequence
from datetime import datetime
from functools import cached_property
from typing import Self

from numpy.typing import ArrayLike

from ..checking.replanning import P, after
from ..rules.problem import ProblemRules
from ..rules.window import Observation, Planned

State = dict[str, object]
#: A process remembers this many problems, with their tables.
_REMEMBERED = 4
_recent: dict[tuple[type, bytes, bytes], "BaseProblem"] = {}
_recent_lock = threading.RLock()


class BaseProblem:
    """The base of an immutable problem, whose cached properties are never pickled or copied."""

    def after(
        self: P, plan: Planned, now_s: float | datetime | str, *, lost: Sequence[str] = ()
    ) -> P:
        """The same problem, in which what a plan began before this time is fixed.

        Nothing else starts before it, and nothing more on the satellites that are `lost`.
        """
        return after(self, plan, now_s, lost)

    @cached_property
    def index(self: ProblemRules) -> dict[str, int]:
        """Each request's place in `ids`."""
        return {name: n for n, name in enumerate(self.ids)}

    @cached_property
    def longest_wait_s(self: ProblemRules) -> float:
        """The longest possible turnaround, which is also taken for that of an empty plan."""
        return float(self.duration_s - min(0, self.release_s.min()))

    @property
    def opportunity_counts(self: ProblemRules) -> list[int]:
        """How many opportunities each request has. Its gene runs from -1 (none) to one less."""
        return self.instance.spans.counts.tolist()

    def observations(self: ProblemRules, individual: ArrayLike) -> list[Observation]:
        """The satellite and times that each gene of an individual stands for."""
        spans = self.instance.spans
        return spans.observations(spans.decode(individual)[0])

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
        if not isinstance(bulky, bytes) or not isinstance(light, dict):
            self._restore_plain(state)
            return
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

    def _restore_plain(self, state: State) -> None:
        """Restore from the fields themselves, which is how releases before 0.3 pickled them."""
        vars(self).update(self._without_caches(state))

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
