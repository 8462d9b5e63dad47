"""What the figures share: colours, fonts, and users' text kept as text."""

import logging
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, wraps
from typing import Any, ParamSpec, TypedDict, TypeVar

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.typing import ColorType, LineStyleType

from ..io.text.files import PathLike, output_path, replacing
from ..model.summary import printable
from ..plans.plan import Plan
from ..times import iso

P = ParamSpec("P")
T = TypeVar("T")

BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
GREY, PALE = "#666666", "#d9dde1"
#: The width of a journal's column, in inches.
COLUMN_IN = 3.5
_DASHES = "-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2))
_MARKERS = "osD^vP<>Xph*"
SUFFIXES = ".png", ".pdf", ".svg"
_CJK_FONTS = (
    "Noto Sans CJK TC",
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Source Han Sans",
    "PingFang TC",
    "Microsoft JhengHei",
    "Microsoft YaHei",
    "WenQuanYi Zen Hei",
    "WenQuanYi Micro Hei",
    "Arial Unicode MS",
    "Malgun Gothic",
    "Droid Sans Fallback",
)


class Stroke(TypedDict, total=False):
    """Matplotlib's keywords for how a line is drawn."""

    color: ColorType
    linewidth: float
    linestyle: LineStyleType
    alpha: float
    zorder: float


@cache
def _fonts() -> tuple[list[str], set[int]]:
    """Installed font families to fall back through, and the characters that they have."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    files = {font.name: font.fname for font in font_manager.fontManager.ttflist}
    families = ["DejaVu Sans", *[name for name in _CJK_FONTS if name in files][:2]]
    fonts = (font_manager.get_font(font_manager.findfont(name)) for name in families)
    return families, {code for font in fonts for code in font.get_charmap()}


def label(text: str, most: int = 40) -> str:
    """Make a user's text safe to draw: never read as mathematics, and with no missing glyphs."""
    text = printable(text if len(text) <= most else text[: most - 1] + "…")
    text = "".join(c if ord(c) in _fonts()[1] else f"<{ord(c):04X}>" for c in text)
    return text.replace("$", r"\$")


def styled(function: Callable[P, T]) -> Callable[P, T]:
    """Draw with the fallback fonts, leaving the user's Matplotlib settings as they were."""

    @wraps(function)
    def draw(*arguments: P.args, **keywords: P.kwargs) -> T:
        # `rc_context` would also undo what a notebook's backend sets on first use.
        settings = matplotlib.rcParams
        families, uses_tex = settings["font.family"], settings["text.usetex"]
        settings.update({"font.family": families + _fonts()[0], "text.usetex": False})
        try:
            return function(*arguments, **keywords)
        finally:
            settings.update({"font.family": families, "text.usetex": uses_tex})

    return draw


def for_print(function: Callable[P, T]) -> Callable[P, T]:
    """Draw as `styled` does, at sizes that suit a journal's column."""
    at_small_sizes = matplotlib.rc_context(
        {"font.size": 8, "axes.titlesize": 8, "legend.fontsize": 7, "lines.linewidth": 1.1}
    )
    return at_small_sizes(styled(function))


def axes(ax: Axes | None, size: tuple[float, float] = (7, 4)) -> Axes:
    """Return `ax`, or if that is None, the Axes of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def new_figure(size: tuple[float, float]) -> Figure:
    """Make a figure that pyplot does not track, for writing to a file."""
    return Figure(figsize=size, layout="constrained")


def colour(n: int) -> ColorType:
    """The nth of twenty colours: the ten strong ones first."""
    return matplotlib.colormaps["tab20"](2 * n % 20 + n // 10 % 2)


#: Keywords of Matplotlib's `plot`.
LineStyle = dict[str, Any]


def line_style(n: int) -> LineStyle:
    """The nth line's colour, dashes and markers, so that it can be told apart in grey too."""
    markers = {"marker": _MARKERS[n % len(_MARKERS)], "markersize": 3.5}
    spacing = 0.03 * (n % 6), 0.18
    return {"color": colour(n), "linestyle": _DASHES[n % 4], "markevery": spacing, **markers}


def legend_beside(ax: Axes, entries: Sequence[tuple[Artist, str]], size: int = 8) -> None:
    handles, names = [handle for handle, _ in entries], [name for _, name in entries]
    ax.legend(
        handles, names, fontsize=size, frameon=False, loc="center left", bbox_to_anchor=(1, 0.5)
    )


def name_rows(ax: Axes, names: Sequence[str], most: int = 30) -> None:
    """Put a name on each row, top down; on every few rows, if there are many."""
    rows = range(0, len(names), 1 + len(names) // 45)
    size = min(9 if len(names) < 25 else 7, matplotlib.rcParams["font.size"])
    ax.set_yticks(rows, [label(names[n], most) for n in rows], fontsize=size)
    ax.set_ylim(len(names) - 0.4, -0.6)


def save_figure(figure: Figure, path: PathLike) -> None:
    suffix = output_path(path, SUFFIXES).suffix.lower()
    # Journals refuse Type 3 fonts, which are Matplotlib's default.
    with replacing(path) as scratch, matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(scratch, format=suffix[1:], dpi=130)


def plan_title(plan: Plan) -> str:
    return f"{label(plan.fleet.name)}: weight {plan.weight:.6g} of at most {plan.bound:.6g}"


def time_label(unit: str, start: datetime | None) -> str:
    return f"{unit} after {iso(start)}" if start else f"time ({unit})"
