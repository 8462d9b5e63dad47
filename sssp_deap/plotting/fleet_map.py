"""The map of a plan."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from ..errors import InputError
from ..fleet.problems.fleet import Fleet
from ..geometry.areas import polygons_of, shape_of_wkt
from ..geometry.scenes import Scene
from ..plans.by_target import reasons_by_target
from ..plans.plan import Plan
from .style import GREY, axes, colour, label, legend_beside, plan_title, styled
from .world import WorldMap

_MOST_COLOURS, _MOST_TRACKS, _MOST_NAMED_STATIONS = 10, 30, 30
#: Pairs of a number of requests, and the size of the markers on a map with fewer.
_MARKER_SIZES = (300, 30), (5000, 8), (np.inf, 2)
_Legend = list[tuple[Artist, str]]


@styled
def plot_fleet_map(plan: Plan, ax: Axes | None = None) -> Axes:
    """Requests by what became of them. A small fleet has a colour and tracks for each satellite."""
    if not isinstance(fleet := plan.fleet, Fleet):
        raise InputError(f"{fleet.name} has given windows and no places, so there is no map")
    ax = axes(ax, (9, 5))
    places = [(request.lat, request.lon) for request in fleet.requests]
    places += [(station.lat, station.lon) for station in fleet.stations]
    lat, lon = np.array(places).T
    has_areas = any(target.area for target in fleet.targets)  # Scenes need a close view.
    world = WorldMap(ax, lat, lon, margin_deg=min(6, fleet.scene_km / 30) if has_areas else 6)
    by_satellite = len(fleet.spacecraft) <= _MOST_COLOURS
    colours = {name: colour(n if by_satellite else 0) for n, name in enumerate(fleet.satellites)}
    legend = _draw_points(world, plan, fleet, by_satellite)
    served = {observation.id: colours[observation.satellite] for observation in plan.observations}
    legend += _draw_areas(world, fleet, served)
    if fleet.stations:
        legend.append((_draw_stations(world, fleet), "station"))
    if by_satellite and len(plan.passes) <= _MOST_TRACKS:
        for observations in plan.passes:
            first, last = observations[0], observations[-1]
            orbit = fleet.orbits[fleet.satellites.index(first.satellite)]
            track = orbit.subpoint(np.linspace(first.start_s - 60, last.end_s + 60, 100))
            world.line(*track, color=colours[first.satellite], linewidth=0.8)
    legend_beside(ax, legend)
    ax.set_title(plan_title(plan))
    return ax


def _draw_points(world: WorldMap, plan: Plan, fleet: Fleet, by_satellite: bool) -> _Legend:
    """Draw the targets that are not areas: those served, those left out and those never visible."""
    request_of = {target.id: target.id for target in fleet.targets if not target.area}
    for name, parts in fleet.parts.of_target.items():
        if name in request_of:
            request_of[name] = parts[0].request.id
    groups = fleet.satellites if by_satellite else ["served"]
    served: dict[str, list[str]] = {name: [] for name in groups}
    for observation in plan.observations:
        group = observation.satellite if by_satellite else "served"
        served[group].append(fleet.parts.target_of(observation.id))
    reasons = reasons_by_target(fleet, plan.unserved)
    unseen = [name for name, why in reasons.items() if why == "never visible"]
    left_out = [name for name, why in reasons.items() if why != "never visible"]
    size = next(size for limit, size in _MARKER_SIZES if len(fleet.requests) < limit)
    scatter = partial(world.ax.scatter, s=size, zorder=3)

    def draw(name: str, ids: list[str], mark: Callable[..., Artist]) -> tuple[Artist, str]:
        points = [request_of[target] for target in dict.fromkeys(ids) if target in request_of]
        places = [fleet.requests[fleet.index[request]] for request in points]
        dots = mark(world.x([at.lon for at in places]), [at.lat for at in places])
        return dots, f"{label(name)} ({len(places):,})"

    legend = [
        draw(name, ids, partial(scatter, color=colour(n), linewidths=0))
        for n, (name, ids) in enumerate(served.items())
    ]
    crosses = partial(scatter, color="black", marker="x", linewidths=0.7)
    rings = partial(scatter, edgecolors=GREY, facecolors="none", linewidths=0.6)
    return [*legend, draw("left out", left_out, crosses), draw("never visible", unseen, rings)]


def _draw_areas(world: WorldMap, fleet: Fleet, colours: Mapping[str, ColorType]) -> _Legend:
    """Draw the areas and their scenes. `colours` has an entry for each request that is served."""
    parts = {name: part for name, part in fleet.parts.by_id.items() if part.scene}
    faces: dict[tuple[str, Scene | None], ColorType] = {
        (part.target, part.scene): "none" for part in parts.values()
    }
    faces |= {(part.target, part.scene): colours[n] for n, part in parts.items() if n in colours}
    if not faces:
        return []
    squares = [_square(world, scene) for _, scene in faces if scene]
    world.ax.add_collection(
        PolyCollection(squares, facecolors=[*faces.values()], edgecolors=GREY, linewidths=0.4)
    )
    for area in filter(None, (target.area for target in fleet.targets)):
        for polygon in polygons_of(shape_of_wkt(area)):
            for ring in polygon.exterior, *polygon.interiors:
                lon, lat = np.array(ring.coords).T
                world.line(lat, lon, color="black", linewidth=0.6, zorder=2.5)
    left_out = list(faces.values()).count("none")
    taken = next((face for face in faces.values() if face != "none"), GREY)
    return [
        (Patch(facecolor=taken, edgecolor=GREY), f"scene taken ({len(faces) - left_out:,})"),
        (Patch(facecolor="none", edgecolor=GREY), f"scene not taken ({left_out:,})"),
    ]


def _square(world: WorldMap, scene: Scene) -> list[tuple[float, float]]:
    middle, half = float(world.x(scene.centre[1])), (scene.east - scene.west) / 2
    west, east = middle - half, middle + half
    return [(west, scene.south), (east, scene.south), (east, scene.north), (west, scene.north)]


def _draw_stations(world: WorldMap, fleet: Fleet) -> Artist:
    x = world.x([station.lon for station in fleet.stations])
    y = [station.lat for station in fleet.stations]
    for n, station in enumerate(fleet.stations[:_MOST_NAMED_STATIONS]):
        name = label(station.id)
        world.ax.annotate(name, (x[n], y[n]), (6, -3), textcoords="offset points", fontsize=8)
    return world.ax.scatter(x, y, marker="^", color="white", edgecolors="black", s=70, zorder=4)
