"""The fixed past of an instance that is replanned, as arrays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...fleet.checking.memory import MemoryCurve
from ...fleet.problems.instance import Instance
from ...fleet.rules.downlink import Contact
from ...fleet.rules.links import Together
from ...fleet.rules.past import Past
from ...fleet.rules.spans import NONE
from ..kernels.tables import ALONE, FREE, IF_WHOLE, NEVER, OWED, PAST
from .links import LinkTables


class PastTables:
    def __init__(self, instance: Instance, links: LinkTables) -> None:
        self._instance, self._links = instance, links
        self._past = instance.past or Past(0)
        self.now_s = self._past.now_s
        spans = instance.spans
        #: What the past asks of each request: FREE, OWED or PAST.
        self.duty = np.full(len(instance.ids), FREE)
        for link in self._past.owed(instance.links):
            self.duty[[instance.index[name] for name in link.ids]] = OWED
        self.duty[spans.exact.request[spans.past]] = PAST
        starts = spans.plan_of(self._past.least_plan) if instance.past else np.full(0, NONE)
        used = spans.in_order(starts)
        #: Rows of span and start, for the past and the observations that finish its Togethers.
        self.least_plan = np.c_[used, starts[used]]
        #: The rows of the Togethers that a plan need not finish.
        self.given_up = [
            row for row in links.rows_of(Together) if self._past.gives_up(links.links[row])
        ]

    @cached_property
    def promised(self) -> np.ndarray:
        """What the earlier plan still had to do, as a plan without the past."""
        starts = self._instance.spans.plan_of(self._past.promised)
        starts[self._instance.spans.past] = NONE
        return starts

    def write_into(self, spans: np.ndarray, satellites: np.ndarray) -> None:
        """Fill in the kernels' fields that are about the past."""
        own = self._instance.spans
        spans["duty"][: len(own)] = self.duty[own.exact.request]
        satellites["last_past"] = satellites["head"]
        # Spans are in order of time, so each satellite's latest is written last.
        satellites["last_past"][own.exact.satellite[own.past]] = own.past

    def undelivered(self, contacts: Sequence[Contact]) -> np.ndarray:
        """The spans of the past that do not count, as these contacts leave them on board."""
        instance, spans = self._instance, self._instance.spans
        if not instance.delivered_only:
            return np.zeros(0, np.int64)
        on_board = [np.zeros(0, np.int64)]
        for satellite, name in enumerate(instance.satellites):
            own = spans.past[spans.exact.satellite[spans.past] == satellite]
            if len(own) and (memory := instance.memories[satellite]):
                start_s = spans.exact.first_s[own]
                end_s = start_s + spans.exact.duration_s[own]
                sending = [contact for contact in contacts if contact.satellite == name]
                curve = MemoryCurve(memory, start_s, end_s, sending, instance.duration_s)
                on_board.append(own[np.isnan(curve.delivered_s)])
        return np.concatenate(on_board)

    def credits(self, contacts: Sequence[Contact]) -> np.ndarray:
        """For each request, when it counts under these contacts: ALONE, IF_WHOLE or NEVER."""
        links = self._links
        credits = np.full(len(self.duty), ALONE, np.int8)
        for row in self.given_up:
            credits[links.members_of(row)] = IF_WHOLE
        for request in self._instance.spans.exact.request[self.undelivered(contacts)].tolist():
            row = links.together[request]
            credits[request if row == NONE else links.members_of(row)] = NEVER
        return credits
