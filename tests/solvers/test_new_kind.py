"""A kind of event that the solvers have never heard of works in every method, with no kernel of its own."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from certlll_solvers import solving
from certlll_solvers.control import Control
from certlll_solvers.events import Event, Variable, deciding
from certlll_solvers.events.base import Machine
from certlll_solvers.model import from_events
from certlll_solvers.moser_tardos import Budget, run_greedy, run_on_table
from certlll_solvers.parallel import distribution, fooling


@dataclass(frozen=True)
class Increasing(Event):
    """Occurs when the values increase strictly, in the order of the variables."""

    scope: tuple[int, ...]

    def shape(self):
        return "increasing"

    def probability(self, space, given):
        return deciding(self, space).probability(space, given)

    def machine(self):
        return Machine(-1, lambda last, _, value: value if value > last else None, lambda _: True)

    def encoded(self, space):
        return deciding(self, space).encoded(space)


def increases(event, values):
    own = [values[variable] for variable in event.scope]
    return own == sorted(set(own))


SPACE = [Variable.uniform(4)] * 13
BAD = [Increasing(tuple(range(first, first + 3))) for first in range(0, 11, 2)]
COSTLY = [Increasing((0, 1)), Increasing((3, 12))]


@pytest.mark.parametrize("method", ["deterministic", "random", "wdag", "parallel"])
def test_every_method_avoids_it_and_prices_it(method):
    model = from_events(SPACE, BAD, [(event, Fraction(1)) for event in COSTLY])
    assert model.probabilities.levels == [Fraction(4, 64)]
    result = solving.solve(model, solving.Request(method, delta=Fraction(1, 2)), Control())
    assert (result.method, result.reason) == (method, None)
    assert not any(increases(event, result.solution) for event in BAD)
    assert result.cost == sum(increases(event, result.solution) for event in COSTLY)


def test_the_kernels_agree_with_it_on_every_configuration():
    model = from_events(SPACE[:3], BAD[:1])
    for values in product(range(4), repeat=3):
        run = run_on_table(model, np.array([values], np.int32), Budget(0), Control())
        assert run.solved != increases(BAD[0], values)


def test_it_can_be_fooled():
    flat = from_events(SPACE, []).flat
    variables = fooling.Variables(flat.size, flat.offset, flat.chance)
    fooled = distribution.fool(BAD, SPACE, variables, Fraction(1, 100), Control())
    for event in BAD:
        weight = sum(w for row, w in zip(fooled.rows, fooled.weights, strict=True) if increases(event, row))
        assert abs(weight / fooled.weights.sum() - 4 / 64) <= 1 / 100


def test_a_kind_that_lacks_a_method_cannot_be_made():
    @dataclass(frozen=True)
    class Unfinished(Event):
        scope: tuple[int, ...]

    with pytest.raises(TypeError, match="encoded"):
        Unfinished((0,))


def test_the_kernels_refuse_an_unknown_layout():
    model = from_events(SPACE, BAD)
    model.flat.layout[:] = 99
    with pytest.raises(ValueError, match="unknown layout"):
        run_greedy(model, np.zeros(0), Budget(1), Control())
    with pytest.raises(ValueError, match="unknown layout"):
        run_on_table(model, np.zeros((1, len(SPACE)), np.int32), Budget(1), Control())
