"""The named suite: instances that never change, each with its best known plan and bound."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .formats.scenario import Scenario, read_scenario

FOLDER = Path(__file__).parent.parent / "data" / "suite"
_read_once = cache(read_scenario)


class Known(NamedTuple):
    """The weight of the best plan that is known, and the least upper bound."""

    weight: float
    bound: float


@cache
def index() -> dict[str, dict[str, str]]:
    """What `sssp list` shows of each instance, by name."""
    with open(FOLDER / "index.csv", encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


class KnownFront(NamedTuple):
    """The best known front of weight against a second objective.

    `points` has a row of the two values for each plan. `plain` is the bound on weight alone, and
    `cuts` are those of a `FrontBound`.
    """

    points: list[list[float]]
    plain: float
    cuts: list[list[float]]


def front_path(name: str, second: str) -> Path:
    return FOLDER / f"{name}.{second}.json"


def known_front_of(problem: Scenario, second: object) -> KnownFront | None:
    """The known front of weight against `second`. Only a few of the suite's instances have one."""
    if not isinstance(second, str) or known_of(problem) is None:
        return None
    path = front_path(problem.name, second)
    return KnownFront(**json.loads(path.read_text(encoding="utf-8"))) if path.exists() else None


def known_of(problem: Scenario) -> Known | None:
    """The records for a problem; None unless it is one of the suite, unchanged."""
    row = index().get(problem.name)
    if row is None or problem != _read_once(FOLDER / f"{problem.name}.toml"):
        return None
    return Known(float(row["best_known"]), float(row["bound"]))
