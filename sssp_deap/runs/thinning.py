"""Choosing a few points of a large front."""

from collections.abc import Sequence

import numpy as np

from ..model.indicators import ranges_of


def thin_front(points: np.ndarray, senses: Sequence[float], most: int) -> list[int]:
    """The indices of at most so many of these non-dominated points. The extremes are among them."""
    if len(points) <= most:
        return list(range(len(points)))
    scores = points * senses / ranges_of(points)
    return sorted(_by_area(scores, most) if len(senses) == 2 else _far_apart(scores, most))


def _by_area(scores: np.ndarray, most: int) -> list[int]:
    """Drop the point with the least hypervolume contribution, until few enough are left."""
    kept = np.argsort(scores[:, 0])
    while len(kept) > max(most, 2):
        widths, heights = np.diff(scores[kept], axis=0).T
        kept = np.delete(kept, 1 + np.argmin(-widths[:-1] * heights[1:]))
    return kept.tolist()


def _far_apart(scores: np.ndarray, most: int) -> list[int]:
    """Farthest-point sampling, from the best point in each objective."""
    kept = list(dict.fromkeys(scores.argmax(axis=0).tolist()))
    nearest = np.linalg.norm(scores[:, None] - scores[kept], axis=2).min(axis=1)
    while len(kept) < most:
        kept.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, np.linalg.norm(scores - scores[kept[-1]], axis=1))
    return kept
