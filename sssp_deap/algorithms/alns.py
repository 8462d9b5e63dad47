"""Adaptive large neighbourhood search, with the removals that are usual in this field.

Each step works around one random window, so that its cost does not grow with the horizon.
"""

import math
import random
from collections.abc import Callable, Sequence
from itertools import count

import numpy as np
from deap import base

import sssp_deap as sssp

#: An operator scores this much for a better plan, and this much for a worse one that is accepted.
BETTER, ACCEPTED = 10, 3
#: After each segment of steps, an operator's weight moves this share of the way to its mean score.
SEGMENT, REACTION = 200, 0.2
LEAST_WEIGHT = 0.05


def alns(
    problem: sssp.Fleet | sssp.Instance,
    toolbox: base.Toolbox,
    warm_start: sssp.Plan | Sequence[sssp.Observation] = (),
    most_removed: int = 5,
    hot: float = 0.1,
    cold: float = 0.02,
    time_price: float = 0.4,
) -> None:
    """Acceptance is by annealing, at temperatures that are shares of an observation's mean weight.

    A second of imaging or turning costs `time_price` of what the first plan earns in one.
    """
    removals, insertions = removal_keys(problem.instance), insertion_keys(problem.instance)
    removal_wheel, insertion_wheel = Roulette(len(removals)), Roulette(len(insertions))
    current = sssp.Draft(problem, warm_start)
    current.insert(np.argsort(-insertions[0]))
    toolbox.evaluate(current)
    if not len(current):
        return
    mean_weight = current.weight / len(current)
    price = time_price * current.weight / max(current.busy_s, 1)
    for step in count(1):
        candidate = current.copy()
        window = random.randrange(len(problem.instance.arrays.request))
        nearby = candidate.visits(window)
        keys = add_noise(removals[removal_wheel.spin()](nearby.window, nearby.setup_s))
        candidate.remove(nearby.request[np.argsort(keys)][: random.randint(1, most_removed)])
        waiting = candidate.unserved(window)
        keys = add_noise(insertions[insertion_wheel.spin()][waiting])
        candidate.insert(waiting[np.argsort(-keys)])

        (weight,) = toolbox.evaluate(candidate)
        gain = weight - current.weight - price * (candidate.busy_s - current.busy_s)
        temperature = mean_weight * hot * (cold / hot) ** toolbox.spent()
        is_accepted = gain >= temperature * math.log(1 - random.random())
        if is_accepted:
            current = candidate
        for wheel in removal_wheel, insertion_wheel:
            wheel.reward(gain, is_accepted)
            if step % SEGMENT == 0:
                wheel.adapt()


def add_noise(keys: np.ndarray) -> np.ndarray:
    return keys * np.random.uniform(0.6, 1.4, len(keys))


def removal_keys(instance: sssp.Instance) -> list[Callable[[np.ndarray, np.ndarray], np.ndarray]]:
    """Each maps some observations' windows and setup times to keys. The lowest are removed."""
    weight, duration_s = instance.arrays.weight, instance.arrays.duration_s
    conflicts = count_overlaps(instance)
    return [
        lambda used, setup_s: np.random.random(len(used)),  # random
        lambda used, setup_s: weight[used],  # least profit
        lambda used, setup_s: weight[used] / (duration_s[used] + setup_s),  # least profit a second
        lambda used, setup_s: -conflicts[used],  # most conflict
        lambda used, setup_s: -setup_s,  # longest setup
        lambda used, setup_s: abs(np.arange(len(used)) - random.random() * len(used)),  # neighbours
    ]


def insertion_keys(instance: sssp.Instance) -> list[np.ndarray]:
    """Three keys for each request, highest first: profit a second, profit, and fewest windows."""
    windows = instance.arrays
    per_second, profit = np.zeros((2, len(instance.ids)))
    np.maximum.at(per_second, windows.request, windows.weight / (windows.duration_s + 15))
    np.maximum.at(profit, windows.request, windows.weight)
    window_counts = np.bincount(windows.request, minlength=len(instance.ids))
    return [per_second, profit, per_second / np.sqrt(1 + window_counts)]


def count_overlaps(instance: sssp.Instance) -> np.ndarray:
    """How many windows of its satellite each window overlaps."""
    windows = instance.arrays
    offset_s = windows.satellite * 10**9  # This keeps the satellites apart.
    open_s, close_s = offset_s + windows.first_s, offset_s + windows.last_s + windows.duration_s
    return np.searchsorted(np.sort(open_s), close_s) - np.searchsorted(np.sort(close_s), open_s)


class Roulette:
    """Chooses an operator's index, in proportion to how well each has done of late."""

    def __init__(self, size: int) -> None:
        self.chosen = 0
        self.weights = [1.0] * size
        self.scores: list[list[float]] = [[] for _ in range(size)]

    def spin(self) -> int:
        (self.chosen,) = random.choices(range(len(self.weights)), self.weights)
        return self.chosen

    def reward(self, gain: float, is_accepted: bool) -> None:
        score = 0
        if gain > 1e-6:
            score = BETTER
        elif is_accepted and gain < -1e-6:
            score = ACCEPTED
        self.scores[self.chosen].append(score)

    def adapt(self) -> None:
        for n, scores in enumerate(self.scores):
            if scores:
                mean_score = max(sum(scores) / len(scores), LEAST_WEIGHT)
                self.weights[n] += REACTION * (mean_score - self.weights[n])
            scores.clear()
