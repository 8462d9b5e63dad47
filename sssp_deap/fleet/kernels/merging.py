"""The optimal crossover: the best plan that can be made from the observations of two plans.

Each parent is free of conflicts, so conflicts form a bipartite graph. Its heaviest independent
set comes from a minimum cut (Aggarwal, Orlin and Tai, 1997).
"""

import numpy as np

from ...jit import kernel
from .layout import DURATION, FIRST, LONGEST, SETTLING, TASK, Arrays
from .resources import path_of
from .turning import setup_s


@kernel
def worths(t: Arrays, at: np.ndarray) -> np.ndarray:
    """Each window's weight, with far smaller terms for the count served and the turnaround."""
    windows, weight, release = t.windows, t.weight, t.release
    tie = 1e-5 * max(weight.mean(), 1e-9)
    worth = np.empty(len(windows))
    for w in range(len(windows)):
        task = windows[w, TASK]
        wait_s = max(at[w], windows[w, FIRST]) + windows[w, DURATION] - max(release[task], 0.0)
        worth[w] = weight[task] + tie * (1 - 0.01 * wait_s / t.horizon_s)
    return worth


@kernel
def _conflicts(t: Arrays, mine: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    """Pairs of a window of `theirs` and a window of `mine` that cannot both stay."""
    windows, pairs = t.windows, [(0, 0)]
    holder = np.full(len(t.weight), -1)
    for w in range(len(windows)):
        if mine[w] >= 0:
            holder[windows[w, TASK]] = w
    for s in range(len(t.craft)):
        path, longest, past = path_of(t, s, mine), t.craft[s, LONGEST], 0
        for b in path_of(t, s, theirs):
            if holder[windows[b, TASK]] >= 0:
                pairs.append((b, holder[windows[b, TASK]]))
            b_end = theirs[b] + windows[b, DURATION]
            while (
                past < len(path)
                and mine[path[past]] + windows[path[past], DURATION] + longest <= theirs[b]
            ):
                past += 1
            for k in range(past, len(path)):
                a = path[k]
                if mine[a] >= b_end + longest:
                    break
                turn = a, mine[a] + windows[a, DURATION], b, theirs[b]
                if mine[a] > theirs[b]:
                    turn = b, b_end, a, mine[a]
                gap_s = turn[3] - turn[1] + 1e-6
                if a != b and (gap_s < t.craft[s, SETTLING] or gap_s < setup_s(t, *turn)):
                    pairs.append((b, a))
    return np.array(pairs)[1:]


@kernel
def merge(t: Arrays, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The heaviest conflict-free plan within two feasible ones. It still needs trimming."""
    mine, theirs, size = first.copy(), second.copy(), len(first)
    for w in range(size):
        if first[w] == second[w]:
            mine[w] = theirs[w] = -1
    pairs = _conflicts(t, mine, theirs)
    supply, demand, flow = worths(t, theirs), worths(t, mine), np.zeros(len(pairs))
    # Node w is their window and node size + w is mine. Edges hang from nodes in linked lists.
    head, following = np.full(2 * size, -1, np.int32), np.empty((len(pairs), 2), np.int32)
    for e in range(len(pairs)):
        for side in range(2):
            node = pairs[e, side] + side * size
            following[e, side], head[node] = head[node], e
    cut_off, via = np.zeros(2 * size, np.bool_), np.empty(2 * size, np.int32)
    queue = np.empty(len(pairs) + 1, np.int64)

    for source in range(size):
        while theirs[source] >= 0 and supply[source] > 0 and not cut_off[source]:
            # Breadth first to spare demand. If there is none, all that was reached stays marked.
            queue[0], cut_off[source], done, count, sink = source, True, 0, 1, -1
            while done < count and sink < 0:
                node, done = queue[done], done + 1
                side, e = node // size, head[node]
                while e >= 0 and sink < 0:
                    other = pairs[e, 1 - side] + (1 - side) * size
                    if not cut_off[other] and (side == 0 or flow[e] > 0):
                        queue[count], cut_off[other], via[other] = other, True, e
                        count += 1
                        if side == 0 and demand[other - size] > 0:
                            sink = other
                    e = following[e, side]
            if sink < 0:
                break
            for k in range(count):
                cut_off[queue[k]] = False
            amount, node = min(supply[source], demand[sink - size]), pairs[via[sink], 0]
            while node != source:
                amount = min(amount, flow[via[node]])
                node = pairs[via[pairs[via[node], 1] + size], 0]
            supply[source] -= amount
            demand[sink - size] -= amount
            node = sink
            while node != source:
                e = via[node]
                flow[e] += amount if node >= size else -amount
                node = pairs[e, 0] if node >= size else pairs[e, 1] + size

    child = first.copy()
    for w in range(size):
        if cut_off[w]:
            child[w] = theirs[w]
        elif cut_off[size + w]:
            child[w] = -1
    return child
