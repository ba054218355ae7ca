"""Kind `table`: any event, as the list of the assignments on which it occurs."""

from collections import Counter
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from .reading import Declarations, Fields, Syntax
from .space import Conditional, Distribution, Space, Values


@dataclass(frozen=True, slots=True)
class Table:
    """Occurs when the values on the scope form one of the rows."""

    scope: tuple[int, ...]
    rows: frozenset[tuple[int, ...]]

    def occurs(self, values: Values) -> bool:
        return tuple(values[i] for i in self.scope) in self.rows

    def probability(self, space: Space) -> Fraction:
        columns = [space[i] for i in self.scope]
        weight = sum(prod(map(Distribution.weight, columns, row)) for row in self.rows)
        return Fraction(weight, prod(column.total for column in columns))

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        """The rows are grouped by their fixed values, which are also the residue."""
        known = [i for i in self.scope if i in fixed]
        free = [i for i in self.scope if i not in fixed]
        weights: Counter[tuple[int, ...]] = Counter()
        for row in self.rows:
            values = dict(zip(self.scope, row, strict=True))
            weights[tuple(values[i] for i in known)] += prod(space[i].weight(values[i]) for i in free)
        total = prod(space[i].total for i in free)

        def conditional(values: Mapping[int, int]) -> tuple[Fraction, Hashable]:
            part = tuple(values[i] for i in known)
            return Fraction(weights[part], total), part

        return conditional


def _read(fields: Fields, variables: Declarations) -> Table:
    """The columns are put in the order of the variables."""
    scope = variables.scope(fields["variables"])
    if len(set(scope)) != len(scope):
        fields["variables"].fail("a table lists each variable once")
    order = sorted(range(len(scope)), key=scope.__getitem__)
    rows = (variables.row(node, scope) for node in fields["rows"].items())
    return Table(tuple(sorted(scope)), frozenset(tuple(row[k] for k in order) for row in rows))


TABLE = Syntax(_read, required=["variables", "rows"])
