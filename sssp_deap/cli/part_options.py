"""Options for the targets that have parts: stereo pairs and areas."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError, located
from ..fleet.problems.parts import pitch_pair
from ..fleet.rules.links import curve_tuple
from .arguments import given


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
    """The options that the user gave, as keywords of `Fleet`."""
    found = given(args, "scene_km")
    if given(args, "stereo"):
        with located("--stereo"):
            found["stereo_deg"] = pitch_pair(_parse_pair(args.stereo, ",", "10,25"))
    if given(args, "coverage"):
        with located("--coverage"):
            points = [_parse_pair(point, ":", "0.4:0.1") for point in args.coverage.split(",")]
            found["coverage"] = curve_tuple(points)
    return found


def _parse_pair(text: str, separator: str, example: str) -> tuple[float, float]:
    try:
        first, second = map(float, text.split(separator))
    except ValueError:
        raise InputError(f"expected two numbers such as {example}, not {text!r}") from None
    return first, second
