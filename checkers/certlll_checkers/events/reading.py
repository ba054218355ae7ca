"""What the readers of all kinds of event share: the declared variables, and the limits on an instance."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Generic, TypeVar

from .. import limits
from ..errors import quote
from ..readers.strict_json import Node
from .space import Distribution

Fields = dict[str, Node]
_Kind_co = TypeVar("_Kind_co", covariant=True)


class Declarations:
    """The variables that an event may name. Each method raises Malformed on a node that does not fit."""

    def __init__(self, too_large: int) -> None:
        """The integers that are made from the instance's numbers must stay below `too_large`."""
        self.space: list[Distribution] = []
        self.index: dict[str, int] = {}
        self.first: dict[int, int] = {}
        """For each variable of a permutation, the first variable of that permutation."""
        self.too_large = too_large
        self._steps = 0
        self._paid_shapes: set[Hashable] = set()

    def find(self, node: Node) -> int:
        """The variable that a node names."""
        name = node.text()
        if name not in self.index:
            node.fail(f"the variable {quote(name)} is not declared")
        return self.index[name]

    def scope(self, node: Node) -> list[int]:
        """The variables that a list names, in its order and with its repetitions."""
        if isinstance(node.value, list):
            with suppress(KeyError, TypeError):
                return [self.index[name] for name in node.value]
        return [self.find(item) for item in node.items()]  # finds the fault

    def row(self, node: Node, scope: Sequence[int]) -> list[int]:
        """A list with a value for each variable of the scope."""
        pairs = zip(node.items(len(scope)), scope, strict=True)
        return [item.integer(0, self.space[variable].size - 1) for item, variable in pairs]

    def common_denominator(self, node: Node, numbers: Sequence[int | Fraction]) -> int:
        """The least common denominator of some numbers, which stand at `node`."""
        denominator = 1
        for number in numbers:
            numerator, own = number.as_integer_ratio()
            denominator = lcm(denominator, own)
            if denominator // own * (abs(numerator) + own) >= self.too_large:
                node.fail(f"over a common denominator these numbers have more than {limits.DIGITS} digits")
        return denominator

    def spend(self, node: Node, steps: int, shape: Hashable | None = None) -> None:
        """Count work on probabilities against a limit for the whole instance. A shape is paid for once."""
        if shape not in self._paid_shapes:
            self._steps += steps
        if shape is not None:
            self._paid_shapes.add(shape)
        if self._steps > limits.ALL_SUM_STEPS:
            node.fail(f"the sums need more than the limit of {limits.ALL_SUM_STEPS:,} steps in all")


@dataclass(frozen=True)
class Syntax(Generic[_Kind_co]):
    """How the JSON format writes a kind of event: its keys beside "kind" and "name", and how to read them.

    `read` returns a normal form, on which the fingerprints of stored certificates depend.
    """

    read: Callable[[Fields, Declarations], _Kind_co]
    required: Sequence[str]
    optional: Sequence[str] = ()
