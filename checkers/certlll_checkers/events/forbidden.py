"""Kind `forbidden`: one assignment of some variables, such as the one that violates a clause."""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from .reading import Declarations, Fields, Syntax
from .space import Conditional, Space, Values
from .table import Table


@dataclass(frozen=True, slots=True)
class Forbidden:
    """Occurs when each variable of the scope has its listed value."""

    scope: tuple[int, ...]
    values: tuple[int, ...]

    @property
    def rows(self) -> frozenset[tuple[int, ...]]:
        """The one row of the same event as a table."""
        return frozenset([self.values])

    def occurs(self, values: Values) -> bool:
        return all(values[i] == value for i, value in zip(self.scope, self.values, strict=True))

    def probability(self, space: Space) -> Fraction:
        return Table(self.scope, self.rows).probability(space)

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        return Table(self.scope, self.rows).given(space, fixed)


def _read(fields: Fields, variables: Declarations) -> Forbidden | Table:
    """Each variable is listed once, in increasing order. One with two values makes an empty table."""
    scope = variables.scope(fields["variables"])
    values = variables.row(fields["values"], scope)
    pairs = sorted(set(zip(scope, values, strict=True)))
    if len(pairs) != len(set(scope)):
        return Table((), frozenset())
    return Forbidden(tuple(i for i, _ in pairs), tuple(value for _, value in pairs))


FORBIDDEN = Syntax(_read, required=["variables", "values"])
