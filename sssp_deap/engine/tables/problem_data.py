"""ProblemData: an instance's tables, which are built once and cached with it."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Literal

import numpy as np

from ...fleet.problems.instance import Instance
from ...fleet.rules.contact_allocation import ContactAllocation
from ...fleet.rules.spans import NONE
from ...fleet.rules.window import Observation
from ...model.setups import TOLERANCE_S
from ..blocks import Blocks
from ..kernels.tables import BY_CALLBACK, FAR, SATELLITE, SPAN, Tables
from ..pausing import never
from .links import LinkTables
from .past import PastTables
from .resources import accounts_of, store_arrays
from .setup_callback import SetupCallback
from .setups import SetupTables, pool_rows, poses_of
from .worths import WorthScale, tabulate_worth

_Kind = Literal["for_plans", "for_bounds", "without_margin"]
_BUILD_LOCK = threading.RLock()


class ProblemData:
    """An instance as arrays, with two sets of tables for the kernels.

    `for_plans` rounds against the plan and keeps a margin on angles, so that whatever it allows is
    valid. `for_bounds` rounds the other way, so that it allows every valid plan.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.spans = instance, instance.spans
        #: The data with the instance's own worths, and not a weighted sum of objectives.
        self.plain = self
        self.accounts = accounts_of(instance)
        self._poses = poses_of(instance)
        self._pose_rows = pool_rows(list(self._poses.values()))
        self._base_spans, self._start_worths = _base_spans(instance)
        self.links = LinkTables(instance, instance.links)
        self.links.write_into(self._base_spans)
        #: Whether any Coverage has a curve, which makes its worth non-linear.
        self.has_curves = len(self.links.corners) > 0
        self.past = PastTables(instance, self.links)
        #: A bound may assume that every plan serves these requests.
        self.certain = np.flatnonzero(self.past.duty)
        #: These spans of the past count only if a future contact delivers them; see `relaxed`.
        self.waiting = np.zeros(0, np.int64)
        self._callbacks: list[SetupCallback] = []
        self._spared_s: dict[_Kind, np.ndarray] = {}
        self.for_plans = self._build("for_plans")
        self.has_resources = len(self.for_plans.stores) > 0 or len(self.for_plans.caps) > 0
        #: Whether the kernels must call back to a user's setup model in Python.
        self.has_setup_callback = bool((self.for_plans.satellites["kind"] == BY_CALLBACK).any())
        #: For each span, the most that any of its starts earns.
        self.weight = self.for_plans.spans["weight"][: len(self.spans)].copy()
        self.request = self.spans.exact.request
        #: For each request, the most that it can earn.
        self.request_worths = self.most_by_request(self.weight)
        #: For each span, the cost of a second by which the turn to it is longer than the shortest.
        self.turn_price = np.zeros(len(self.spans))
        self.opens = self._base_spans["opens"][: len(self.spans)].copy()
        #: If all starts are numbered, by span and then by time, these are each span's first.
        self.start_begin = np.r_[0, np.cumsum(self.spans.exact_ticks.counts)]
        # Under curves, a plan's worth is no sum of its starts' worths, and so has no unit.
        of_starts = np.zeros(0) if self.has_curves else np.r_[self.weight, self._start_worths]
        self.scale = WorthScale(self.request_worths, of_starts)

    def most_by_request(self, of_spans: np.ndarray) -> np.ndarray:
        """For each request, the largest of its spans' values and 0."""
        most = np.zeros(len(self.instance.ids))
        np.maximum.at(most, self.request, of_spans)
        return most

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self.for_plans)

    @property
    def most_bonus(self) -> float:
        """The most that the curves can add to any plan."""
        rows, bonus = self.links.rows, self.links.corners["bonus"]
        begins = rows["curve_begin"][rows["curve_begin"] < rows["curve_end"]]
        return float(self.for_plans.bonus_price[0] * np.maximum.reduceat(bonus, begins).sum())

    @property
    def most_worth(self) -> float:
        """An upper bound on any plan's worth, which ignores time and resources."""
        return float(self.request_worths.sum()) + self.most_bonus

    @cached_property
    def for_bounds(self) -> Tables:
        has_margins = self.instance.margin_deg or self._poses
        return self._build("for_bounds") if has_margins else self.for_plans

    @cached_property
    def _without_margin(self) -> Tables:
        return self._build("without_margin")

    def without_margin(self, t: Tables) -> Tables:
        """Tables for plans like `t`, but with angles allowed right up to the rules' limits."""
        if not self.instance.margin_deg:
            return t
        return self._without_margin.with_fields(stores=t.stores, flows=t.flows, credits=t.credits)

    def within_margin(self, starts: np.ndarray) -> np.ndarray:
        """Move starts at the very edge of a window to the nearest that `for_plans` allows."""
        spans = self.for_plans.spans[: len(starts)]
        return np.where(starts == NONE, NONE, starts.clip(spans["first"], spans["last"]))

    @cached_property
    def least_turn_s(self) -> np.ndarray:
        """For each span, a lower bound on the turn to it from another observation."""
        least_s = self.for_bounds.satellites["least_s"][self.spans.exact.satellite]
        return np.maximum(least_s - TOLERANCE_S, 0)

    @property
    def spared_s(self) -> np.ndarray:
        """For each span, the least turning that leaving it out saves; see `Poses.spared_s`."""
        _ = self.for_bounds  # building these tables records it
        return self._spared_s.get("for_bounds", self._spared_s["for_plans"])

    @cached_property
    def worth_rises(self) -> bool:
        """Whether any start is worth more than the one before it."""
        return bool((self._base_spans["rises_until"] > self._base_spans["opens"]).any())

    @property
    def has_negative_worth(self) -> bool:
        return bool((self.weight < 0).any() or (self._start_worths < 0).any())

    def with_allocation(self, allocation: ContactAllocation) -> Tables:
        """`for_plans` under another allocation of the contacts than the usual one."""
        contacts = self.instance.sharing.contacts(allocation)
        satellites = self.for_plans.satellites.copy()
        stores, flows = store_arrays(self.instance.stores(True, contacts), satellites)
        credits = self.past.credits(contacts)
        return self.for_plans.with_fields(stores=stores, flows=flows, credits=credits)

    def raise_pending(self) -> None:
        """Raise, once, what the user's setup model raised while this thread ran a kernel."""
        for callback in self._callbacks:
            callback.raise_pending()

    @contextmanager
    def stop_tabulating_when(self, halt: Callable[[], bool]) -> Iterator[None]:
        """In this context, a user's setup model is no longer tabulated once `halt` is true."""
        _ = self.for_bounds  # these tables may have a callback of their own
        for callback in self._callbacks:
            callback.halt = halt
        try:
            yield
        finally:
            for callback in self._callbacks:
                callback.halt = never

    def observations(self, starts: np.ndarray) -> list[Observation]:
        return self.spans.observations(starts)

    def plan_of(self, observations: Sequence[Observation]) -> np.ndarray:
        return self.spans.plan_of(observations)

    def waits_s(self, starts: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """For these spans of a plan, the time from the request's release to the image's end."""
        end_s = self.spans.grid.seconds(starts[spans]) + self.spans.exact.duration_s[spans]
        return end_s - self.instance.release_s[self.request[spans]]

    def worths(self, starts: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """What these spans earn in a plan. Give all the used spans of a Coverage, or none."""
        worths = self.worths_at(spans, starts[spans])
        if not self.has_curves:
            return worths
        bonuses = self.links.bonuses(spans, self.plain.worths_at(spans, starts[spans]))
        return worths + self.for_plans.bonus_price * bonuses

    def worths_at(self, spans: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """What each `spans[k]` is worth by itself at `starts[k]`."""
        if not len(self._start_worths):
            return self.weight[spans]
        rows = self._base_spans[spans]
        is_constant = rows["worth_at"] == NONE
        entries = np.where(is_constant, 0, rows["worth_at"] + starts - rows["opens"])
        return np.where(is_constant, rows["weight"], self._start_worths[entries])

    def _build(self, kind: _Kind) -> Tables:
        instance, count = self.instance, len(self.spans)
        for_plans = kind != "for_bounds"
        margin_deg = instance.margin_deg if kind == "for_plans" else 0.0
        spans = self._base_spans.copy()
        ticks = self.spans.margin_ticks if margin_deg else self.spans.exact_ticks
        spans["first"][:count], spans["last"][:count] = ticks.first, ticks.last
        satellites = _base_satellites(instance)
        self.past.write_into(spans, satellites)
        setups = SetupTables(instance, spans, satellites, self._poses, for_plans, margin_deg)
        self._callbacks.append(setups.callback)
        self._spared_s[kind] = setups.spared_s
        stores, flows = store_arrays(instance.stores(for_plans), satellites)
        per_request = np.bincount(self.spans.exact.request, minlength=len(instance.ids))
        return Tables(
            spans=spans,
            span_count=count,
            satellites=satellites,
            step_s=float(instance.step_s),
            horizon_s=instance.duration_s,
            worths=self._start_worths,
            by_request=self.spans.by_request,
            request_begin=np.r_[0, np.cumsum(per_request)],
            matrix_s=setups.matrix_s,
            poses=self._pose_rows,
            turnable=setups.turnable,
            curves_s=setups.curves_s,
            callback=setups.callback.address,
            answer_keys=setups.callback.keys,
            answers=setups.callback.answers,
            budget_rows=self.accounts.rows,
            budget_uses=self.accounts.uses,
            caps=self.accounts.plan_caps,
            stores=stores,
            flows=flows,
            now_s=float(self.past.now_s),
            least_plan=self.past.least_plan,
            duties=int(np.count_nonzero(self.past.duty)),
            credits=self.past.credits(instance.sharing.contacts(instance.sharing.usual)),
            links=self.links.rows,
            members=self.links.members,
            corners=self.links.corners,
            plain_spans=self._base_spans,
            plain_worths=self._start_worths,
            bonus_price=np.ones(1),
        )


def _base_spans(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """The spans' fields that all tables share, and the worth of each start where that varies."""
    exact, ticks = instance.spans.exact, instance.spans.exact_ticks
    satellites = len(instance.satellites)
    spans = np.zeros(len(instance.spans) + 2 * satellites, SPAN)
    real, heads_and_tails = np.split(spans, [len(instance.spans)])
    real["opens"] = real["peak"] = real["rises_until"] = ticks.first
    real["duration"], real["weight"] = ticks.duration, exact.weight
    real["request"], real["satellite"] = exact.request, exact.satellite
    heads_and_tails["request"] = NONE
    heads_and_tails["satellite"] = np.repeat(np.arange(satellites), 2)
    tails = heads_and_tails[1::2]
    tails["first"] = tails["last"] = FAR
    spans["worth_at"] = NONE
    return spans, tabulate_worth(instance, real) if instance.has_worth else np.zeros(0)


def _base_satellites(instance: Instance) -> np.ndarray:
    satellites = np.zeros(len(instance.satellites), SATELLITE)
    satellites["begin"], satellites["end"] = instance.spans.begin[:-1], instance.spans.begin[1:]
    satellites["head"] = len(instance.spans) + 2 * np.arange(len(satellites))
    satellites["has_contacts"][instance.sharing.satellite] = True
    return satellites


def problem_data(instance: Instance) -> ProblemData:
    if "tables" not in instance.memo:
        with _BUILD_LOCK:
            if "tables" not in instance.memo:  # another thread may have built them meanwhile
                instance.memo["tables"] = ProblemData(instance)
    return instance.memo["tables"]
