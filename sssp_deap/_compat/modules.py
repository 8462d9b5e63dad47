"""Where the modules of earlier releases went. Pickles name them, so they can still be imported."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_SINGLE = "corridor feasibility generator links passes problem result tables"
_SEARCH = "algorithms compiled evaluation improving laws moves sampling"
_BASELINES = "alns ga greedy sa tabu tcdga"
_REPORTS = "across conclusions reporting samples statistics"
_SWEEPS = "design running sweeping"
_RULES = "budget downlink instance sharing spans stores window worth"
_ORBITS = "generator opportunities orbital"
_PLANS = "choosing_contacts objectives plan plan_text retiming"
_NEW_HOMES = {
    **{f"fleet.{name}": f"fleet.rules.{name}" for name in _RULES.split()},
    **{f"fleet.{name}": f"fleet.orbits.{name}" for name in _ORBITS.split()},
    **{f"fleet.{name}": f"fleet.plans.{name}" for name in _PLANS.split()},
    **{f"model.{name}": f"single.{name}" for name in _SINGLE.split()},
    **{f"evolution.{name}": f"single.search.{name}" for name in _SEARCH.split()},
    **{f"exact.{name}": f"single.exact.{name}" for name in ("front", "optimum", "paths")},
    "model.checker": "single.checker model.verdict",
    "evolution.operators": "single.search.operators evolution.selection",
    "search.single": "single.search.solve",
    "search.results": "single.search.results",
    "search.planning": "api.planning fleet.search.results",
    "search.fronts": "api.fronts api.front_results",
    "search.primitives": "api.primitives",
    "fleet.model": "fleet.orbits.orbital fleet.rules.window",
    "fleet.operators": "toolbox.stored",
    "fleet.search.kit.operators": "toolbox.stored",
    "fleet.search.kit.orderings": "toolbox.stored",
    "fleet.search.kit.scoring": "toolbox.scoring",
    "fleet.search.kit.draft": "fleet.plans.draft",
    "fleet.search.kit": "",
    **{f"fleet.baselines.{name}": f"algorithms.{name}" for name in _BASELINES.split()},
    "fleet.baselines": "algorithms",
    **{f"study.{name}": f"study.reports.{name}" for name in _REPORTS.split()},
    **{f"study.{name}": f"study.sweeps.{name}" for name in _SWEEPS.split()},
    "fleet.tables": "_moved",
    "fleet.layout": "_moved",
    "exact": "",
    "search": "",
}


class FleetTables:
    """Stands in for the tables that a pickled Fleet had cached. The Fleet drops it."""

    def __new__(cls, *_: Any) -> "FleetTables":
        return super().__new__(cls)


Arrays = FleetTables


class _Forwarder:
    """An import hook that is asked last, so it sees only modules that no longer exist."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != __package__ or old not in _NEW_HOMES:
            return None
        is_package = any(other.startswith(f"{old}.") for other in _NEW_HOMES)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in _NEW_HOMES[module.__name__.partition(".")[2]].split():
            names = vars(importlib.import_module(f".{home}", __package__))
            vars(module).update({k: v for k, v in names.items() if not k.startswith("__")})


def install() -> None:
    sys.meta_path.append(_Forwarder())
