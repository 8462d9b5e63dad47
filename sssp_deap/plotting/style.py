"""What the figures share: colours, fonts, and users' text kept as text."""

import logging
from collections.abc import Callable, Iterable, Sequence
from functools import cache, wraps
from typing import Any, TypeVar, cast

from ..errors import require
from ..io.text.files import PathLike, output_path, replacing
from ..model.summary import printable
from ..times import iso

matplotlib = require("matplotlib", "plot")
F = TypeVar("F", bound=Callable[..., Any])

BLUE, ORANGE, GREEN, RED, GREY, PALE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#666666",
    "#d9dde1",
)
#: The width of a journal's column.
COLUMN_IN = 3.5
_DASHES = "-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2))
_MARKERS = "osD^vP<>Xph*"
_PRINT = {"font.size": 8, "axes.titlesize": 8, "legend.fontsize": 7, "lines.linewidth": 1.1}
SUFFIXES = ".png", ".pdf", ".svg"
_WIDE_FONTS = (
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


@cache
def _fonts() -> tuple[list[str], set[int]]:
    """Installed font families to fall back through, and the characters that they have."""
    from matplotlib import font_manager

    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    files = {font.name: font.fname for font in font_manager.fontManager.ttflist}
    families = ["DejaVu Sans", *[name for name in _WIDE_FONTS if name in files][:2]]
    fonts = (font_manager.get_font(font_manager.findfont(name)) for name in families)
    return families, {code for font in fonts for code in font.get_charmap()}


def label(text: str, most: int = 40) -> str:
    """A user's text for a figure: never read as mathematics, and with no empty boxes."""
    text = printable(text if len(text) <= most else text[: most - 1] + "…")
    text = "".join(c if ord(c) in _fonts()[1] else f"<{ord(c):04X}>" for c in text)
    return text.replace("$", r"\$")


def styled(function: F) -> F:
    """Draw with the fallback fonts, leaving the user's Matplotlib settings as they were."""

    @wraps(function)
    def drawn(*arguments: Any, **keywords: Any) -> Any:
        # Not rc_context: it would also undo what a notebook's backend sets on first use.
        settings = matplotlib.rcParams
        before = {key: settings[key] for key in ("font.family", "text.usetex")}
        settings.update({"font.family": before["font.family"] + _fonts()[0], "text.usetex": False})
        try:
            return function(*arguments, **keywords)
        finally:
            settings.update(before)

    return cast(F, drawn)


def for_print(function: F) -> F:
    """The same, at sizes that suit a column."""
    return cast(F, matplotlib.rc_context(_PRINT)(styled(function)))


def axes(ax: Any, size: tuple[float, float] = (7, 4)) -> Any:
    """`ax`, or the Axes of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def new_figure(size: tuple[float, float]) -> Any:
    """A figure that pyplot does not track, for writing to a file."""
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")


def colour(n: int) -> Any:
    """The nth of twenty colours: the ten strong ones first."""
    return matplotlib.colormaps["tab20"](2 * n % 20 + n // 10 % 2)


def line_style(n: int) -> dict[str, Any]:
    """The nth line's colour, dashes and markers, so that it can be told apart in grey too."""
    markers = {"marker": _MARKERS[n % len(_MARKERS)], "markersize": 3.5}
    spacing = 0.03 * (n % 6), 0.18
    return {"color": colour(n), "linestyle": _DASHES[n % 4], "markevery": spacing, **markers}


def legend_beside(ax: Any, handles: Iterable[Any], names: Iterable[str], size: int = 8) -> None:
    place = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}
    ax.legend(list(handles), list(names), fontsize=size, frameon=False, **place)


def name_rows(ax: Any, names: Sequence[str], most: int = 30) -> None:
    """Put a name on each row, top down; on every few rows, if there are many."""
    rows = range(0, len(names), 1 + len(names) // 45)
    size = min(9 if len(names) < 25 else 7, matplotlib.rcParams["font.size"])
    ax.set_yticks(rows, [label(names[n], most) for n in rows], fontsize=size)
    ax.set_ylim(len(names) - 0.4, -0.6)


def save_figure(figure: Any, path: PathLike) -> None:
    suffix = output_path(path, SUFFIXES).suffix.lower()
    # Journals refuse Type 3 fonts, which are Matplotlib's default.
    with replacing(path) as scratch, matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(scratch, format=suffix[1:], dpi=130)


def plan_title(plan: Any) -> str:
    return f"{label(plan.fleet.name)}: weight {plan.weight:.6g} of at most {plan.bound:.6g}"


def time_label(unit: str, start: Any) -> str:
    return f"{unit} after {iso(start)}" if start else f"time ({unit})"
