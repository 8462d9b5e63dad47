"""What the toolboxes of both problems have in common."""

from collections.abc import Callable
from typing import Any

from deap import base

from .individual import clone
from .selection import sel_nsga2, sel_truncation


class Toolbox(base.Toolbox):
    """DEAP's toolbox. Its `local_search` follows `evaluate` when that is decorated or replaced."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "evaluate":
            keywords = getattr(getattr(self, "local_search", None), "keywords", {})
            if "evaluate" in keywords and keywords["evaluate"] is self._followed:
                keywords["evaluate"] = value
            self._followed: Any = value
        super().__setattr__(name, value)


def base_toolbox(evaluate: Callable[..., Any], objectives: int) -> base.Toolbox:
    """What passes and fleets have in common: evaluate, select and clone."""
    toolbox = Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("select", sel_truncation if objectives == 1 else sel_nsga2)
    toolbox.register("clone", clone)
    return toolbox
