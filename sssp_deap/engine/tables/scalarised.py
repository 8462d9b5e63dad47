"""An instance's data, with the worth of each start replaced by a weighted sum of objectives."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...fleet.rules.spans import NONE
from ..kernels.repricing import scalarise, write_setups
from ..kernels.tables import Tables
from .problem_data import ProblemData
from .terms import Term
from .worths import WorthScale

_WORTH_FIELDS = ["weight", "worth_at", "peak", "rises_until"]


class ScalarisedData(ProblemData):
    """Shares all but its worths with the plain data, so that the same searches work on it."""

    def __init__(self, plain: ProblemData, terms: Sequence[Term]) -> None:
        vars(self).update(vars(plain))
        vars(self).pop("for_bounds", None)  # it is rebuilt with these worths when it is needed
        self.plain, self.terms = plain, terms
        self._varying = [n for n, term in enumerate(terms) if term.of_start is not None]
        self._of_starts = np.array([terms[n].of_start for n in self._varying])
        self._base_spans = plain.for_plans.spans.copy()
        worth_at = plain.start_begin[:-1] if self._varying else NONE
        self._base_spans["worth_at"][: len(self.spans)] = worth_at
        for name in "peak", "rises_until":
            self._base_spans[name] = self._base_spans["opens"]
        self._start_worths = np.zeros(plain.start_begin[-1] if self._varying else 0)
        self._own_fields = {"worths": self._start_worths, "bonus_price": np.zeros(1)}
        self.for_plans = plain.for_plans.with_fields(spans=self._base_spans, **self._own_fields)

    def reprice(self, prices: np.ndarray, of_spans: Sequence[np.ndarray]) -> None:
        """Rewrite the worths in place, given each term's weight and its part for each span."""
        constant = prices @ np.array(of_spans)
        spans = self._base_spans[: len(self.spans)]
        if self._varying:
            scalarise(self.for_plans, self._of_starts, prices[self._varying], constant)
        else:
            spans["weight"] = constant
        self.for_plans.bonus_price[:] = prices @ [term.has_bonus for term in self.terms]
        self.weight = spans["weight"].copy()
        self.turn_price = np.zeros(len(spans))
        for price, term in zip(prices, self.terms, strict=True):
            self.turn_price -= price * term.of_turn
        self.request_worths = self.most_by_request(self.weight)
        self.scale = WorthScale(self.request_worths, np.zeros(0))
        # These two are cached properties, which are now out of date.
        vars(self).pop("worth_rises", None)
        if "for_bounds" in vars(self):
            self.for_bounds.spans[_WORTH_FIELDS] = self._base_spans[_WORTH_FIELDS]

    @cached_property
    def for_bounds(self) -> Tables:
        spans = self.plain.for_bounds.spans.copy()
        spans[_WORTH_FIELDS] = self._base_spans[_WORTH_FIELDS]
        return self.plain.for_bounds.with_fields(spans=spans, **self._own_fields)

    def worths(self, starts: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """What these spans earn in a plan, less the cost of the turns to them."""
        worths = super().worths(starts, spans)
        if not self.turn_price.any():
            return worths
        setups_s = np.zeros(len(starts))
        write_setups(self.for_plans, self.spans.in_order(starts), starts, setups_s)
        return worths - (self.turn_price * (setups_s - self.least_turn_s))[spans]
