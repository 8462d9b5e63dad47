"""What the toolboxes for single passes, fleets and dispatch rules have in common."""

from collections.abc import Callable, Sequence

from deap import base

from ..runs.tracker import Evaluate
from .individual import Individual, clone
from .selection import sel_nsga2, sel_truncation


class Toolbox(base.Toolbox):
    """DEAP's toolbox. If `evaluate` is decorated or replaced, `local_search` uses the new one."""

    _watch: Callable[[Evaluate], Evaluate] | None = None

    def watch_evaluate(self, watch: Callable[[Evaluate], Evaluate]) -> None:
        """Wrap each later `evaluate` with `watch`, so that a budget monitor sees every call."""
        self._watch = watch

    def __getstate__(self) -> dict[str, object]:
        """Pickle the toolbox without what a budget monitor has added to it."""
        added = ("_watch", "spent", "record") if self._watch else ()
        return {name: value for name, value in vars(self).items() if name not in added}

    def __setattr__(self, name: str, value: Evaluate) -> None:
        if name == "evaluate":
            if self._watch:
                value = self._watch(value)
            # A local search that the user gave an `evaluate` of its own keeps that one.
            keywords = getattr(getattr(self, "local_search", None), "keywords", {})
            if "evaluate" in keywords and keywords["evaluate"] is self._followed:
                keywords["evaluate"] = value
            self._followed: Evaluate = value
        super().__setattr__(name, value)


def base_toolbox(evaluate: Evaluate, objective_count: int) -> base.Toolbox:
    """A toolbox with `evaluate`, `clone`, and the `select` that suits so many objectives."""
    toolbox = Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("select", sel_truncation if objective_count == 1 else sel_nsga2)
    toolbox.register("clone", clone)
    return toolbox


def add_warm_start(
    toolbox: base.Toolbox, warm: Sequence[Sequence[float]], senses: Sequence[float]
) -> None:
    """A warm start: put these genes, with the fitness weights `senses`, in the next population.

    If that population is too small for them all, it takes an evenly spaced sample.
    """
    draw = toolbox.population
    unused = list(warm)

    def population(n: int) -> list[Individual]:
        count = min(n, len(unused))
        sample = (k * (len(unused) - 1) // max(count - 1, 1) for k in range(count))
        given = [Individual(unused[index], senses) for index in sample]
        unused.clear()
        return given + (draw(n=n - count) if n > count else [])

    if warm:
        toolbox.register("population", population)
