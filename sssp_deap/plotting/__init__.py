"""A function for each figure. Each takes an optional Matplotlib `ax` and returns its Axes."""
# ruff: noqa: E402

from ..errors import require

require("matplotlib", "plot")  # This names the missing extra, before a module fails to import.

from .convergence import plot_convergence
from .densities import plot_densities
from .fleet_map import plot_fleet_map
from .fleet_timeline import plot_fleet_timeline
from .front import plot_front
from .ground_track import plot_ground_track
from .levels import plot_battery, plot_memory
from .overview import plot_overview
from .plan_pass import plot_pass
from .timeline import plot_timeline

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
