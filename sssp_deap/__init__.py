"""Imaging schedules for Earth-observing satellites, as DEAP primitives with exact optima.

The paper's algorithm is in `tcdga/`, and the operators for fleets are in `operators/`.

The public interface is the names listed here, the functions of `sssp_deap.plotting`, and
`sssp_deap.gym.DispatchEnv`.
"""

import importlib
from types import ModuleType

from ._compat import modules as _old_modules
from ._version import __version__
from .api.checking import check, make_result
from .api.pareto import pareto
from .api.plan import plan
from .api.saving import save
from .api.solve import solve
from .api.toolboxes import make_toolbox
from .bounds.guard import FalseBoundWarning
from .dispatch.episode import Episode
from .dispatch.rule import Rule
from .errors import InfeasibleError, InputError
from .fleet.objectives.custom import MeanOf, SumOf
from .fleet.problems.fleet import Fleet
from .fleet.problems.generator import generate_crowded, generate_fleet
from .fleet.problems.instance import Instance
from .fleet.rules.budget import Budget
from .fleet.rules.downlink import Contact, Memory, Station, WithContacts
from .fleet.rules.links import Apart, Coverage, Together
from .fleet.rules.narrowing import Blackout
from .fleet.rules.past import Past
from .fleet.rules.spacecraft import Battery, Spacecraft
from .fleet.rules.window import Observation, Window, WindowArrays
from .fleet.rules.worth import Lateness, OffNadirWorth
from .geometry.constellations import keplerian, walker
from .geometry.elements import Elements
from .geometry.mask import mask_outline, mask_radius_km
from .geometry.orbits import CircularOrbit, Sgp4Orbit
from .geometry.pointing import Pointing
from .io.formats.orbits import read_orbit, read_orbits
from .io.formats.stations import read_stations
from .io.formats.targets import read_targets
from .io.loading import load
from .io.schedule import Schedule, read_schedule
from .io.suite import Known
from .model.front import Front
from .model.objectives import PENALTY
from .model.satellite import Satellite, Thermal
from .model.setups import AngleSetup, ConstantSetup, MatrixSetup, RollPitchSetup, SlewSetup
from .model.target import Target
from .model.verdict import Verdict, Violation
from .operators.crossover import cx_instant, cx_optimal
from .operators.initialization import init_cauchy, init_front, init_greedy, init_order
from .operators.local_search import improve_order, improve_plan, repair_plan
from .operators.mutation import mut_cauchy, mut_replan, mut_ruin
from .operators.selection import plan_distance, sel_diverse
from .plans.by_target import Service
from .plans.draft import Draft, Insertion, Visits
from .plans.plan import Plan
from .runs.stopping import Progress
from .single.generator import generate
from .single.passes import Windows, find_windows
from .single.problem import Problem
from .single.result import Result
from .study.folder import Study
from .study.report.reporting import report
from .study.sweeps.running import run
from .study.sweeps.sweeping import sweep
from .tcdga.crossover import cx_feasible, cx_single_point
from .tcdga.distributions import cauchy_cdf, cauchy_draw, cauchy_pdf
from .tcdga.evaluation import evaluate
from .tcdga.individual import Individual, clone
from .tcdga.initialization import init_individual, init_population
from .tcdga.local_search import local_search
from .tcdga.mutation import mut_shift, mut_window
from .tcdga.repair import repair
from .tcdga.selection import sel_distinct, sel_nsga2, sel_truncation

_old_modules.install()

__all__ = [
    "AngleSetup",
    "Apart",
    "Battery",
    "Blackout",
    "Budget",
    "CircularOrbit",
    "ConstantSetup",
    "Contact",
    "Coverage",
    "Draft",
    "Elements",
    "Episode",
    "FalseBoundWarning",
    "Fleet",
    "Front",
    "Individual",
    "InfeasibleError",
    "InputError",
    "Insertion",
    "Instance",
    "Known",
    "Lateness",
    "MatrixSetup",
    "MeanOf",
    "Memory",
    "Observation",
    "OffNadirWorth",
    "PENALTY",
    "Past",
    "Plan",
    "Pointing",
    "Problem",
    "Progress",
    "Result",
    "RollPitchSetup",
    "Rule",
    "Satellite",
    "Schedule",
    "Service",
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
    "Violation",
    "Visits",
    "Window",
    "WindowArrays",
    "Windows",
    "WithContacts",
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


def __getattr__(name: str) -> ModuleType:
    """`sssp_deap.plotting` loads Matplotlib, so it waits until it is asked for."""
    if name == "plotting":
        return importlib.import_module(".plotting", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
