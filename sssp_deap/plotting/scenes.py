"""Areas and their scenes, on the map of a plan."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..fleet.problems.fleet import Fleet
from ..geometry.areas import polygons_of, shape_of_wkt
from ..geometry.scenes import Scene
from .style import GREY
from .world import WorldMap

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.typing import ColorType


def draw_areas(
    world: WorldMap, fleet: Fleet, colours: Mapping[str, "ColorType"]
) -> list[tuple["Artist", str]]:
    """`colours` are of the requests that are served. Returns entries for the legend."""
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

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
