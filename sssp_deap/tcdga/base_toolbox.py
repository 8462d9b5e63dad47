"""What the toolboxes of both problems have in common."""

from collections.abc import Callable, Sequence
from typing import Any

from deap import base

from .individual import Individual, clone
from .selection import sel_nsga2, sel_truncation


class Toolbox(base.Toolbox):
    """DEAP's toolbox. Its `local_search` follows `evaluate` when that is decorated or replaced."""

    #: Wraps each new `evaluate`, while a referee watches.
    _watch: Callable[[Any], Any] | None = None

    def watch_evaluate(self, watch: Callable[[Any], Any]) -> None:
        self._watch = watch

    def __getstate__(self) -> dict[str, Any]:
        """The referee stays behind."""
        behind = ("_watch", "spent", "record") if self._watch else ()
        return {name: value for name, value in vars(self).items() if name not in behind}

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "evaluate":
            value = self._watch(value) if self._watch else value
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


def begin_with(toolbox: base.Toolbox, warm: list[Any], senses: Sequence[float]) -> None:
    """Put these genes in the next population, spread evenly if it is too small for all."""
    draw, waiting = toolbox.population, list(warm)

    def population(n: int) -> list[Any]:
        taken = min(n, len(waiting))
        places = (k * (len(waiting) - 1) // max(taken - 1, 1) for k in range(taken))
        given = [Individual(waiting[place], senses) for place in places]
        waiting.clear()
        return given + (draw(n=n - taken) if n > taken else [])

    if warm:
        toolbox.register("population", population)
