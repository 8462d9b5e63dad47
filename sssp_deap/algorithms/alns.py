"""Adaptive large neighbourhood search, with the removals that are usual in this field.

Each step works round one random window, so that its cost does not grow with the horizon.
"""

import math
import random
from itertools import count
from typing import Any

import numpy as np

import sssp_deap as sssp

#: What an operator scores for a better plan, and for a worse one that is accepted.
BETTER, ACCEPTED = 10, 3
SEGMENT, REACTION, LEAST_CHANCE = 200, 0.2, 0.05


def alns(
    problem: Any,
    toolbox: Any,
    warm_start: Any = (),
    most_removed: int = 5,
    hot: float = 0.1,
    cold: float = 0.02,
    time_price: float = 0.4,
) -> None:
    """Acceptance is by annealing, at temperatures that are shares of an observation's mean weight.

    Plans are compared by weight, less `time_price` of what their busy seconds earn on average.
    """
    windows = problem.instance.arrays
    removals, insertions = removal_keys(windows), insertion_keys(windows, len(problem.ids))
    current = sssp.Draft(problem, warm_start)
    current.insert(np.argsort(-insertions[0]))
    toolbox.evaluate(current)
    usual_weight = current.weight / max(len(current), 1)
    price = time_price * current.weight / max(current.busy_s, 1)
    wheels = Wheel(removals), Wheel(insertions)
    for step in count(1) if len(current) else ():
        changed, window = current.copy(), random.randrange(len(windows.request))
        visits = changed.visits(window)
        ranked = visits.request[np.argsort(blurred(wheels[0].spin()(visits)))]
        changed.remove(ranked[: random.randint(1, most_removed)])
        waiting = changed.unserved(window)
        changed.insert(waiting[np.argsort(-blurred(wheels[1].spin()[waiting]))])
        (weight,) = toolbox.evaluate(changed)
        gain = weight - current.weight - price * (changed.busy_s - current.busy_s)
        temperature = usual_weight * hot * (cold / hot) ** toolbox.spent()
        if accepted := gain >= temperature * math.log(1 - random.random()):
            current = changed
        for wheel in wheels:
            wheel.reward(BETTER if gain > 1e-6 else ACCEPTED * (accepted and gain < -1e-6))
            if step % SEGMENT == 0:
                wheel.adapt()


def blurred(keys: np.ndarray) -> np.ndarray:
    return keys * np.random.uniform(0.6, 1.4, len(keys))


def removal_keys(windows: Any) -> list[Any]:
    """Each gives keys to some visits, and the least are removed."""
    conflicts = overlaps(windows)
    return [
        lambda visits: np.random.random(len(visits.window)),  # random
        lambda visits: windows.weight[visits.window],  # least profit
        lambda visits: (  # least profit a second
            windows.weight[visits.window] / (windows.duration_s[visits.window] + visits.setup_s)
        ),
        lambda visits: -conflicts[visits.window],  # most conflict
        lambda visits: -visits.setup_s,  # longest setup
        lambda visits: (  # a run of neighbours
            abs(np.arange(len(visits.window)) - random.random() * len(visits.window))
        ),
    ]


def insertion_keys(windows: Any, requests: int) -> list[np.ndarray]:
    """Keys of the requests, greatest first: profit a second, profit, and fewest chances."""
    per_second, profit = np.zeros(requests), np.zeros(requests)
    np.maximum.at(per_second, windows.request, windows.weight / (windows.duration_s + 15))
    np.maximum.at(profit, windows.request, windows.weight)
    chances = np.bincount(windows.request, minlength=requests)
    return [per_second, profit, per_second / np.sqrt(1 + chances)]


def overlaps(windows: Any) -> np.ndarray:
    """How many windows of its satellite each window overlaps."""
    offset_s = windows.satellite * 10**9
    open_s, close_s = offset_s + windows.first_s, offset_s + windows.last_s + windows.duration_s
    return np.searchsorted(np.sort(open_s), close_s) - np.searchsorted(np.sort(close_s), open_s)


class Wheel:
    """Chooses among operators in proportion to how well each has done of late."""

    def __init__(self, operators: list[Any]) -> None:
        self.operators, self.chosen = operators, 0
        self.chances = [1.0] * len(operators)
        self.scores: list[list[float]] = [[] for _ in operators]

    def spin(self) -> Any:
        (self.chosen,) = random.choices(range(len(self.operators)), self.chances)
        return self.operators[self.chosen]

    def reward(self, score: float) -> None:
        self.scores[self.chosen].append(score)

    def adapt(self) -> None:
        for n, scores in enumerate(self.scores):
            if scores:
                merit = max(sum(scores) / len(scores), LEAST_CHANCE)
                self.chances[n] += REACTION * (merit - self.chances[n])
            scores.clear()
