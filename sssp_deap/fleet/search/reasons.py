"""Why a plan leaves a request unserved."""

from collections.abc import Sequence

from ..instance import Instance
from ..tabulating.tables import tabulated
from ..window import Observation
from .workbench import Workbench


def why_unserved(instance: Instance, observations: Sequence[Observation]) -> dict[str, str]:
    tables = tabulated(instance)
    bench, served = Workbench(tables), {one.id for one in observations}
    bench.load(tables.plan_of(observations))
    reasons = {}
    for request, name in enumerate(instance.ids):
        if name in served:
            continue
        if not instance.spans.visible[request]:
            reasons[name] = "never visible"
        else:
            reasons[name] = "not chosen" if bench.could_insert(request) else "crowded out"
    return reasons
