"""Coloring a hypergraph so that no edge is monochromatic."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from .analysis import criteria, first_witness
from .control import Control, OutOfTime
from .equalities import from_equalities
from .events import Variable
from .model import Model
from .probabilities import Inflated


def coloring_model(vertices: int, edges: Sequence[tuple[int, ...]], colors: int) -> Model:
    """A uniform color for each vertex, and a bad event for each edge."""
    return from_equalities([Variable.uniform(colors)] * vertices, [(edge,) for edge in edges])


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
    model = coloring_model(vertices, edges, 2)  # other numbers of colors change only the levels
    edge_sizes = np.unique(np.diff(model.flat.start))[::-1].tolist()
    candidates = list(criteria(criterion, model.dependencies, model.probabilities, control))

    def certified(colors: int) -> bool:
        p = replace(model.probabilities, levels=[Fraction(colors) ** (1 - size) for size in edge_sizes])
        return first_witness(candidates, Inflated(p, eps)) is not None

    too_few = 1
    enough = None
    with suppress(OutOfTime):
        while enough is None or enough - too_few > 1:  # double until it is enough, and then bisect
            colors = min(2 * too_few, most) if enough is None else (too_few + enough) // 2
            if colors == too_few:
                break
            if certified(colors):
                enough = colors
            else:
                too_few = colors
    return enough
