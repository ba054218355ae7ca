"""The plot of a claim's margin. It needs Matplotlib."""

from math import ceil, log10

from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...text import readable
from ..drawing import DARK_GREEN, DARK_RED, GRAY, INK, SLATE, canvas, style, svg
from .margin import Margin

_LONGEST_VARIABLE = 20
_WIDEST_LINEAR = 1000
"""If the largest height is more than so many times a typical small one, the axis is compressed away from 0."""
_MOST_DECADES = 100
"""Of a compressed axis. Matplotlib overflows on many more."""
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plot(margin: Margin) -> str:
    """An SVG element. A point is green if the comparison holds there, and red if it fails."""
    with style():
        axes = canvas(6.4, 1.7)
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.plot(margin.places, margin.heights, color=GRAY, linewidth=1)
        colors = [_color(height, margin.comparison.relation) for height in margin.heights]
        axes.scatter(margin.places, margin.heights, s=9, c=colors, zorder=3)
        if margin.mark is not None:
            label, place = margin.mark
            axes.axvline(place, color=SLATE, linewidth=0.8, linestyle="--")
            axes.text(place, 1.02, label, transform=axes.get_xaxis_transform(), ha="center", color=SLATE)
        sizes = sorted(abs(height) for height in margin.heights if height)
        if sizes and sizes[-1] > _WIDEST_LINEAR * sizes[len(sizes) // 4]:
            linear = max(sizes[len(sizes) // 4], sizes[-1] / 10**_MOST_DECADES)
            decades = log10(sizes[-1] / linear)
            axes.set_yscale("symlog", linthresh=10 ** ceil(log10(linear)), linscale=decades / 4)
            axes.yaxis.get_major_locator().set_params(numticks=6)  # type: ignore[call-arg]
            axes.yaxis.set_major_formatter(FuncFormatter(lambda height, _: f"{height:g}"))
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=margin.is_integer or margin.is_logarithmic))
        if margin.is_logarithmic:
            axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: "10" + f"{x:.0f}".translate(_RAISED)))
        axes.set_xlabel(readable(margin.variable, _LONGEST_VARIABLE))
        axes.set_ylabel("log₁₀ of the ratio" if margin.is_ratio else "difference")
        return str(svg(axes))


def _color(height: float, relation: str) -> str:
    """A tie may be one of rounding, so it is gray."""
    if height == 0:
        return SLATE
    return DARK_GREEN if height > 0 and relation != "==" else DARK_RED
