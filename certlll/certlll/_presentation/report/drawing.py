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

INK = "#1f2933"
SLATE = "#6b7785"
GRAY = "#aab4be"
PALE = "#e4e9ee"
BLUE = "#9cc3ec"
GREEN = "#6fc08f"
RED = "#f2a7a0"
DARK_GREEN = "#17633a"
DARK_RED = "#a61b1b"

_MOST_THICK_LINES = 200
"""More lines than this are drawn thin, or they would merge."""
_DISK_AREA = 290
"""In square points. Two characters fit inside at the usual size."""
_STYLE = {
    "svg.fonttype": "none",  # text stays text, in the browser's fonts
    "svg.hashsalt": "certlll",  # without it, ids are random
    "text.parse_math": False,  # a dollar sign in a name starts no formula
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
    """The axes of a new figure, whose size is in inches."""
    return Figure((width, height)).add_subplot()


def lines(axes: Axes, segments: Sequence[Sequence[Point]]) -> None:
    """Draw some lines through points. They form one path with gaps, which keeps a dense graph small."""
    points = [point for segment in segments for point in (*segment, (nan, nan))]
    width = 0.9 if len(segments) < _MOST_THICK_LINES else 0.35
    axes.plot([x for x, _ in points], [y for _, y in points], color=GRAY, linewidth=width, zorder=1)


def disks(axes: Axes, places: Sequence[Point], fills: Sequence[str], marks: Sequence[str]) -> None:
    """Draw a filled disk at each place, with its mark inside. A long mark shrinks to fit."""
    xs, ys = zip(*places, strict=True)
    axes.scatter(xs, ys, s=_DISK_AREA, c=list(fills), edgecolors=INK, linewidths=0.6, zorder=3, clip_on=False)
    for (x, y), mark in zip(places, marks, strict=True):
        size = 8 if len(mark) < 3 else 20 / len(mark)
        axes.text(x, y, mark, ha="center", va="center_baseline", size=size, zorder=4)
    axes.set_axis_off()


def svg(axes: Axes) -> Markup:
    """The figure as an element of the page, without a date or any other metadata."""
    text = io.StringIO()
    metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    figure = axes.figure
    if isinstance(figure, Figure):
        figure.savefig(text, format="svg", metadata=metadata, bbox_inches="tight", pad_inches=0.15)
    drawn = text.getvalue()
    # Matplotlib has escaped every text. Its group ids would repeat from one figure to the next.
    return Markup(re.sub(r'<g id="[^"]*"', "<g", drawn[drawn.index("<svg") :]))
