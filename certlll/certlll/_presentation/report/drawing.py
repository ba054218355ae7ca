"""Matplotlib figures as inline SVG: the same bytes each time, and a user's text only as text."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import nan

import matplotlib.style
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Point = tuple[float, float]
INK, GRAY, BLUE, AMBER, RED = "#1f2933", "#aab4be", "#9cc3ec", "#e0a84a", "#f2a7a0"
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "certlll",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "text.color": INK,
    "axes.edgecolor": GRAY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
}


@contextmanager
def style() -> Iterator[None]:
    """Set the user's own settings aside, and restore them afterwards."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not")  # the browser has the fonts
        yield


def canvas(width: float, height: float) -> Axes:
    """The size is in inches."""
    return Figure((width, height)).add_subplot()


def lines(axes: Axes, segments: Sequence[Sequence[Point]]) -> None:
    """All in one path, which keeps a dense graph small."""
    points = [point for segment in segments for point in (*segment, (nan, nan))]
    width = 0.9 if len(segments) < 200 else 0.35
    axes.plot([x for x, _ in points], [y for _, y in points], color=GRAY, linewidth=width, zorder=1)


def disks(axes: Axes, places: Sequence[Point], fills: Sequence[str], marks: Sequence[str]) -> None:
    """Each disk has its mark inside."""
    xs, ys = zip(*places, strict=True)
    axes.scatter(xs, ys, s=290, c=list(fills), edgecolors=INK, linewidths=0.6, zorder=3, clip_on=False)
    for (x, y), mark in zip(places, marks, strict=True):
        size = 8 if len(mark) < 3 else 20 / len(mark)
        axes.text(x, y, mark, ha="center", va="center_baseline", size=size, zorder=4)
    axes.set_axis_off()


def svg(axes: Axes) -> Markup:
    text = io.StringIO()
    metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    figure = axes.figure
    if isinstance(figure, Figure):
        figure.savefig(text, format="svg", metadata=metadata, bbox_inches="tight", pad_inches=0.15)
    drawn = text.getvalue()
    # Matplotlib has escaped every text. Its group ids would repeat from one figure to the next.
    return Markup(re.sub(r'<g id="[^"]*"', "<g", drawn[drawn.index("<svg") :]))
