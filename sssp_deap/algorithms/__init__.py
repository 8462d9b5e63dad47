"""The named algorithms. All but nsga2.py use the public interface alone, and are made to be copied.

One is called as a sweep calls a user's function, and `toolbox.evaluate` ends it.
"""

import importlib
from collections.abc import Callable

#: What one evaluation is, for each.
EVALUATIONS = {
    "greedy": "a whole plan",
    "ga": "a whole plan",
    "tcdga": "a plan from two others",
    "sa": "a small change",
    "tabu": "a small change",
    "alns": "a large change",
    "memetic": "some hundred small changes",
}
NAMED = tuple(EVALUATIONS)
#: Those that trace a front, on either problem.
FOR_FRONTS = ("moead",)
#: The field's usual ones. Their results for a seed never change.
BASELINES = "greedy", "ga", "tcdga", "sa", "tabu", "alns"


def baseline(name: str) -> Callable[..., object]:
    file = "fleet_tcdga" if name == "tcdga" else name
    return getattr(importlib.import_module(f".{file}", __name__), name)
