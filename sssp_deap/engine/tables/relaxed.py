"""The data for a bound, on instances where a plan can hold observations that earn nothing.

An image earns nothing if it is not delivered and only deliveries count, or if another of its
Together earns nothing or is missing. The bound's models have no such images. The bound is true all
the same if each plan, less those images, is still a solution of the model:

- Images go down in the order taken. So those that stay on board are their satellite's last, and
  can always be left out. The model must not require them, as it requires the rest of a fixed past.
- Their partners may lie between other observations, which could need them as a detour. Then the
  model drops that Together, and its requests each earn their worth or 0, whichever is more.
"""

import numpy as np

from ...fleet.rules.spans import NONE
from ..blocks import turns_use_a_store
from ..kernels.tables import FREE, PAST, Tables
from .links import LinkTables
from .problem_data import ProblemData


def relaxed(tables: ProblemData) -> ProblemData:
    """The data that a bound should read, which is usually `tables` itself."""
    memo = tables.instance.memo
    if "relaxed tables" not in memo:
        risks = _Risks(tables)
        differs = risks.dropped or risks.is_certain.sum() < len(tables.certain)
        memo["relaxed tables"] = _RelaxedData(tables, risks) if differs else tables
    return memo["relaxed tables"]


class _Risks:
    """Finds the observations that may earn nothing, and what the model must relax for them."""

    def __init__(self, tables: ProblemData) -> None:
        self._tables = tables
        links, past = tables.links, tables.instance.past
        #: The spans of the past that wait for a contact.
        self.waiting = tables.past.undelivered(past.fixed_contacts if past else ())
        #: For each span, whether it counts in some plan.
        self.can_count = self._can_count()
        at_risk = self._togethers_at_risk()
        #: The rows of the Togethers that the model drops.
        self.dropped = [row for row in at_risk if not self._is_kept(links.spans_of(row))]
        #: For each request, whether the model requires it to be served.
        self.is_certain = tables.past.duty != FREE
        self.is_certain[tables.request[self.waiting]] = False
        for row in at_risk:
            members = links.members_of(row)
            stays = (tables.past.duty[members] == PAST) & (row in self.dropped)
            self.is_certain[members] &= stays

    def _can_count(self) -> np.ndarray:
        """No span counts after an image that stays on board even if it gets every contact."""
        tables = self._tables
        can_count = np.ones(len(tables.spans), bool)
        for span in tables.past.undelivered(tables.instance.sharing.windows).tolist():
            can_count[span : tables.spans.begin[tables.spans.exact.satellite[span] + 1]] = False
        return tables.links.have_partners(can_count)

    def _togethers_at_risk(self) -> list[int]:
        tables, instance = self._tables, self._tables.instance
        must_send = np.array([bool(one) for one in instance.memories]) & instance.delivered_only
        may_stay = must_send[tables.spans.exact.satellite]
        may_stay[np.setdiff1d(tables.spans.past, self.waiting)] = False
        rows = {*tables.links.together[tables.request[may_stay]].tolist(), *tables.past.given_up}
        return sorted(rows - {NONE})

    def _is_kept(self, spans: np.ndarray) -> bool:
        """Whether the model keeps the Together with these spans, since none can be a needed detour.

        One that has begun and can no longer count is dropped, so that its past can be required.
        """
        tables, t = self._tables, self._tables.for_bounds
        if np.isin(spans, tables.spans.past).any() and not self.can_count[spans].any():
            return False
        satellites = t.satellites[tables.spans.exact.satellite[spans]]
        helps_first_turn = satellites["turns_first"] & (tables.opens[spans] < satellites["reach"])
        pays_for_turns = turns_use_a_store(t)[tables.spans.exact.satellite[spans]]
        saves_energy = pays_for_turns & (satellites["reach"] > satellites["least"])
        return not (np.isinf(tables.spared_s[spans]) | helps_first_turn | saves_energy).any()


class _RelaxedData(ProblemData):
    """A copy of the data with its own links, worths and certain requests. All else is shared."""

    def __init__(self, plain: ProblemData, risks: _Risks) -> None:
        for_bounds = plain.for_bounds  # it is built here, before the attributes are copied
        vars(self).update(vars(plain), plain=self)
        dropped = {plain.links.links[row] for row in risks.dropped}
        kept = [link for link in plain.instance.links if link not in dropped]
        self.links = LinkTables(plain.instance, kept)
        self.certain = np.flatnonzero(risks.is_certain)
        is_paired = self.links.together[self.request[risks.waiting]] != NONE
        self.waiting = risks.waiting[~is_paired]

        # A span of a dropped Together earns at least 0, and one that cannot count earns just 0.
        is_freed = np.isin(plain.links.together[self.request], risks.dropped)
        least = np.where(is_freed | ~risks.can_count, 0, -np.inf)
        most = np.where(risks.can_count, np.inf, 0)
        self.weight = plain.weight.clip(least, most)
        varies = plain.for_plans.spans["worth_at"][: len(self.spans)] != NONE
        span_of_entry = np.repeat(np.flatnonzero(varies), np.diff(self.start_begin)[varies])
        self._start_worths = plain.for_plans.worths.clip(least[span_of_entry], most[span_of_entry])
        self.request_worths = self.most_by_request(self.weight)

        self._base_spans = self._rewrite_spans(plain.for_plans.plain_spans)
        self.for_plans = self._with_own_fields(plain.for_plans)
        self.for_bounds = self._with_own_fields(for_bounds)

    def _rewrite_spans(self, spans: np.ndarray) -> np.ndarray:
        spans = spans.copy()
        spans["weight"][: len(self.spans)] = self.weight
        self.links.write_into(spans)
        return spans

    def _with_own_fields(self, t: Tables) -> Tables:
        return t.with_fields(
            spans=self._rewrite_spans(t.spans),
            worths=self._start_worths,
            plain_spans=self._base_spans,
            plain_worths=self._start_worths,
            links=self.links.rows,
            members=self.links.members,
            corners=self.links.corners,
        )
