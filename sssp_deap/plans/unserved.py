"""Why a plan leaves a request unserved."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..engine.editor import PlanEditor
from ..engine.tables.problem_data import problem_data
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import contacts_of
from ..fleet.rules.window import Observation

#: Users know some resources by other names than the tables do.
_PRINTED_NAMES = {"thermal": "heat"}
_TIME, _SPACING = "time", "spacing"


class Reason(NamedTuple):
    """For a request that is crowded out, `cause` is "time" or the resources that are short."""

    reason: str
    cause: str | None = None


def why_unserved(instance: Instance, observations: Sequence[Observation]) -> dict[str, Reason]:
    """The reason for each request that the plan leaves out, found by trying to insert it."""
    tables = problem_data(instance)
    editor = PlanEditor(tables)
    editor.set_allocation(instance.sharing.allocation_of(contacts_of(observations) or ()))
    editor.load(tables.plan_of(observations))
    relaxations = _relaxations(editor)
    served = {observation.id for observation in observations}
    has_partners = tables.links.have_partners(np.ones(len(tables.spans), bool))
    can_be_served = set(tables.request[has_partners].tolist())
    windows = instance.arrays
    had_a_start = set(windows.request[windows.first_s <= windows.last_s].tolist())
    reasons = {}
    for request, name in enumerate(instance.ids):
        if name in served:
            continue
        if request not in can_be_served:
            is_closed = request in had_a_start and not instance.spans.visible[request]
            reasons[name] = Reason("no window left" if is_closed else "never visible")
        elif editor.could_insert(request):
            reasons[name] = Reason("not chosen")
        else:
            reasons[name] = Reason("crowded out", _cause(relaxations, request))
    return reasons


def _cause(relaxations: dict[str, PlanEditor], request: int) -> str:
    """The resources that would each keep a request out alone; or all, if only together they do."""
    if not relaxations or not relaxations[_TIME].could_insert(request):
        return _TIME
    resources = [name for name in relaxations if name != _TIME]
    short = [name for name in resources if not relaxations[name].could_insert(request)]
    return " and ".join(_PRINTED_NAMES.get(name, name) for name in short or resources)


def _relaxations(editor: PlanEditor) -> dict[str, PlanEditor]:
    """The same plan under time alone, and under time and each one resource, if there are any."""
    store_names = [store.name for store in editor.tables.instance.stores(safe=True)]
    resources = list(dict.fromkeys([*editor.tables.accounts.names, *store_names]))
    if editor.t.links["least"].any():
        resources.append(_SPACING)
    if not resources:
        return {}
    return {name: _limited_only_by(name, editor, store_names) for name in [_TIME, *resources]}


def _limited_only_by(resource: str, editor: PlanEditor, store_names: list[str]) -> PlanEditor:
    """A copy of the editor in which every other store, budget and spacing is lifted."""
    stores = editor.t.stores.copy()
    is_lifted = np.array([name != resource for name in store_names], bool)
    for field in "imaging", "turning", "final":
        stores[field][is_lifted] = 0
    is_kept = np.array([name == resource for name in editor.tables.accounts.names], bool)
    caps = np.where(is_kept, editor.t.caps, np.inf)
    links = editor.t.links.copy()
    if resource != _SPACING:
        links["least"] = 0
    twin = editor.copy()
    twin.t = editor.t.with_fields(stores=stores, caps=caps, links=links)
    twin.state.levels_known[:] = False
    return twin
