"""The field's usual algorithms. Each file uses the public interface alone, and can be copied.

A baseline is called as a sweep calls a user's function, and `toolbox.evaluate` ends it.
"""

import importlib
from collections.abc import Callable
from typing import Any

#: What one evaluation is, for each.
EVALUATIONS = {
    "greedy": "a whole plan",
    "ga": "a whole plan",
    "tcdga": "a plan from two others",
    "sa": "a small change",
    "tabu": "a small change",
    "alns": "a large change",
}
BASELINES = tuple(EVALUATIONS)


def baseline(name: str) -> Callable[..., Any]:
    return getattr(importlib.import_module(f".{name}", __name__), name)
