"""The map of a plan."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..fleet.orbital import Fleet
from ..fleet.plan import Plan
from .style import GREY, axes, colour, label, plan_title, styled
from .world import WorldMap

_MOST_SATELLITES, _MOST_TRACKS = 10, 30


@styled
def plot_fleet_map(plan: Plan, ax: Any = None) -> Any:
    """Requests by what became of them. A small fleet has a colour and tracks for each satellite."""
    if not isinstance(fleet := plan.fleet, Fleet):
        raise InputError(f"{fleet.name} has given windows and no places, so there is no map")
    ax = axes(ax, (9, 5))
    lat, lon = np.array([(target.lat, target.lon) for target in fleet.targets]).T
    ground = np.array([(one.lat, one.lon) for one in fleet.stations]).reshape(-1, 2).T
    world = WorldMap(ax, np.r_[lat, ground[0]], np.r_[lon, ground[1]], 6)
    few = len(fleet.spacecraft) <= _MOST_SATELLITES
    numbers = {member.id: s for s, member in enumerate(fleet.spacecraft)}
    groups: dict[str, list[int]] = {name: [] for name in (numbers if few else ["served"])}
    for one in plan.observations:
        groups[one.satellite if few else "served"].append(fleet.index[one.id])
    styles = [{"color": colour(n), "linewidths": 0} for n in range(len(groups))]
    styles += [
        {"color": "black", "marker": "x", "linewidths": 0.7},
        {"edgecolors": GREY, "facecolors": "none", "linewidths": 0.6},
    ]
    unserved = [
        (
            why,
            [
                fleet.index[name]
                for name, cause in plan.unserved.items()
                if (cause == "never visible") == unseen
            ],
        )
        for why, unseen in (("left out", False), ("never visible", True))
    ]
    size, dots, names = 30 if len(lat) < 300 else 8 if len(lat) < 5000 else 2, [], []
    for (name, rows), style in zip([*groups.items(), *unserved], styles, strict=True):
        dots.append(ax.scatter(world.x(lon[rows]), lat[rows], s=size, zorder=3, **style))
        names.append(f"{label(name)} ({len(rows):,})")
    if fleet.stations:
        style = {"marker": "^", "color": "white", "edgecolors": "black", "s": 70, "zorder": 4}
        dots.append(ax.scatter(world.x(ground[1]), ground[0], **style))
        names.append("station")
    for station in fleet.stations[:_MOST_TRACKS]:
        at = world.x(np.array(station.lon)), station.lat
        ax.annotate(
            label(station.id), at, (6, -3), textcoords="offset points", fontsize=8, zorder=4
        )
    for own in plan.passes if few and len(plan.passes) <= _MOST_TRACKS else ():
        s = numbers[own[0].satellite]
        track = fleet.orbits[s].subpoint(np.linspace(own[0].start_s - 60, own[-1].end_s + 60, 100))
        world.line(*track, color=colour(s), linewidth=0.8)
    ax.legend(dots, names, fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    ax.set_title(plan_title(plan))
    return ax
