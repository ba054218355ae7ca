"""The point at which the largest of some smooth functions is least, by sequential quadratic programming.

The floats here meet only the four basic operations and `fsum`. These round alike on every machine, which the
functions of a math library, and so SciPy's optimizers, do not.
"""

from collections.abc import Callable, Sequence
from math import fsum

from ..budget import Budget

Vector = list[float]
Matrix = list[Vector]
Pieces = Callable[[Vector], Vector | None]
"""The values of the functions, or None where one has none."""

_DIFFERENCE = 2.0**-26
"""The step of a difference quotient: the square root of a float's precision."""
_LONGEST_STEP = 4.0
_HALVINGS = 14
_SUFFICIENT_SHARE = 0.05
"""Of the decrease that the model predicts, a step must reach so much."""
_LEAST_CURVATURE = 0.2
"""Powell's damping: an update keeps this share of the model's curvature along the step."""
_RIDGE = 1e-14
"""Keeps the equations for the shares solvable where slopes depend on each other."""
_PRODUCTS_PER_STEP = 25


def minimize(pieces: Pieces, start: Vector, budget: Budget, *, iterations: int, tolerance: float) -> Vector:
    """A local minimum of the largest piece. It stops once a step promises to gain less than the tolerance."""
    point = start
    values = pieces(point)
    slopes = None if values is None else _slopes(pieces, point, values)
    inverse = identity(len(start))
    for _ in range(iterations):
        if values is None or slopes is None:
            break
        budget.spend(len(values) * (len(start) + 2) ** 2 / _PRODUCTS_PER_STEP)
        model = _Model(point, values, slopes, inverse)
        moved = model.searched(pieces) if model.gain > tolerance else None
        if moved is None:
            break
        point, values = moved
        slopes = _slopes(pieces, point, values)
        if slopes is not None:
            inverse = model.updated(point, slopes)
    return point


def identity(size: int) -> Matrix:
    return [[float(row == column) for column in range(size)] for row in range(size)]


class _Model:
    """The pieces' tangents at a point, and the inverse of an estimate of their common curvature."""

    def __init__(self, point: Vector, values: Vector, slopes: Matrix, inverse: Matrix) -> None:
        self._point = point
        self._values = values
        self._slopes = slopes
        self._inverse = inverse
        self._shares = shares(values, slopes, inverse)
        self._step = self._step_for(self._shares)
        reached = max(value + _dot(slope, self._step) for value, slope in zip(values, slopes, strict=True))
        self.gain = max(values) - reached

    def _step_for(self, weights: Vector) -> Vector:
        return [-x for x in _times(self._inverse, _mixed(weights, self._slopes))]

    def searched(self, pieces: Pieces) -> tuple[Vector, Vector] | None:
        """A lower point and its values. The path bends with the pieces, or steps along a curved ridge would be tiny."""
        length = min(1.0, _LONGEST_STEP / max(map(abs, self._step)))
        bend = [0.0] * len(self._point)
        is_bent = False
        for _ in range(_HALVINGS):
            point = _mixed([1.0, length, length * length], [self._point, self._step, bend])
            values = pieces(point)
            if (
                values is not None
                and max(values) <= max(self._values) - _SUFFICIENT_SHARE * length * self.gain
            ):
                return point, values
            if values is not None and length == 1 and not is_bent:
                is_bent = True
                bend = self._bend(values)
                if any(bend):
                    continue
            length /= 2 if values is not None else 4
        return None

    def _bend(self, reached: Vector) -> Vector:
        """The second-order correction, from the values at the end of the full step."""
        shifted = [
            value - _dot(slope, self._step) for value, slope in zip(reached, self._slopes, strict=True)
        ]
        corrected = self._step_for(shares(shifted, self._slopes, self._inverse))
        bend = _mixed([1.0, -1.0], [corrected, self._step])
        return bend if _dot(bend, bend) < _dot(self._step, self._step) else [0.0] * len(bend)

    def updated(self, point: Vector, slopes: Matrix) -> Matrix:
        """The inverse curvature after a step, by the damped formula of Broyden, Fletcher, Goldfarb and Shanno."""
        step = _mixed([1.0, -1.0], [point, self._point])
        change = _mixed([1.0, -1.0], [_mixed(self._shares, slopes), _mixed(self._shares, self._slopes)])
        expected = _solved(self._inverse, step)
        if expected is None or _dot(step, expected) <= 0:
            return identity(len(point))
        curvature = _dot(step, expected)
        if _dot(step, change) < _LEAST_CURVATURE * curvature:
            kept = (1 - _LEAST_CURVATURE) * curvature / (curvature - _dot(step, change))
            change = _mixed([kept, 1 - kept], [change, expected])
        along = _dot(step, change)
        if along <= 0:
            return identity(len(point))
        image = _times(self._inverse, change)
        stretch = 1 + _dot(change, image) / along
        return [
            _mixed([1.0, (stretch * step[k] - image[k]) / along, -step[k] / along], [row, step, image])
            for k, row in enumerate(self._inverse)
        ]


def _slopes(pieces: Pieces, point: Vector, values: Vector) -> Matrix | None:
    """The gradient of each piece."""
    columns = []
    for axis in identity(len(point)):
        for step in (_DIFFERENCE, -_DIFFERENCE):
            beside = pieces(_mixed([1.0, step], [point, axis]))
            if beside is not None:
                columns.append([(new - old) / step for new, old in zip(beside, values, strict=True)])
                break
        else:
            return None
    return [list(row) for row in zip(*columns, strict=True)]


def shares(values: Vector, slopes: Matrix, inverse: Matrix) -> Vector:
    """Lagrange's multipliers for the least of the largest tangent plus a quadratic. They sum to 1.

    Pieces join the support one at a time, and leave it when their share falls to 0.
    """
    images = [_times(inverse, slope) for slope in slopes]
    found = [0.0] * len(values)
    support = [values.index(max(values))]
    found[support[0]] = 1.0
    for _ in range(2 * len(values)):
        step = _mixed([-found[k] for k in support], [images[k] for k in support])
        reached = [value + _dot(slope, step) for value, slope in zip(values, slopes, strict=True)]
        highest = reached.index(max(reached))
        if reached[highest] <= max(reached[k] for k in support):
            break
        support.append(highest)
        while True:
            target = _level_shares(support, values, slopes, images)
            if target is None:
                return found
            blocking = [(found[k] / (found[k] - x), k) for k, x in zip(support, target, strict=True) if x < 0]
            length, leaving = min(blocking, default=(1.0, None))
            for k, x in zip(support, target, strict=True):
                found[k] = max(found[k] + length * (x - found[k]), 0.0)
            if leaving is None:
                break
            found[leaving] = 0.0
            support.remove(leaving)
        if highest not in support:
            break
    return found


def _level_shares(support: list[int], values: Vector, slopes: Matrix, images: Matrix) -> Vector | None:
    """Shares of any sign, after whose step the tangents of the support are equally high."""
    rows = [[*(_dot(slopes[j], images[k]) * (1 + _RIDGE * (j == k)) for k in support), 1.0] for j in support]
    rows.append([1.0] * len(support) + [0.0])
    solution = _solved(rows, [*(values[k] - values[support[0]] for k in support), 1.0])
    return None if solution is None else solution[:-1]


def _solved(matrix: Matrix, right: Vector) -> Vector | None:
    """By Gauss and Jordan's elimination. None if the matrix is singular."""
    rows = [[*row, x] for row, x in zip(matrix, right, strict=True)]
    for column in range(len(rows)):
        sizes = [abs(row[column]) for row in rows[column:]]
        if not max(sizes) > 0:
            return None
        pivot = rows.pop(column + sizes.index(max(sizes)))
        pivot = [x / pivot[column] for x in pivot]
        rows = [[x - row[column] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows.insert(column, pivot)
    return [row[-1] for row in rows]


def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    return fsum(x * y for x, y in zip(first, second, strict=True))


def _times(matrix: Matrix, vector: Vector) -> Vector:
    return [_dot(row, vector) for row in matrix]


def _mixed(weights: Vector, vectors: Matrix) -> Vector:
    """Their linear combination."""
    return [_dot(weights, column) for column in zip(*vectors, strict=True)]
