"""A function for each figure. Each takes an optional Matplotlib `ax` and returns its Axes."""
# ruff: noqa: E402

from ..errors import require

require("matplotlib", "plot")  # This names the missing extra, before a module fails to import.

from .fleet_map import plot_fleet_map
from .front import plot_front
from .overview import plot_overview
from .pass_figures import plot_convergence, plot_densities, plot_ground_track, plot_timeline
from .plan_figures import plot_battery, plot_fleet_timeline, plot_memory, plot_pass

__all__ = [
    "plot_battery",
    "plot_convergence",
    "plot_densities",
    "plot_fleet_map",
    "plot_fleet_timeline",
    "plot_front",
    "plot_ground_track",
    "plot_memory",
    "plot_overview",
    "plot_pass",
    "plot_timeline",
]
