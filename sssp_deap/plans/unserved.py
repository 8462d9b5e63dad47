"""Why a plan leaves a request unserved."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..engine.editor import PlanEditor
from ..engine.tables.problem_data import problem_data
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import contacts_of
from ..fleet.rules.window import Observation

_SPOKEN = {"thermal": "heat"}
_SPACING = "spacing"


class Reason(NamedTuple):
    """`cause` is what crowded it out: time, or the resources that did."""

    reason: str
    cause: str | None = None


def why_unserved(instance: Instance, observations: Sequence[Observation]) -> dict[str, Reason]:
    tables = problem_data(instance)
    editor, served = PlanEditor(tables), {one.id for one in observations}
    editor.set_allocation(instance.sharing.of_contacts(contacts_of(observations) or ()))
    editor.load(tables.plan_of(observations))
    partial = dict(_with_fewer_resources(editor))
    has_partners = tables.links.have_partners(np.ones(len(tables.spans), bool))
    is_visible = np.bincount(tables.request[has_partners], minlength=len(instance.ids)) > 0
    windows, reasons = instance.arrays, {}
    had_starts = np.bincount(windows.request, windows.first_s <= windows.last_s, len(instance.ids))
    for request, name in enumerate(instance.ids):
        if name in served:
            continue
        if not is_visible[request]:
            is_shut = had_starts[request] and not instance.spans.visible[request]
            reasons[name] = Reason("no window left" if is_shut else "never visible")
        elif editor.could_insert(request):
            reasons[name] = Reason("not chosen")
        else:
            reasons[name] = Reason("crowded out", _cause(partial, request))
    return reasons


def _cause(partial: dict[str, PlanEditor], request: int) -> str:
    """The resources that would each keep it out alone; or all, if only together they do."""
    if not partial or not partial["time"].could_insert(request):
        return "time"
    resources = [name for name in partial if name != "time"]
    short = [name for name in resources if not partial[name].could_insert(request)]
    return " and ".join(_SPOKEN.get(name, name) for name in short or resources)


def _with_fewer_resources(editor: PlanEditor) -> Iterator[tuple[str, PlanEditor]]:
    """The same plan under time alone, and under time and each one resource."""
    store_names = [store.name for store in editor.tables.instance.stores(safe=True)]
    names = list(dict.fromkeys([*editor.tables.accounts.names, *store_names]))
    names += [_SPACING] * bool(editor.t.links["least"].any())
    for name in ["time", *names] if names else ():
        yield name, _keeping(editor, name, store_names)


def _keeping(editor: PlanEditor, name: str, store_names: Collection[str]) -> PlanEditor:
    twin, stores = editor.copy(), editor.t.stores.copy()
    lifted = np.array([one != name for one in store_names], bool)
    for field in "imaging", "turning", "final":
        stores[field][lifted] = 0
    kept = np.array([one == name for one in editor.tables.accounts.names], bool)
    caps, links = np.where(kept, editor.t.caps, np.inf), editor.t.links.copy()
    links["least"] *= name == _SPACING
    twin.t = editor.t.with_fields(stores=stores, caps=caps, links=links)
    twin.state.levels_known[:] = False
    return twin
