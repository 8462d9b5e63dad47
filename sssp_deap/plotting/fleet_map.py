"""The map of a plan."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..fleet.problems.fleet import Fleet
from ..fleet.rules.downlink import Station
from ..plans.by_target import reasons_by_target
from ..plans.plan import Plan
from .scenes import draw_areas
from .style import GREY, axes, colour, label, legend_beside, plan_title, styled
from .world import WorldMap

_MOST_SATELLITES, _MOST_TRACKS = 10, 30


@styled
def plot_fleet_map(plan: Plan, ax: Any = None) -> Any:
    """Requests by what became of them. A small fleet has a colour and tracks for each satellite."""
    if not isinstance(fleet := plan.fleet, Fleet):
        raise InputError(f"{fleet.name} has given windows and no places, so there is no map")
    ax = axes(ax, (9, 5))
    lat, lon = np.array([(target.lat, target.lon) for target in fleet.requests]).T
    ground = np.array([(one.lat, one.lon) for one in fleet.stations]).reshape(-1, 2).T
    world = WorldMap(ax, np.r_[lat, ground[0]], np.r_[lon, ground[1]], _margin_deg(fleet))
    few = len(fleet.spacecraft) <= _MOST_SATELLITES
    size = 30 if len(lat) < 300 else 8 if len(lat) < 5000 else 2
    legend = [
        (ax.scatter(world.x(lon[rows]), lat[rows], s=size, zorder=3, **style), name)
        for name, rows, style in _groups(plan, few)
    ]
    numbers = {name: s * few for s, name in enumerate(fleet.satellites)}
    colours = {one.id: colour(numbers[one.satellite]) for one in plan.observations}
    legend += draw_areas(world, fleet, colours)
    if fleet.stations:
        legend.append((_draw_stations(ax, world, fleet.stations), "station"))
    for own in plan.passes if few and len(plan.passes) <= _MOST_TRACKS else ():
        s = fleet.satellites.index(own[0].satellite)
        track = fleet.orbits[s].subpoint(np.linspace(own[0].start_s - 60, own[-1].end_s + 60, 100))
        world.line(*track, color=colour(s), linewidth=0.8)
    legend_beside(ax, *zip(*legend, strict=True))
    ax.set_title(plan_title(plan))
    return ax


def _margin_deg(fleet: Fleet) -> float:
    """Scenes are small, so their map is framed closely."""
    has_areas = any(target.area for target in fleet.targets)
    return min(6, fleet.scene_km / 30) if has_areas else 6


def _groups(plan: Plan, by_satellite: bool) -> Iterator[tuple[str, list[int], dict[str, Any]]]:
    """A name, requests and a style, for each thing that can become of a target that is a point."""
    fleet = plan.fleet
    points = {target.id: target.id for target in fleet.targets if not target.area}
    points |= {
        name: own[0].request.id for name, own in fleet.parts.of_target.items() if name in points
    }
    served: dict[str, dict[str, None]] = {
        name: {} for name in (fleet.satellites if by_satellite else ["served"])
    }
    for one in plan.observations:
        if (target := fleet.parts.target_of(one.id)) in points:
            served[one.satellite if by_satellite else "served"][target] = None
    groups = [
        (name, list(ids), {"color": colour(n), "linewidths": 0})
        for n, (name, ids) in enumerate(served.items())
    ]
    reasons = {n: why for n, why in reasons_by_target(fleet, plan.unserved).items() if n in points}
    unseen = [name for name, why in reasons.items() if why == "never visible"]
    left_out = [name for name, why in reasons.items() if why != "never visible"]
    groups.append(("left out", left_out, {"color": "black", "marker": "x", "linewidths": 0.7}))
    hollow = {"edgecolors": GREY, "facecolors": "none", "linewidths": 0.6}
    for name, ids, style in (*groups, ("never visible", unseen, hollow)):
        yield f"{label(name)} ({len(ids):,})", [fleet.index[points[one]] for one in ids], style


def _draw_stations(ax: Any, world: WorldMap, stations: Sequence[Station]) -> Any:
    x, y = world.x(np.array([one.lon for one in stations])), [one.lat for one in stations]
    for station, *at in list(zip(stations, x, y, strict=True))[:_MOST_TRACKS]:
        ax.annotate(label(station.id), at, (6, -3), textcoords="offset points", fontsize=8)
    return ax.scatter(x, y, marker="^", color="white", edgecolors="black", s=70, zorder=4)
