"""`run`: one run, as a sweep would make it."""

from collections.abc import Callable
from typing import Any

from ...runs.stopping import pick_seed
from ..parameters import MODEL
from .design import Design
from .design_checks import checked
from .trial import run_trial


def run(
    problem: Any, algorithm: str | Callable[..., Any], *, seed: int | None = None, **settings: Any
) -> Any:
    """Run one algorithm once under a budget, and store nothing. Returns a Result, Front or Plan.

    Parameters
    ----------
    problem
        A Problem, Fleet or Instance, or a name or path.
    algorithm
        One of our algorithms' names, or your own function.
    settings
        The parameters of a sweep, which docs/studies.md lists. The default budget is
        `max_evaluations=10_000`.
    """
    design = checked(Design([problem], [algorithm], [pick_seed(seed)], {}, settings))
    (scenario,) = design.scenarios.values()
    changes = {name: value for name, value in design.settings.items() if name in MODEL}
    scenario = scenario.replace(**changes) if changes else scenario
    return run_trial(scenario, algorithm, design.settings, design.seeds[0])
