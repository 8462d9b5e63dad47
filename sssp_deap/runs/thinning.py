"""Choosing a few points of a large front."""

from collections.abc import Sequence

import numpy as np


def thinned(points: np.ndarray, senses: Sequence[float], most: int) -> list[int]:
    """The places of at most so many of these non-dominated points. The extremes are among them."""
    if len(points) <= most:
        return list(range(len(points)))
    extent = np.ptp(points, axis=0)
    scores = points * senses / np.where(extent > 0, extent, 1)
    return sorted(_by_area(scores, most) if len(senses) == 2 else _far_apart(scores, most))


def _by_area(scores: np.ndarray, most: int) -> list[int]:
    """Drop whichever adds least to the hypervolume, again and again."""
    kept = np.argsort(scores[:, 0])
    while len(kept) > max(most, 2):
        first, second = np.diff(scores[kept], axis=0).T
        kept = np.delete(kept, 1 + np.argmin(-first[:-1] * second[1:]))
    return kept.tolist()


def _far_apart(scores: np.ndarray, most: int) -> list[int]:
    """Take whichever is farthest from those taken, again and again."""
    kept = list(dict.fromkeys(scores.argmax(axis=0).tolist()))
    room = np.linalg.norm(scores[:, None] - scores[kept], axis=2).min(axis=1)
    while len(kept) < most:
        kept.append(int(room.argmax()))
        room = np.minimum(room, np.linalg.norm(scores - scores[kept[-1]], axis=1))
    return kept
