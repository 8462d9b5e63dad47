"""A fixed past, as arrays."""

from functools import cached_property

import numpy as np

from ..checking.memory import MemoryCurve
from ..kernels.tables import FREE, NONE, OWED, PAST
from ..rules.instance import Instance
from ..rules.links import Together, of_kind
from ..rules.past import Past


class PastTables:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._past = instance, instance.past or Past(0)
        self.now_s, spans = self._past.now_s, instance.spans
        #: Of each request.
        self.duty = np.full(len(instance.ids), FREE)
        for link in self._past.begun(instance.links):
            self.duty[[instance.index[name] for name in link.ids]] = OWED
        self.duty[spans.loose.request[spans.past]] = PAST
        starts = spans.plan_of(self._past.least_plan) if instance.past else np.full(0, NONE)
        used = spans.in_order(starts)
        self.least_plan = np.c_[used, starts[used]]

    @cached_property
    def promised(self) -> np.ndarray:
        """As a plan, without the past."""
        starts = self._instance.spans.plan_of(self._past.promised)
        starts[self._instance.spans.past] = NONE
        return starts

    def write_into(self, spans: np.ndarray, crafts: np.ndarray) -> None:
        own = self._instance.spans
        spans["duty"][: len(own)] = self.duty[own.loose.request]
        crafts["last_past"] = crafts["head"]
        crafts["last_past"][own.loose.satellite[own.past]] = own.past  # the latest is written last

    def certain(self) -> np.ndarray:
        """The requests that a bound may take to be served in every plan.

        Where only deliveries count, a bound leaves out what stays on board, and its partners.
        """
        instance = self._instance
        if not instance.delivered_only:
            return np.flatnonzero(self.duty != FREE)
        paired = {name for link in of_kind(instance.links, Together) for name in link.ids}
        down = (name for s in range(len(instance.satellites)) for name in self._already_down(s))
        return np.array([instance.index[name] for name in down if name not in paired], int)

    def _already_down(self, satellite: int) -> list[str]:
        name, memory = self._instance.satellites[satellite], self._instance.memories[satellite]
        own = sorted((one for one in self._past.fixed if one.satellite == name), key=lambda o: o[2])
        if memory is None or not own:
            return [one.id for one in own]
        contacts = [one for one in self._past.fixed_contacts if one.satellite == name]
        start_s, end_s = np.array([one[2:] for one in own], float).T
        curve = MemoryCurve(memory, start_s, end_s, contacts, self._instance.duration_s)
        return [one.id for one, at_s in zip(own, curve.delivered_s, strict=True) if at_s >= 0]
