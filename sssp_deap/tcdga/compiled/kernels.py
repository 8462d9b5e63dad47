"""Steps A to F for the compiled engine. Genes are offsets into the windows."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import kernel, uniform

# Slots of the `counters` array, which carries a run from one call to the next.
GENERATIONS, EVALUATIONS, STALLED, BOTH_ENDS = range(4)


class Arrays(NamedTuple):
    """A problem's tables, padded to the widest window."""

    cost: np.ndarray  # [target, offset]
    worst: bool  # the value is the largest cost, not their sum
    width: np.ndarray
    centre: np.ndarray
    gamma: np.ndarray
    earliest: np.ndarray  # [target, offset of the one before]: the TTOW's start
    allowed: np.ndarray  # [target, offset before, offset]; empty for a constant setup
    alive: np.ndarray  # [target, offset]: belongs to some feasible schedule
    low: np.ndarray
    high: np.ndarray
    max_rejections: int


@kernel
def _draw(t: Arrays, genes: np.ndarray, cauchy: bool, both_ends: bool, state: np.ndarray) -> bool:
    """One try at step A."""
    for n in range(len(genes)):
        low, high = (t.earliest[n, genes[n - 1]] if n else 0), t.width[n] - 1
        if both_ends:
            low, high = max(low, t.low[n]), t.high[n]
        if low > high:
            return False
        at, gamma = t.centre[n], t.gamma[n]
        if not cauchy:
            at = low - 0.5 + uniform(state) * (high - low + 1)
        elif gamma > 0:
            a, b = math.atan((low - 0.5 - at) / gamma), math.atan((high + 0.5 - at) / gamma)
            at += gamma * math.tan(a + (b - a) * uniform(state))
        genes[n] = drawn = min(max(math.floor(at + 0.5), low), high)
        if t.allowed.size and both_ends:
            for k in range(2 * t.width[n]):  # the nearest second that is allowed
                genes[n] = gene = drawn + (k // 2 if k % 2 == 0 else -(k // 2) - 1)
                inside = low <= gene <= high and t.alive[n, gene]
                if inside and (n == 0 or t.allowed[n, genes[n - 1], gene]):
                    break
        elif t.allowed.size and n and not t.allowed[n, genes[n - 1], drawn]:
            return False
    return True


@kernel
def evolve(
    t: Arrays,
    cauchy: bool,
    genetic: bool,
    genes: np.ndarray,
    values: np.ndarray,
    best: np.ndarray,
    counters: np.ndarray,
    state: np.ndarray,
    log: np.ndarray,
    max_evaluations: int,
    stall: int,
) -> int:
    """Run a generation for each row of `log`, or until a limit. Returns how many were run.

    `genes` holds the parents, sorted, and then the children. `best` is the best value and its
    genes. A row of the log is evaluations, best, min, avg, and when the best was found.
    """
    size, length = len(genes) // 2, genes.shape[1]
    cost, earliest, allowed, worst = t.cost, t.earliest, t.allowed, t.worst
    order = np.empty(size + 1, np.int64)
    for row in range(len(log)):
        count = min(size, max_evaluations - counters[EVALUATIONS])
        if count <= 0 or counters[STALLED] >= stall:
            return row
        parents = size if genetic and counters[GENERATIONS] else 0
        i = j = cut = found = 0
        for k in range(size, size + count):
            feasible = True
            if parents:  # B, D
                i, j = j, i
                if (k - size) % 2 == 0:
                    i = int(uniform(state) * size)
                    j = (i + 1 + int(uniform(state) * (size - 1))) % size
                    cut = 1 + int(uniform(state) * (length - 1))
                for n in range(length):
                    genes[k, n] = genes[i if n < cut else j, n]
                if cut < length:  # parents are feasible, so only the joint can break (8)
                    a, b = genes[k, cut - 1], genes[k, cut]
                    feasible = allowed[cut, a, b] if allowed.size else b >= earliest[cut, a]
            else:  # A
                rejected = 0
                while not _draw(t, genes[k], cauchy, counters[BOTH_ENDS] == 1, state):
                    rejected += 1
                    if rejected == t.max_rejections:
                        counters[BOTH_ENDS] = 1
            value = cost[0, genes[k, 0]]
            for n in range(1, length):
                value = max(value, cost[n, genes[k, n]]) if worst else value + cost[n, genes[k, n]]
            values[k] = value if feasible else np.inf
            counters[EVALUATIONS] += 1
            if values[k] < best[0]:
                best[0], found = value, counters[EVALUATIONS]
                for n in range(length):
                    best[n + 1] = genes[k, n]
        kept = _truncate(genes, values, parents, count, order)  # C, E
        counters[STALLED] = 0 if found else counters[STALLED] + 1  # F
        counters[GENERATIONS] += 1
        log[row, 0], log[row, 1], log[row, 2] = counters[EVALUATIONS], best[0], values[0]
        log[row, 3], log[row, 4] = values[:kept].mean(), found
    return len(log)


@kernel
def _truncate(
    genes: np.ndarray, values: np.ndarray, parents: int, count: int, order: np.ndarray
) -> int:
    """Merge the children into the sorted parents, keeping the better half in place."""
    size, good = len(genes) // 2, 0
    for k in range(size, size + count):
        if not parents or values[k] < values[size - 1]:
            order[good] = k
            good += 1
    if good:
        ranked = order[:good][np.argsort(values[order[:good]], kind="mergesort")]
        i, j = parents - 1, good - 1
        while j >= 0:
            slot, source = i + j + 1, ranked[j]
            if i >= 0 and values[i] > values[source]:
                source, i = i, i - 1
            else:
                j -= 1
            if slot < size:
                values[slot] = values[source]
                for n in range(genes.shape[1]):
                    genes[slot, n] = genes[source, n]
    return min(size, parents + good)
