"""Bar charts of the estimates."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import log2

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from .drawing import BLUE, DARK_GREEN, DARK_RED, GRAY, GREEN, INK, RED, SLATE, canvas, svg
from .section import Tone

_FILLS = {"good": GREEN, "bad": RED, "neutral": GRAY}
_INKS = {"good": DARK_GREEN, "bad": DARK_RED, "neutral": SLATE}
_BINS = 30
"""So many bars leave room for a count above each."""
_SMALLEST_AXIS = 1e-200
"""Matplotlib cannot scale an axis to numbers much smaller than this."""
_ROOM_FOR_LABELS = 1.8
"""The axis of margins is this much longer than the longest bar."""
_PLAIN_EXPONENTS = range(-4, 14)
"""The powers of 2 that are short enough to write out on an axis."""


@dataclass(frozen=True)
class MarginBar:
    criterion: str
    margin: Fraction
    label: str
    tone: Tone


def margins(bars: Sequence[MarginBar]) -> Markup:
    """Bars that start at 1, on a logarithmic axis: green where the criterion holds, and red where not."""
    lengths = [_log2(bar.margin) for bar in bars]
    axes = canvas(8, 0.3 + 0.3 * len(bars))
    colors = [_FILLS[bar.tone] for bar in bars]
    drawn = axes.barh([bar.criterion for bar in bars], lengths, height=0.62, color=colors)
    labels = axes.bar_label(drawn, [bar.label for bar in bars], padding=4)
    for label, bar in zip(labels, bars, strict=True):
        label.set_color(_INKS[bar.tone])
    axes.axvline(0, color=INK, linewidth=0.8)
    reach = max(1.05, _ROOM_FOR_LABELS * max(map(abs, lengths)))  # always show the ticks 1/2 and 2
    axes.set(xlim=(-reach, reach), xlabel="margin (logarithmic)")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda exponent, _: _power_of_two(round(exponent))))
    axes.invert_yaxis()
    return svg(axes)


def _log2(value: Fraction) -> float:
    """The logarithm of a number that may be beyond the range of floats."""
    return log2(value.numerator) - log2(value.denominator)


def _power_of_two(exponent: int) -> str:
    return f"{2**exponent:g}" if exponent in _PLAIN_EXPONENTS else f"2^{exponent}"


def histogram(loads: NDArray[np.float64]) -> Markup | None:
    """How many events have each load. None if all bars would be equal, or the loads are too small to draw."""
    highest = loads.max()
    if highest < _SMALLEST_AXIS:
        return None
    rounded = np.round(loads / highest, 9) * highest  # equal loads share a bin, however they were summed
    counts, edges = np.histogram(rounded, _BINS)
    if len(set(counts[counts > 0])) == 1:
        return None
    axes = canvas(8.6, 2.2)
    bars = axes.bar(edges[:-1], counts, width=0.92 * np.diff(edges), align="edge", color=BLUE)
    axes.bar_label(bars, [str(count) if count else "" for count in counts], padding=1, size=7)
    axes.set(xlabel="load", ylabel="events")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    return svg(axes)
