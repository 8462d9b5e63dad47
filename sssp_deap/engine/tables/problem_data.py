"""An instance's tables, made once and kept with it."""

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
from ..kernels.tables import BY_CALLBACK, FAR, SATELLITE, SPAN, Tables
from .links import LinkTables
from .past import PastTables
from .resources import accounts_of, store_arrays
from .setup_callback import SetupCallback
from .setups import Turning, poses_of
from .worth_scale import WorthScale
from .worths import tabulate_worth

_TABULATING = threading.RLock()


class ProblemData:
    """`for_plans` is what plans are built from. `for_bounds` has no margins, for the bound.

    A plan here is an array of starts in ticks, one for each span, with NONE for those not used.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.spans = instance, instance.spans
        self.accounts = accounts_of(instance)
        self._poses = poses_of(instance)
        rows = [poses.rows for poses in self._poses.values()]
        self._pose_rows = np.concatenate([np.zeros((0, 4)), *rows])
        ends = np.cumsum([len(one) for one in rows], dtype=int)
        for poses, own in zip(self._poses.values(), np.split(self._pose_rows, ends), strict=False):
            poses.rows = own  # so that they are held once
        self._common, self._worths = _common_spans(instance)
        self.links = LinkTables(instance, instance.links)
        self.links.write_into(self._common)
        self.past = PastTables(instance, self.links)
        #: For a bound: the requests that every plan serves, and the spans of the past that count
        #: only if a contact to come brings them down. See relaxed.py.
        self.certain, self.waiting = np.flatnonzero(self.past.duty), np.zeros(0, np.int64)
        self._oracles: list[SetupCallback] = []
        self._spared_s: dict[str, np.ndarray] = {}
        self.for_plans = self._tables("safe")
        #: Of each span.
        self.weight = self.for_plans.spans["weight"][: len(self.spans)].copy()
        self.request = self.spans.exact.request
        #: The most that each request can earn.
        self.request_worths = self._request_worths()
        #: For each span: what a second costs by which the turn before it is longer than the least.
        self.turn_price = np.zeros(len(self.spans))
        self.opens = self._common["opens"][: len(self.spans)].copy()
        #: If all starts are numbered, by span and then by time, where each span's begin.
        self.start_begin = np.r_[0, np.cumsum(self.spans.exact_ticks.counts)]
        of_starts = np.zeros(0) if self.has_curves else np.r_[self.weight, self._worths]
        self.scale = WorthScale(self.request_worths, of_starts)

    def _request_worths(self) -> np.ndarray:
        worths = np.zeros(len(self.instance.ids))
        np.maximum.at(worths, self.request, self.weight)
        return worths

    @property
    def plain(self) -> "ProblemData":
        """The tables that go by worth itself, and not by a blend of objectives."""
        return self

    @property
    def has_curves(self) -> bool:
        return len(self.links.corners) > 0

    @property
    def most_bonus(self) -> float:
        """The curves of coverages add no more than this to any plan."""
        rows, bonus = self.links.rows, self.links.corners["bonus"]
        begins = rows["curve_begin"][rows["curve_begin"] < rows["curve_end"]]
        return float(self.for_plans.bonus_price[0] * np.maximum.reduceat(bonus, begins).sum())

    @property
    def most_worth(self) -> float:
        """What a plan would earn if time and resources were no limit, or more."""
        return float(self.request_worths.sum()) + self.most_bonus

    @cached_property
    def for_bounds(self) -> Tables:
        has_margins = self.instance.margin_deg or self._poses
        return self._tables("loose") if has_margins else self.for_plans

    @cached_property
    def _exact(self) -> Tables:
        return self._tables("exact")

    def without_margin(self, t: Tables) -> Tables:
        """`t`, which is safe, with angles allowed up to the rules' own limits."""
        if not self.instance.margin_deg:
            return t
        return self._exact.with_fields(stores=t.stores, flows=t.flows, credits=t.credits)

    def within_margin(self, starts: np.ndarray) -> np.ndarray:
        """Starts at the very edge of a window, moved to the nearest that is safe."""
        spans = self.for_plans.spans[: len(starts)]
        return np.where(starts == NONE, NONE, starts.clip(spans["first"], spans["last"]))

    @cached_property
    def least_turn_s(self) -> np.ndarray:
        """For each span: no turn to it from another observation takes less time."""
        least_s = self.for_bounds.satellites["least_s"][self.spans.exact.satellite]
        return np.maximum(least_s - TOLERANCE_S, 0)

    @property
    def spared_s(self) -> np.ndarray:
        """For each span, the least turning that leaving it out saves; -inf if that may not fit."""
        _ = self.for_bounds
        return self._spared_s.get("loose", self._spared_s["safe"])

    @cached_property
    def worth_rises(self) -> bool:
        """Whether any start is worth more than the one before it."""
        return bool((self._common["rises_until"] > self._common["opens"]).any())

    @property
    def has_negative_worth(self) -> bool:
        return bool((self.weight < 0).any() or (self._worths < 0).any())

    @cached_property
    def has_setup_callback(self) -> bool:
        return bool((self.for_plans.satellites["kind"] == BY_CALLBACK).any())

    def with_allocation(self, allocation: ContactAllocation) -> Tables:
        """`for_plans`, which is under the usual share-out of the stations, under another."""
        contacts = self.instance.sharing.contacts(allocation)
        rows, flows = store_arrays(
            self.instance.stores(True, contacts), self.for_plans.satellites.copy()
        )
        return self.for_plans.with_fields(
            stores=rows, flows=flows, credits=self.past.credits(contacts)
        )

    def raise_pending(self) -> None:
        """Raise, once, what the user's setup model raised while this thread ran a kernel."""
        for callback in self._oracles:
            callback.raise_pending()

    @contextmanager
    def hurried_by(self, hurried: Callable[[], bool]) -> Iterator[None]:
        """Meanwhile, a user's setup model is tabulated no more once `hurried` is true."""
        _ = self.for_bounds
        for callback in self._oracles:
            callback.hurried = hurried
        try:
            yield
        finally:
            for callback in self._oracles:
                callback.hurried = bool

    def observations(self, starts: np.ndarray) -> list[Observation]:
        return self.spans.observations(starts)

    def plan_of(self, observations: Sequence[Observation]) -> np.ndarray:
        return self.spans.plan_of(observations)

    def waits_s(self, starts: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """From these spans' release to the end of their imaging."""
        end_s = self.spans.grid.seconds(starts[spans]) + self.spans.exact.duration_s[spans]
        return end_s - self.instance.release_s[self.request[spans]]

    def worths(self, starts: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """What these spans earn in a plan. Of a Coverage, they must be all that it has, or none."""
        worths = self.worths_at(spans, starts[spans])
        if not self.has_curves:
            return worths
        bonuses = self.links.bonuses(spans, self.plain.worths_at(spans, starts[spans]))
        return worths + self.for_plans.bonus_price * bonuses

    def worths_at(self, spans: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """What each of these spans is worth by itself, at the start beside it."""
        if not len(self._worths):
            return self.weight[spans]
        rows = self._common[spans]
        level = rows["worth_at"] == NONE
        entries = np.where(level, 0, rows["worth_at"] + starts - rows["opens"])
        return np.where(level, rows["weight"], self._worths[entries])

    def _tables(self, kind: Literal["safe", "exact", "loose"]) -> Tables:
        """Plans from "exact" tables are valid too, but keep no margin on angles."""
        instance, count = self.instance, len(self.spans)
        safe, margin_deg = kind != "loose", instance.margin_deg * (kind == "safe")
        spans = self._common.copy()
        ticks = self.spans.margin_ticks if margin_deg else self.spans.exact_ticks
        spans["first"][:count], spans["last"][:count] = ticks.first, ticks.last
        satellites = np.zeros(len(instance.satellites), SATELLITE)
        satellites["begin"], satellites["end"] = self.spans.begin[:-1], self.spans.begin[1:]
        satellites["head"] = count + 2 * np.arange(len(satellites))
        satellites["has_contacts"][instance.sharing.satellite] = True
        self.past.write_into(spans, satellites)
        turning = Turning(instance, spans, satellites, self._poses, safe, margin_deg)
        self._oracles.append(turning.callback)
        self._spared_s[kind] = turning.spared_s
        stores, flows = store_arrays(instance.stores(safe), satellites)
        per_request = np.bincount(self.spans.exact.request, minlength=len(instance.ids))
        return Tables(
            spans=spans,
            span_count=count,
            satellites=satellites,
            step_s=float(instance.step_s),
            horizon_s=instance.duration_s,
            worths=self._worths,
            by_request=self.spans.by_request,
            request_begin=np.r_[0, np.cumsum(per_request)],
            matrix_s=turning.matrix_s,
            poses=self._pose_rows,
            turnable=turning.turnable,
            curves_s=turning.curves_s,
            ask=turning.callback.address,
            answer_keys=turning.callback.keys,
            answers=turning.callback.answers,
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
            plain_spans=self._common,
            plain_worths=self._worths,
            bonus_price=np.ones(1),
        )


def _common_spans(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """The fields of the spans that have no margin, and the worth of the starts where it varies."""
    exact, ticks = instance.spans.exact, instance.spans.exact_ticks
    satellites = len(instance.satellites)
    spans = np.zeros(len(instance.spans) + 2 * satellites, SPAN)
    real, ends = np.split(spans, [len(instance.spans)])
    real["opens"] = real["peak"] = real["rises_until"] = ticks.first
    real["duration"], real["weight"] = ticks.duration, exact.weight
    real["request"], real["satellite"] = exact.request, exact.satellite
    ends["request"], ends["satellite"] = NONE, np.repeat(np.arange(satellites), 2)
    ends["first"][1::2] = ends["last"][1::2] = FAR
    spans["worth_at"] = NONE
    return spans, tabulate_worth(instance, real) if instance.has_worth else np.zeros(0)


def problem_data(instance: Instance) -> ProblemData:
    if "tables" in instance.memo:
        return instance.memo["tables"]
    with _TABULATING:
        if "tables" not in instance.memo:
            instance.memo["tables"] = ProblemData(instance)
    return instance.memo["tables"]
