"""Imaging schedules for Earth-observing satellites, as DEAP primitives with exact optima.

The public interface is the names listed here, the functions of `sssp_deap.plotting`, and
`sssp_deap.gym.DispatchEnv`.
"""

import importlib
from typing import Any

from . import _moved
from ._version import __version__
from .api.fronts import pareto
from .api.planning import plan
from .api.primitives import check, make_result, make_toolbox
from .dispatch.episode import Episode
from .dispatch.rule import Rule
from .errors import InfeasibleError, InputError
from .evolution.individual import Individual, clone
from .evolution.selection import sel_distinct, sel_nsga2, sel_truncation
from .evolution.stopping import Progress
from .fleet.orbits.generator import generate_crowded, generate_fleet
from .fleet.orbits.orbital import Battery, Fleet, Spacecraft
from .fleet.plans.draft import Draft
from .fleet.plans.own_objectives import MeanOf, SumOf
from .fleet.plans.plan import Plan
from .fleet.rules.budget import Budget
from .fleet.rules.downlink import Contact, Memory, Station
from .fleet.rules.instance import Instance
from .fleet.rules.links import Apart, Coverage, Together
from .fleet.rules.window import Observation, Window
from .fleet.rules.worth import Lateness, OffNadirWorth
from .geometry.constellations import keplerian, walker
from .geometry.mask import mask_outline, mask_radius_km
from .geometry.orbits import CircularOrbit, Sgp4Orbit
from .geometry.pointing import Pointing
from .io.loading import load
from .io.orbits import read_orbit, read_orbits
from .io.output import save
from .io.schedule import read_schedule
from .io.stations import read_stations
from .io.targets import read_targets
from .model.front import Front
from .model.objectives import PENALTY
from .model.satellite import Satellite, Thermal
from .model.setups import AngleSetup, ConstantSetup, MatrixSetup, RollPitchSetup, SlewSetup
from .model.target import Target
from .model.verdict import Verdict
from .single.generator import generate
from .single.passes import find_windows
from .single.problem import Problem
from .single.result import Result
from .single.search.evaluation import evaluate
from .single.search.improving import cx_feasible, local_search, mut_shift, repair
from .single.search.laws import cauchy_cdf, cauchy_draw, cauchy_pdf
from .single.search.operators import cx_single_point, mut_window
from .single.search.sampling import init_individual, init_population
from .single.search.solve import solve
from .study.folder import Study
from .study.reports.reporting import report
from .study.sweeps.running import run
from .study.sweeps.sweeping import sweep
from .toolbox.diversity import plan_distance, sel_diverse
from .toolbox.improving import improve_plan, repair_plan
from .toolbox.operators import cx_optimal, init_front, init_greedy, mut_replan, mut_ruin
from .toolbox.order_search import improve_order, init_order
from .toolbox.paper import cx_instant, init_cauchy, mut_cauchy

_moved.install()

__all__ = [
    "AngleSetup",
    "Apart",
    "Battery",
    "Budget",
    "CircularOrbit",
    "ConstantSetup",
    "Contact",
    "Coverage",
    "Draft",
    "Episode",
    "Fleet",
    "Front",
    "Individual",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Lateness",
    "MatrixSetup",
    "MeanOf",
    "Memory",
    "Observation",
    "OffNadirWorth",
    "PENALTY",
    "Plan",
    "Pointing",
    "Problem",
    "Progress",
    "Result",
    "RollPitchSetup",
    "Rule",
    "Satellite",
    "Sgp4Orbit",
    "SlewSetup",
    "Spacecraft",
    "Station",
    "Study",
    "SumOf",
    "Target",
    "Thermal",
    "Together",
    "Verdict",
    "Window",
    "__version__",
    "cauchy_cdf",
    "cauchy_draw",
    "cauchy_pdf",
    "check",
    "clone",
    "cx_feasible",
    "cx_instant",
    "cx_optimal",
    "cx_single_point",
    "evaluate",
    "find_windows",
    "generate",
    "generate_crowded",
    "generate_fleet",
    "improve_order",
    "improve_plan",
    "init_cauchy",
    "init_front",
    "init_greedy",
    "init_individual",
    "init_order",
    "init_population",
    "keplerian",
    "load",
    "local_search",
    "make_result",
    "make_toolbox",
    "mask_outline",
    "mask_radius_km",
    "mut_cauchy",
    "mut_replan",
    "mut_ruin",
    "mut_shift",
    "mut_window",
    "pareto",
    "plan",
    "plan_distance",
    "read_orbit",
    "read_orbits",
    "read_schedule",
    "read_stations",
    "read_targets",
    "repair",
    "repair_plan",
    "report",
    "run",
    "save",
    "sel_distinct",
    "sel_diverse",
    "sel_nsga2",
    "sel_truncation",
    "solve",
    "sweep",
    "walker",
]


def __getattr__(name: str) -> Any:
    """`sssp_deap.plotting` loads Matplotlib, so it waits until it is asked for."""
    if name == "plotting":
        return importlib.import_module(".plotting", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
