"""Coloring a hypergraph so that no edge is monochromatic."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from .analysis import criteria, first_witness
from .control import Control, OutOfTime
from .events import Equal, Variable
from .model import Model, from_events
from .probabilities import Inflated


def coloring_model(vertices: int, edges: Sequence[tuple[int, ...]], colors: int) -> Model:
    return from_events([Variable(colors, (), colors)] * vertices, [Equal((edge,)) for edge in edges])


def fewest_colors(
    vertices: int,
    edges: Sequence[tuple[int, ...]],
    criterion: str,
    eps: Fraction,
    most: int,
    control: Control,
) -> int | None:
    """The least number of colors, up to `most`, that a criterion certifies; at the time limit, the least so far."""
    if not edges:
        return 1
    model = coloring_model(vertices, edges, 2)
    sizes = np.unique(np.diff(model.flat.start))[::-1].tolist()
    candidates = list(criteria(criterion, model.dependencies, model.probabilities, control))

    def certified(colors: int) -> bool:
        p = replace(model.probabilities, levels=[Fraction(colors) ** (1 - k) for k in sizes])
        return first_witness(candidates, Inflated(p, eps)) is not None

    low, high = 1, None
    try:
        while high is None or high - low > 1:
            colors = min(2 * low, most) if high is None else (low + high) // 2
            if colors == low:
                break
            if certified(colors):
                high = colors
            else:
                low = colors
    except OutOfTime:
        pass
    return high
