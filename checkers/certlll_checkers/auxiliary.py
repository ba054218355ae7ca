"""How auxiliary events meet bad events: Γ(E), and the set B^E of bad events that can occur without E.

A bad event B is outside B^E when it implies E, that is, when Pr(B and E) = Pr(B). For some pairs of kinds the
left side has a closed form. Every other pair, of whatever kinds, is searched.
"""

from collections.abc import Hashable
from fractions import Fraction
from math import prod

from .dependency import SharedVariables
from .events import Conditional, Equal, Event, Forbidden, Space, Sum, Table
from .events.equal import common_value, merged
from .instance import Instance
from .limits import Deadline, listable

_KEPT_CONDITIONALS = 128  # each can be as large as its event's whole distribution


class Implications:
    """Decides which events imply which, and keeps what it has worked out of the events that it met last."""

    def __init__(self, space: Space, deadline: Deadline) -> None:
        self._space = space
        self._deadline = deadline
        self._recent: dict[tuple[int, frozenset[int]], tuple[Event, Conditional]] = {}

    def implies(self, bad: Event, auxiliary: Event) -> bool:
        """Whether Pr(bad and not auxiliary) = 0, for a bad event of positive probability."""
        space = self._space
        if isinstance(bad, Forbidden) and isinstance(auxiliary, Forbidden):
            demanded = set(zip(bad.scope, bad.values, strict=True))
            wanted = zip(auxiliary.scope, auxiliary.values, strict=True)
            return all((i, v) in demanded or space[i].weight(v) == space[i].total for i, v in wanted)
        self._deadline.check()
        both = self._probability_of_both(bad, auxiliary)
        if both is not None:
            probability, _ = self._given(bad, frozenset())({})
            return both == probability
        if isinstance(auxiliary, Equal):  # searched together, the groups' values would multiply
            return not any(self._can_occur_without(bad, Equal((group,))) for group in auxiliary.groups)
        return not self._can_occur_without(bad, auxiliary)

    def _given(self, event: Event, fixed: frozenset[int]) -> Conditional:
        """`event.given`, remembered by identity: hashing an event can cost as much as reading it."""
        key = id(event), fixed
        entry = self._recent.pop(key, None) or (event, event.given(self._space, fixed))
        self._recent[key] = entry  # it holds the event, so no other can get the same id
        if len(self._recent) > _KEPT_CONDITIONALS:
            del self._recent[next(iter(self._recent))]
        _, conditional = entry
        return conditional

    def _probability_of_both(self, first: Event, second: Event) -> Fraction | None:
        """Pr(first and second), or None if their kinds have no closed form for it."""
        orders = [(first, second), (second, first)]
        listed = [(event, other) for event, other in orders if isinstance(event, (Forbidden, Table))]
        if listed:
            return self._row_by_row(*min(listed, key=lambda pair: len(pair[0].rows)))
        for event, other in orders:
            if isinstance(event, Equal) and isinstance(other, Equal):
                return merged(event.groups + other.groups).probability(self._space)
            if isinstance(event, Equal) and isinstance(other, Sum):
                return _equal_and_sum(event, other, self._space)
        return None

    def _row_by_row(self, table: Forbidden | Table, other: Event) -> Fraction:
        """Pr(table and other) is the sum over the rows of Pr(row) Pr(other | row)."""
        space = self._space
        conditional = self._given(other, frozenset(table.scope).intersection(other.scope))
        both = Fraction(0)
        for row in table.rows:
            self._deadline.check()
            values = dict(zip(table.scope, row, strict=True))
            weight = prod(space[i].weight(value) for i, value in values.items())
            if weight:
                probability, _ = conditional(values)
                both += weight * probability
        return both / prod(space[i].total for i in table.scope)

    def _can_occur_without(self, bad: Event, auxiliary: Event) -> bool:
        """Whether Pr(bad and not auxiliary) > 0, by fixing their shared variables in increasing order.

        A branch ends where the bad event is impossible or the auxiliary one certain, or where another branch
        has had the same residues. Once all shared variables are fixed, the two events are independent.
        """
        shared = sorted(set(bad.scope) & set(auxiliary.scope))
        leader = bad.leaders(set(shared)) if isinstance(bad, Equal) else {}
        seen: set[tuple[int, Hashable, Hashable]] = set()
        waiting: list[tuple[int, ...]] = [()]
        while waiting:
            self._deadline.check()
            branch = waiting.pop()
            values = dict(zip(shared, branch, strict=False))
            fixed = frozenset(values)
            bad_chance, bad_residue = self._given(bad, fixed)(values)
            auxiliary_chance, auxiliary_residue = self._given(auxiliary, fixed)(values)
            state = len(branch), bad_residue, auxiliary_residue
            if bad_chance == 0 or auxiliary_chance == 1 or state in seen:
                continue
            if len(branch) == len(shared) or bad_chance > auxiliary_chance:
                return True
            seen.add(state)
            listable(len(seen))
            variable = shared[len(branch)]
            if leader.get(variable) in values:  # the bad event allows one value only
                waiting.append((*branch, values[leader[variable]]))
            else:
                waiting += [(*branch, value) for value in self._space[variable].support()]
        return False


def _equal_and_sum(equal: Equal, event: Sum, space: Space) -> Fraction:
    """Pr(equal and event). Given `equal`, each of its groups is one variable, whose scores add up."""
    chance = equal.probability(space)
    if chance == 0:
        return chance
    scores = dict(zip(event.scope, event.scores, strict=True))
    columns = {i: space[i] for i in event.scope}
    for group in equal.groups:
        terms = [i for i in group if i in scores]
        if terms:
            column = common_value([space[i] for i in group])
            columns[terms[0]] = column
            rows = [scores[i][: column.size] for i in terms]
            scores[terms[0]] = tuple(map(sum, zip(*rows, strict=True)))
            for i in terms[1:]:
                del scores[i]
    tied = Sum(tuple(scores), tuple(scores.values()), event.low, event.high, event.inside)
    probability, _ = tied.given(columns, frozenset())({})
    return chance * probability


def implies(bad: Event, auxiliary: Event, space: Space, deadline: Deadline) -> bool:
    """Whether Pr(bad and not auxiliary) = 0, for one pair. The bad event has positive probability."""
    return Implications(space, deadline).implies(bad, auxiliary)


def surroundings(
    instance: Instance, system: SharedVariables, deadline: Deadline
) -> list[tuple[set[int], set[int]]]:
    """For each auxiliary event E: the events of Γ(E) in B^E, and those of Γ(E) outside it.

    An event outside Γ(E) is in B^E unless E is certain, and then the first set is empty. Where the system has only
    bounds on probabilities, all of Γ(E) counts as in B^E. That can only raise a bound above μ(E).
    """
    implications = Implications(instance.space, deadline)
    result = []
    entries = 0
    for event, _ in instance.auxiliary:
        deadline.check()
        near = {bad for variable in event.scope for bad in system.events_on.get(variable, ())}
        entries += len(near)
        listable(entries // 2)
        implying = {bad for bad in near if system.exact and implications.implies(instance.events[bad], event)}
        result.append((near - implying, implying))
    return result
