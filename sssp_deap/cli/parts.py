"""Options for the targets that have parts: stereo pairs and areas."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError, located
from ..fleet.problems.parts import pitch_pair
from ..fleet.rules.links import curve_tuple


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("stereo targets and areas").add_argument
    add("--stereo", metavar="MIN,MAX", help="degrees of pitch, ahead and behind (default: 10,25)")
    add("--scene-km", metavar="KM", type=float, help="the side of an area's scenes (default: 20)")
    add(
        "--coverage",
        metavar="SHARE:WORTH,...",
        help="what a share of an area earns, as in 0.4:0.1,0.7:0.4 (default: that share)",
    )


def keywords(args: Namespace) -> dict[str, object]:
    """Those of a Fleet that the user gave."""
    found: dict[str, object] = {}
    if getattr(args, "stereo", None) is not None:
        with located("--stereo"):
            found["stereo_deg"] = pitch_pair(_pair(args.stereo, ",", "10,25"))
    if getattr(args, "scene_km", None) is not None:
        found["scene_km"] = args.scene_km
    if getattr(args, "coverage", None) is not None:
        with located("--coverage"):
            points = [_pair(point, ":", "0.4:0.1") for point in args.coverage.split(",")]
            found["coverage"] = curve_tuple(points)
    return found


def _pair(text: str, between: str, example: str) -> tuple[float, float]:
    try:
        first, second = map(float, text.split(between))
    except ValueError:
        raise InputError(f"expected two numbers such as {example}, not {text!r}") from None
    return first, second
