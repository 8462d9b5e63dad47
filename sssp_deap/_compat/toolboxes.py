"""The classes that a toolbox pickled before version 0.3 names. It gets today's operators."""

from collections.abc import Callable
from functools import cached_property, partial

from deap import base

from ..operators.toolbox import fleet_toolbox, ordering_toolbox


class _Stored:
    """Such a toolbox holds this object's methods, and each passes its call on."""

    @cached_property
    def _toolbox(self) -> base.Toolbox:
        raise NotImplementedError

    def __getattr__(self, name: str) -> Callable[..., object]:
        if name.startswith("_"):
            raise AttributeError(name)
        return partial(self._pass_on, name)

    def _pass_on(self, name: str, /, *arguments: object, **keywords: object) -> object:
        return getattr(self._toolbox, name)(*arguments, **keywords)


class FleetOperators(_Stored):
    def __setstate__(self, state: dict[str, object]) -> None:
        """Format 1 kept its tables here too."""
        vars(self).update({name: state[name] for name in ("fleet", "objectives", "_make")})

    @cached_property
    def _toolbox(self) -> base.Toolbox:
        state = vars(self)
        return fleet_toolbox(state["fleet"], state["objectives"], state["_make"])


class OrderingOperators(_Stored):
    @cached_property
    def _toolbox(self) -> base.Toolbox:
        state = vars(self)
        encoding = "keys" if state["_by_keys"] else "permutation"
        decoder = "append" if state["_appends"] else "insert"
        objectives = state["_scorer"].objectives
        return ordering_toolbox(state["_problem"], objectives, state["_make"], encoding, decoder)
