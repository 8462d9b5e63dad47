"""Steps A to F as Numba kernels. A gene here is an offset: the seconds since its window opened."""

import math
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...jit import kernel, uniform

#: The slots of `State.counters`. BOTH_ENDS is 1 once step A trims windows from both ends.
GENERATIONS, EVALUATIONS, STALLED, BOTH_ENDS = range(4)
LOG_COLUMNS = 5


class Arrays(NamedTuple):
    """A problem's tables, padded to the widest window."""

    cost: ndarray  # [target, offset]
    worst: bool  # the value is the largest cost, not their sum
    width: ndarray
    centre: ndarray  # t0 (23)
    gamma: ndarray  # (24)
    earliest: ndarray  # [target, previous target's offset]: the TTOW's first offset (18)
    allowed: ndarray  # [target, previous target's offset, offset]; empty for a constant setup
    usable: ndarray  # this and the next two are as in TrimmedWindows
    low: ndarray
    high: ndarray
    max_rejections: int


class State(NamedTuple):
    """What carries a run from one call of `evolve` to the next."""

    genes: ndarray  # M rows for the parents, best first, and then M rows for the children
    values: ndarray  # the objective value of each row
    best: ndarray  # the best value so far, followed by its genes
    counters: ndarray
    rng: ndarray


@kernel
def evolve(
    arrays: Arrays, state: State, cauchy: bool, genetic: bool, log: ndarray, budget: int, stall: int
) -> int:
    """Run a generation for each row of `log`, or until a limit. Returns how many were run.

    `budget` limits the evaluations. A row gets the evaluations and the best value so far, the
    population's least and mean values, and the evaluation that found a new best (or 0).
    """
    genes, values, best, counters, rng = state
    size = len(genes) // 2
    entrants = np.empty(size, np.int64)
    for row in range(len(log)):
        count = min(size, budget - counters[EVALUATIONS])
        if count <= 0 or counters[STALLED] >= stall:  # F
            return row
        if genetic and counters[GENERATIONS] > 0:
            parents = size
            _breed(arrays.earliest, arrays.allowed, genes, values, count, rng)  # B, D
        else:
            parents = 0
            _draw_population(arrays, state, count, cauchy)  # A
        new_best = _score(arrays.cost, arrays.worst, genes, values, count, best)
        found_at = counters[EVALUATIONS] + new_best if new_best else 0
        counters[EVALUATIONS] += count
        survivors = _truncate(genes, values, parents, count, entrants)  # C, E
        counters[STALLED] = 0 if found_at else counters[STALLED] + 1
        counters[GENERATIONS] += 1
        log[row, 0], log[row, 1], log[row, 2] = counters[EVALUATIONS], best[0], values[0]
        log[row, 3], log[row, 4] = values[:survivors].mean(), found_at
    return len(log)


@kernel
def _draw_population(arrays: Arrays, state: State, count: int, cauchy: bool) -> None:
    """Step A: fill `count` of the children's rows with feasible draws."""
    size = len(state.genes) // 2
    for k in range(size, size + count):
        rejected = 0
        while not _draw(arrays, state.genes[k], cauchy, state.counters[BOTH_ENDS] == 1, state.rng):
            rejected += 1
            if rejected == arrays.max_rejections:
                state.counters[BOTH_ENDS] = 1
        state.values[k] = 0.0


@kernel
def _draw(arrays: Arrays, genes: ndarray, cauchy: bool, both_ends: bool, rng: ndarray) -> bool:
    """Draw one individual into `genes`, as `Sampler` does. Returns False if it is rejected."""
    allowed = arrays.allowed
    for n in range(len(genes)):
        low = arrays.earliest[n, genes[n - 1]] if n > 0 else 0
        high = arrays.width[n] - 1
        if both_ends:
            low, high = max(low, arrays.low[n]), arrays.high[n]
        if low > high:
            return False
        drawn = centre = arrays.centre[n]
        gamma = arrays.gamma[n]
        if not cauchy:
            drawn = low - 0.5 + uniform(rng) * (high - low + 1)
        elif gamma > 0:
            low_angle = math.atan((low - 0.5 - centre) / gamma)
            high_angle = math.atan((high + 0.5 - centre) / gamma)
            drawn = centre + gamma * math.tan(low_angle + (high_angle - low_angle) * uniform(rng))
        genes[n] = rounded = min(max(math.floor(drawn + 0.5), low), high)
        if allowed.size and both_ends:
            # Take the nearest offset that fits, trying steps of 0, -1, 1, -2, 2 and so on.
            for k in range(2 * arrays.width[n]):
                genes[n] = gene = rounded + (k // 2 if k % 2 == 0 else -(k // 2) - 1)
                is_usable = low <= gene <= high and arrays.usable[n, gene]
                if is_usable and (n == 0 or allowed[n, genes[n - 1], gene]):
                    break
        elif allowed.size and n > 0 and not allowed[n, genes[n - 1], rounded]:
            return False
    return True


@kernel
def _breed(
    earliest: ndarray, allowed: ndarray, genes: ndarray, values: ndarray, count: int, rng: ndarray
) -> None:
    """Steps B and D: make `count` children, each with the value 0 or, if infeasible, infinity."""
    size, length = len(genes) // 2, genes.shape[1]
    i = j = cut = 0
    for k in range(size, size + count):
        if (k - size) % 2 == 0:
            i = int(uniform(rng) * size)
            j = (i + 1 + int(uniform(rng) * (size - 1))) % size  # any parent but i
            cut = 1 + int(uniform(rng) * (length - 1))
        else:  # the second child of the same pair
            i, j = j, i
        for n in range(length):
            genes[k, n] = genes[i if n < cut else j, n]
        feasible = True
        if cut < length:  # the parents are feasible, so (8) can break only at the cut
            a, b = genes[k, cut - 1], genes[k, cut]
            feasible = allowed[cut, a, b] if allowed.size else b >= earliest[cut, a]
        values[k] = 0.0 if feasible else np.inf


@kernel
def _score(
    cost: ndarray, worst: bool, genes: ndarray, values: ndarray, count: int, best: ndarray
) -> int:
    """Add each child's objective to its value. Returns the new best's number from 1, or 0."""
    size, length = len(genes) // 2, genes.shape[1]
    new_best = 0
    for k in range(size, size + count):
        value = cost[0, genes[k, 0]]
        for n in range(1, length):
            value = max(value, cost[n, genes[k, n]]) if worst else value + cost[n, genes[k, n]]
        values[k] += value
        if values[k] < best[0]:
            new_best = k - size + 1
            best[0] = value
            for n in range(length):
                best[n + 1] = genes[k, n]
    return new_best


@kernel
def _truncate(genes: ndarray, values: ndarray, parents: int, count: int, entrants: ndarray) -> int:
    """Steps C and E: merge the children into the sorted parents. Returns how many survive.

    `entrants` is scratch space, for the rows of the children that beat the worst parent.
    """
    size = len(genes) // 2
    entered = 0
    for k in range(size, size + count):
        if parents == 0 or values[k] < values[size - 1]:
            entrants[entered] = k
            entered += 1
    if entered == 0:
        return parents
    ranked = entrants[np.argsort(values[entrants[:entered]], kind="mergesort")]
    # Merge from the worst end, so that no parent is overwritten before it has moved.
    parent, child = parents - 1, entered - 1
    while child >= 0:
        slot = parent + child + 1
        if parent >= 0 and values[parent] > values[ranked[child]]:
            source = parent
            parent -= 1
        else:
            source = ranked[child]
            child -= 1
        if slot < size:
            values[slot] = values[source]
            for n in range(genes.shape[1]):
                genes[slot, n] = genes[source, n]
    return min(size, parents + entered)
