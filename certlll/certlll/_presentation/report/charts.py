"""Bar charts of the estimates. They are amber, like the label on what was not checked."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import log2

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from .drawing import AMBER, GRAY, INK, canvas, svg

_BINS = 30


def margins(values: Mapping[str, Fraction | str], words: Mapping[str, str]) -> Markup:
    """Bars that start at 1, on a logarithmic axis. A margin may be beyond the range of floats."""
    logs = [0.0 if isinstance(m, str) else log2(m.numerator) - log2(m.denominator) for m in values.values()]
    axes = canvas(8, 2)
    bars = axes.barh(list(values), logs, 0.62, color=[AMBER if x >= 0 else GRAY for x in logs])
    axes.bar_label(bars, list(words.values()), padding=4)
    axes.axvline(0, color=INK, linewidth=0.8)
    reach = max(1.05, 1.25 * max(map(abs, logs)))
    axes.set(xlim=(-reach, reach), xlabel="margin (logarithmic)")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{2**x:g}" if -5 < x < 14 else f"2^{x:.0f}"))
    axes.invert_yaxis()
    return svg(axes)


def histogram(load: NDArray[np.float64]) -> Markup:
    axes = canvas(8.6, 2.2)
    rounded = np.round(load / load.max(), 9) * load.max()  # equal loads share a bin, however they were summed
    counts, edges = np.histogram(rounded, _BINS, (0, max(1.07 * load.max(), 1e-200)))
    bars = axes.bar(edges[:-1], counts, 0.92 * np.diff(edges), align="edge", color=AMBER)
    axes.bar_label(bars, [str(count) if count else "" for count in counts], padding=1, size=7)
    axes.set(xlabel="load", ylabel="events", xlim=(0, edges[-1]))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    return svg(axes)


def ranking(entries: Sequence[tuple[str, float]]) -> Markup:
    axes = canvas(6.5, 0.5 + 0.22 * len(entries))
    bars = axes.barh(range(len(entries)), [value for _, value in entries], 0.62, color=AMBER)
    axes.bar_label(bars, fmt="%g", padding=4)
    axes.set_yticks(range(len(entries)), [name for name, _ in entries])
    axes.set_xlabel("load")
    axes.margins(x=0.12, y=0.03)
    axes.invert_yaxis()
    return svg(axes)
