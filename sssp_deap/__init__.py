"""Imaging schedules for Earth-observing satellites, as DEAP primitives with exact optima.

The public interface is the names listed here and the functions of `sssp_deap.plotting`.
"""

import importlib
from typing import Any

from ._version import __version__
from .errors import InfeasibleError, InputError
from .evolution.evaluation import PENALTY, evaluate
from .evolution.improving import cx_feasible, local_search, mut_shift, repair
from .evolution.individual import Individual, clone
from .evolution.laws import cauchy_cdf, cauchy_draw, cauchy_pdf
from .evolution.operators import cx_single_point, mut_window
from .evolution.sampling import init_individual, init_population
from .evolution.selection import sel_nsga2, sel_truncation
from .evolution.stopping import Progress
from .fleet.generator import generate_fleet
from .fleet.model import Battery, Fleet, Observation, Spacecraft
from .fleet.plan import Plan
from .geometry.mask import mask_outline, mask_radius_km
from .geometry.orbits import CircularOrbit, Sgp4Orbit
from .geometry.pointing import Pointing
from .io.orbits import read_orbit, read_orbits
from .io.output import save
from .io.scenario import load
from .io.schedule import read_schedule
from .io.targets import read_targets
from .model.checker import Verdict
from .model.front import Front
from .model.generator import generate
from .model.passes import find_windows
from .model.problem import Problem
from .model.result import Result
from .model.satellite import Satellite, Thermal
from .model.setups import ConstantSetup, RollPitchSetup, SlewSetup
from .model.target import Target
from .search.fronts import pareto
from .search.planning import plan
from .search.primitives import check, make_result, make_toolbox
from .search.single import solve
from .study.folder import Study
from .study.reporting import report
from .study.sweeping import sweep

__all__ = [
    "Battery",
    "CircularOrbit",
    "ConstantSetup",
    "Fleet",
    "Front",
    "Individual",
    "InfeasibleError",
    "InputError",
    "Observation",
    "PENALTY",
    "Plan",
    "Pointing",
    "Problem",
    "Progress",
    "Result",
    "RollPitchSetup",
    "Satellite",
    "Sgp4Orbit",
    "SlewSetup",
    "Spacecraft",
    "Study",
    "Target",
    "Thermal",
    "Verdict",
    "__version__",
    "cauchy_cdf",
    "cauchy_draw",
    "cauchy_pdf",
    "check",
    "clone",
    "cx_feasible",
    "cx_single_point",
    "evaluate",
    "find_windows",
    "generate",
    "generate_fleet",
    "init_individual",
    "init_population",
    "load",
    "local_search",
    "make_result",
    "make_toolbox",
    "mask_outline",
    "mask_radius_km",
    "mut_shift",
    "mut_window",
    "pareto",
    "plan",
    "read_orbit",
    "read_orbits",
    "read_schedule",
    "read_targets",
    "repair",
    "report",
    "save",
    "sel_nsga2",
    "sel_truncation",
    "solve",
    "sweep",
]


def __getattr__(name: str) -> Any:
    """`sssp_deap.plotting` loads Matplotlib, so it waits until it is asked for."""
    if name == "plotting":
        return importlib.import_module(".plotting", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
