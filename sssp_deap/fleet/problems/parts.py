"""Splitting a fleet's targets into requests: scenes, visits and the halves of stereo pairs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import InputError, located, number, show
from ...geometry.scenes import Scene, scenes_of
from ...limits import MAX_TARGETS
from ...model.target import Target
from ..rules.links import Apart, Coverage, Curve, Link, Together

#: These are the signs of the pitch at which the two halves of a stereo pair are taken.
AHEAD, BEHIND = 1, -1


class Part(NamedTuple):
    """One wanted image: a point `request` with its own id and weight, from a user's `target`."""

    request: Target
    target: str
    scene: Scene | None = None
    visit: int = 0
    #: This is AHEAD, BEHIND, or 0 for any pitch.
    look: int = 0


def pitch_pair(value: object) -> tuple[float, float]:
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise InputError(f"stereo_deg must be the least and the most pitch, not {show(value)}")
    least = number("the least pitch of stereo", value[0], 0, 90)
    return least, number("the most pitch of stereo", value[1], least, 90)


class Parts:
    """The requests and links that targets give.

    A part's id adds its scene, visit and half to the target's, as in `NAME/2` or `NAME/7/2`.
    """

    def __init__(self, targets: Sequence[Target], scene_km: float, coverage: Curve) -> None:
        self._scene_km, self._coverage = scene_km, coverage
        self.requests: list[Target] = []
        self.links: list[Link] = []
        #: The parts of each target that has any, by the target's id.
        self.of_target: dict[str, list[Part]] = {}
        for target in targets:
            if target.has_parts:
                with located(f"target {show(target.id)}"):
                    self._add(target)
            else:
                self.requests.append(target)
        self.by_id = {part.request.id: part for parts in self.of_target.values() for part in parts}
        for target in targets:
            if part := self.by_id.get(target.id):
                raise InputError(f"the id {show(target.id)} is needed for a part of {part.target}")

    def target_of(self, request: str) -> str:
        return self.by_id[request].target if request in self.by_id else request

    def _add(self, target: Target) -> None:
        scenes = scenes_of(target.area, self._scene_km) if target.area else (None,)
        looks = (AHEAD, BEHIND) if target.stereo else (0,)
        if len(self.requests) + len(scenes) * target.visits * len(looks) > MAX_TARGETS:
            raise InputError(f"its parts pass the limit of {MAX_TARGETS:,} requests")
        point = replace(target, stereo=False, visits=1, spacing_s=None, area=None)
        parts = self.of_target[target.id] = []
        ids = np.empty((len(scenes), target.visits, len(looks)), object)
        for place in np.ndindex(ids.shape):
            scene, visit, look = scenes[place[0]], place[1], looks[place[2]]
            ids[place] = name = _part_id(target, *place)
            lat, lon = scene.centre if scene else (target.lat, target.lon)
            weight = target.weight * (scene.share if scene else 1) / len(looks)
            request = replace(point, id=name, lat=lat, lon=lon, weight=weight)
            parts.append(Part(request, target.id, scene, visit, look))
        self.requests += [part.request for part in parts]
        self.links += self._links(target, ids)

    def _links(self, target: Target, ids: np.ndarray) -> Iterable[Link]:
        """`ids` is indexed by scene, visit and half. Stereo visits are spaced by first halves."""
        if target.stereo:
            yield from (Together(pair, ("satellite", "pass")) for pair in ids.reshape(-1, 2))
        if target.visits > 1:
            yield from (Apart(visits, target.spacing_s or 0) for visits in ids[:, :, 0])
        if target.area:
            visits = ids.swapaxes(0, 1).reshape(target.visits, -1)
            yield from (Coverage(scenes, self._coverage) for scenes in visits)


def _part_id(target: Target, scene: int, visit: int, half: int) -> str:
    levels = (scene, target.area), (visit, target.visits > 1), (half, target.stereo)
    return "/".join([target.id, *(str(n + 1) for n, is_used in levels if is_used)])
