"""What a plan does for each of the user's targets, some of which have several parts."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..fleet.problems.fleet import Fleet
from ..fleet.problems.parts import AHEAD, Part
from ..fleet.rules.window import Observation
from ..geometry import earth
from ..geometry.pointing import point_at
from ..model.target import Target


class Service(NamedTuple):
    """What a target got. A figure is None where it does not apply."""

    id: str
    #: How many images it has, and how many it asked for.
    images: int
    wanted: int
    weight: float
    #: Between a stereo pair's two lines of sight, at the images' middles; of several, the least.
    convergence_deg: float | None = None
    #: The share of an area that has an image.
    covered: float | None = None
    #: From the start of one visit to that of the next.
    longest_gap_s: float | None = None


def services(
    fleet: Fleet, observations: Sequence[Observation], earned: Mapping[str, float]
) -> Iterator[Service]:
    """Only the observations in `earned` count."""
    images = {one.id: one for one in observations if one.id in earned}
    for target in fleet.targets:
        if target.has_parts:
            yield _service(fleet, target, images, earned)
        else:
            yield Service(target.id, int(target.id in images), 1, earned.get(target.id, 0.0))


def _service(
    fleet: Fleet, target: Target, images: Mapping[str, Observation], earned: Mapping[str, float]
) -> Service:
    wanted = fleet.parts.of_target[target.id]
    served = [part for part in wanted if part.request.id in images]
    own = [images[part.request.id] for part in served]
    service = Service(target.id, len(own), len(wanted), math.fsum(earned[one.id] for one in own))
    if target.stereo and own:
        sights = np.array([_sight(fleet, one) for one in own])
        least_deg = float(earth.angle_deg(sights[::2], sights[1::2]).min())
        service = service._replace(convergence_deg=least_deg)
    if target.area:
        shares = (scene.share for scene in {part.scene for part in served} if scene)
        service = service._replace(covered=min(1.0, round(math.fsum(shares), 12)))
    return service._replace(longest_gap_s=_longest_gap_s(served, own))


def _sight(fleet: Fleet, one: Observation) -> np.ndarray:
    """Fixed to the Earth, which turns between the two images."""
    orbit = fleet.orbits[fleet.satellites.index(one.satellite)]
    middle_s = np.array((one.start_s + one.end_s) / 2)
    sight = point_at(orbit, fleet.sites.position_km[fleet.index[one.id]], middle_s).sight
    return earth.turned(sight, -orbit.earth_angle_rad(middle_s))


def _longest_gap_s(parts: Sequence[Part], images: Sequence[Observation]) -> float | None:
    starts_s = defaultdict(list)
    for part, image in zip(parts, images, strict=True):
        if part.look in (0, AHEAD):
            starts_s[part.scene].append(image.start_s)
    gaps_s = (gap_s for own in starts_s.values() for gap_s in np.diff(sorted(own)).tolist())
    return max(gaps_s, default=None)


def reasons_by_target(fleet: Fleet, reasons: Mapping[str, str]) -> dict[str, str]:
    """Of the targets with no image. Of its parts' reasons, each has the commonest."""
    own: dict[str, Counter[str]] = defaultdict(Counter)
    for name, reason in reasons.items():
        own[fleet.parts.target_of(name)][reason] += 1
    return {
        name: counts.most_common(1)[0][0]
        for name, counts in own.items()
        if counts.total() == len(fleet.parts.of_target.get(name, [name]))
    }
