"""Comparing algorithms over instances, after Demšar (2006)."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, count
from typing import NamedTuple

import numpy as np
from scipy import stats

from .samples import Block, Sample
from .statistics import holm, least_p, rank_test

ALPHA = 0.05
#: With fewer instances, Friedman's test is too rough.
_LEAST_INSTANCES = 5
BETTER, SAME, WORSE = "+", "=", "-"


class Ranking(NamedTuple):
    """Friedman's test, and the least difference in mean rank that Nemenyi's test accepts."""

    p: float
    critical_difference: float


@dataclass
class Comparison:
    """Blocks that differ only in their scenario. `measure` names a Sample's list of losses."""

    blocks: list[Block]
    alpha: float = ALPHA
    wanted: str | None = None
    measure: str = "loss"

    @property
    def title(self) -> str:
        return f"{self.blocks[0].objective} ({self.blocks[0].setting})"

    @cached_property
    def samples(self) -> list[Sample]:
        return [sample for block in self.blocks for sample in block.samples]

    @cached_property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(sample.label for sample in self.samples))

    @cached_property
    def against(self) -> str:
        """The control algorithm. It is not the best, since choosing afterwards would flatter it."""
        named = (one for one in self.samples if self.wanted in (one.label, one.cell.algorithm))
        return next(named, self.samples[0]).label

    @cached_property
    def rows(self) -> list[dict[str, Sample]]:
        return [{one.label: one for one in block.samples} for block in self.blocks]

    @cached_property
    def _pairs(self) -> dict[tuple[int, str], tuple[np.ndarray, np.ndarray]]:
        def losses(sample: Sample) -> np.ndarray:
            return sample.with_failures(getattr(sample, self.measure))

        return {
            (n, label): (losses(sample), losses(row[self.against]))
            for n, row in enumerate(self.rows)
            for label, sample in row.items()
            if label != self.against and self.against in row
        }

    @cached_property
    def marks(self) -> dict[tuple[int, str], str]:
        """By row and label, how each did beside `against`. Holm's correction covers them all."""
        tests = [rank_test(*pair) for pair in self._pairs.values()]
        adjusted = holm([p for _, p in tests])
        marks = dict.fromkeys(self._pairs, SAME)
        for key, (a12, _), p in zip(self._pairs, tests, adjusted, strict=True):
            if p < self.alpha:
                marks[key] = BETTER if a12 > 0.5 else WORSE
        return marks

    def tally(self, label: str) -> list[int]:
        """The numbers of its wins, ties and losses."""
        own = [mark for (_, one), mark in self.marks.items() if one == label]
        return [own.count(mark) for mark in (BETTER, SAME, WORSE)]

    @property
    def seeds_needed(self) -> int | None:
        """If there are too few seeds for any difference to be significant, how many it takes."""
        if not self._pairs:
            return None
        level = self.alpha / len(self._pairs)
        if any(least_p(len(a), len(b)) < level for a, b in self._pairs.values()):
            return None
        return next(seeds for seeds in range(2, 100) if least_p(seeds, seeds) < level)

    @cached_property
    def ranks(self) -> np.ndarray:
        """The ranks on each instance that all were run on, by the share that failed, then mean."""
        ranks = []
        for row in self.rows:
            if len(row) == len(self.labels):
                keys = [self._standing(row[label]) for label in self.labels]
                ranks.append(stats.rankdata([sorted(keys).index(key) for key in keys]))
        return np.array(ranks).reshape(-1, len(self.labels))

    def _standing(self, sample: Sample) -> tuple[float, float]:
        losses = getattr(sample, self.measure)
        mean = math.fsum(losses) / len(losses) if losses else math.inf
        return 1 - len(losses) / sample.runs, float(f"{mean:.11g}")

    @cached_property
    def mean_ranks(self) -> dict[str, float]:
        """The best comes first. There are none if no instance has every algorithm."""
        means = self.ranks.mean(axis=0).tolist() if len(self.ranks) else []
        return dict(sorted(zip(self.labels, means, strict=False), key=lambda pair: pair[1]))

    @property
    def instances_needed(self) -> int:
        """With fewer instances, even the same order on every one would not be significant."""
        freedom = len(self.labels) - 1

        def at_best(instances: int) -> float:
            if freedom < 2:
                return 2.0 ** (1 - instances)
            return stats.chi2.sf(instances * freedom, freedom)

        return next(n for n in count(_LEAST_INSTANCES) if at_best(n) < self.alpha)

    @cached_property
    def ranking(self) -> Ranking | None:
        """It is None with too few instances. For two algorithms, the sign test is Friedman's."""
        instances, algorithms = self.ranks.shape
        if algorithms < 2 or instances < self.instances_needed:
            return None
        if not np.ptp(self.ranks):
            p = 1.0
        elif algorithms == 2:
            p = self._sign_test(0, 1)
        else:
            p = stats.friedmanchisquare(*self.ranks.T).pvalue
        quantile = stats.studentized_range.ppf(1 - self.alpha, algorithms, np.inf)
        return Ranking(p, quantile * math.sqrt(algorithms * (algorithms + 1) / (12 * instances)))

    def outranks(self, label: str) -> list[str]:
        """The algorithms that this one is better than, by Nemenyi's test."""
        if self.ranking is None or self.ranking.p >= self.alpha:
            return []
        least = self.ranking.critical_difference if len(self.labels) > 2 else 0
        ranks = self.mean_ranks
        return [other for other in ranks if ranks[other] - ranks[label] > least]

    def beats_in_pairs(self, label: str) -> list[str]:
        """The same by sign tests with Holm's correction, which other algorithms do not weaken."""
        if self.ranking is None or self.ranking.p >= self.alpha:
            return []
        own = self.labels.index(label)
        pairs = list(combinations(range(len(self.labels)), 2))
        tests = [self._sign_test(*pair) if own in pair else 1.0 for pair in pairs]
        adjusted = zip(pairs, holm(tests), strict=True)
        others = [sum(pair) - own for pair, p in adjusted if p < self.alpha]
        net_wins = np.sign(self.ranks - self.ranks[:, [own]]).sum(axis=0)
        return [self.labels[other] for other in others if net_wins[other] > 0]

    def _sign_test(self, first: int, second: int) -> float:
        signs = np.sign(self.ranks[:, first] - self.ranks[:, second])
        wins, decided = int(np.count_nonzero(signs > 0)), int(np.count_nonzero(signs))
        return stats.binomtest(wins, decided).pvalue if decided else 1.0


def comparisons_of(blocks: list[Block], against: str | None) -> list[Comparison]:
    """Each setting and objective has one. They share the significance level, after Bonferroni."""
    groups: dict[tuple[str, str], list[Block]] = {}
    for block in blocks:
        groups.setdefault((block.setting, block.objective), []).append(block)
    return [Comparison(group, ALPHA / len(groups), against) for group in groups.values()]
