"""The five sufficient conditions of the paper's Proposition 2.3, in exact arithmetic.

Each rule requires its inequality for the probabilities q, and records a bound on w_q(C_B) for every event.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from math import ceil, floor

from ..dependency import DependencySystem
from ..errors import Rejected, Undecided, require
from ..limits import NUMBER_BITS, Deadline
from ..rationals import E_ABOVE, above, exactly, product
from ..readers.strict_json import Node
from .task import LARGEST_INTEGER, Method, Task

SMALL_NEIGHBORHOOD = 20
"""Up to this many neighbors, their stable sets are summed exactly. It is part of the certificate's format."""
_REMEMBERED_SUMS = 2**16
"""Large instances have few distinct inequalities. This bounds the memory for those that have many."""
_REMEMBERED_NEIGHBORHOODS = 2**12
"""Events that follow each other often share neighbors. Each entry is a set, so fewer are kept."""
_SUM_BITS = 256
"""A sum is first bracketed to this many binary places, which decides all but a near tie."""

_Shape = tuple[int, int]
"""An event's level of probability, and its number of variables."""


@dataclass(frozen=True)
class Symmetric(Method):
    q: Fraction
    d: int

    def words(self) -> str:
        return f"the symmetric criterion (e*q*d <= 1 with q <= {above(self.q):g} and d <= {self.d})"


@dataclass(frozen=True)
class Neighborhood(Method):
    def words(self) -> str:
        return "the neighborhood criterion (each event's neighbors have total probability at most 1/4)"


@dataclass(frozen=True)
class ByVariables(Method):
    lambda_: Fraction

    def words(self) -> str:
        return f"the bound by variables (λ = {exactly(self.lambda_)})"


@dataclass(frozen=True)
class Asymmetric(Method):
    def words(self) -> str:
        return "the asymmetric criterion"


@dataclass(frozen=True)
class Cluster(Method):
    def words(self) -> str:
        return "the cluster-expansion criterion"


def _sum_at_most(terms: Sequence[Fraction], bound: Fraction, deadline: Deadline) -> bool:
    """Decide sum(terms) <= bound. The exact sum comes last, since its denominator can have millions of digits."""
    rounded_down = sum((term.numerator << _SUM_BITS) // term.denominator for term in terms)
    scaled_bound = bound * 2**_SUM_BITS
    if rounded_down + len(terms) <= scaled_bound:
        return True
    if rounded_down > scaled_bound:
        return False
    total = Fraction(0)
    for term in terms:
        deadline.check()
        total += term
    return total <= bound


def symmetric(witness: Node, task: Task) -> Symmetric:
    """Require e * max q * d <= 1, where d counts an event and its neighbors. Then w_q(C_B) <= e."""
    witness.fields()
    system = task.system
    q_max = max(task.q, default=Fraction(0))
    d = system.degree_bound() + 1
    if E_ABOVE * q_max * d > 1:  # the quick bound on d is not enough, so count
        largest_allowed = floor(1 / (E_ABOVE * q_max))
        d = 1
        for event, degree in enumerate(system.degrees()):
            task.deadline.check()
            d = max(d, degree + 1)
            if d > largest_allowed:
                raise task.violation(event, f"e*q*d exceeds 1, with d = {d} and q up to {above(q_max):g}")
    task.bounds.add(range(len(system)), E_ABOVE.numerator, E_ABOVE.denominator)
    return Symmetric(q_max, d)


def neighborhood(witness: Node, task: Task) -> Neighborhood:
    """Require sum(q(A) for A adjacent to B) <= 1/4, for every event B.

    Then w_q(C_B) <= 4, or it is 1 / (1 - q(B)) if B has no neighbor.
    """
    witness.fields()
    level_of = task.system.levels.of_event
    rounded_up = [ceil(q * 2**_SUM_BITS) for q in task.q]

    @lru_cache(maxsize=_REMEMBERED_SUMS)
    def is_light(counts: frozenset[tuple[int, int]]) -> bool:
        """`counts` has the number of neighbors at each level."""
        if 4 * sum(rounded_up[level] * count for level, count in counts) <= 2**_SUM_BITS:
            return True
        chances = [task.q[level] * count for level, count in counts]
        return _sum_at_most(chances, Fraction(1, 4), task.deadline)

    for event, level in task.events():
        neighbors_by_level = Counter(map(level_of.__getitem__, task.system.neighbors(event)))
        if not is_light(frozenset(neighbors_by_level.items())):
            raise task.violation(event, "the probabilities of its neighbors sum to more than 1/4")
        bound = Fraction(4) if neighbors_by_level else 1 / (1 - task.q[level])
        task.bounds.add([event], bound.numerator, bound.denominator)
    return Neighborhood()


def variables(witness: Node, task: Task) -> ByVariables:
    """Require sum(q(B) * (1+λ)^|var(B)| for B on k) <= λ, for every variable k. Then w_q(C_B) <= (1+λ)^|var(B)|."""
    lambda_ = witness.fields("lambda")["lambda"].rational()
    is_short = max(lambda_.as_integer_ratio()) <= LARGEST_INTEGER
    require(lambda_ > 0 and is_short, "λ is not a short positive number")
    system = task.system
    shapes: list[_Shape] = list(zip(system.levels.of_event, map(len, system.scopes), strict=True))

    @cache
    def growth(width: int) -> Fraction:
        task.deadline.check()
        if width * (1 + lambda_).numerator.bit_length() > NUMBER_BITS:
            raise Undecided("a power of 1 + λ is too long to compute")
        return (1 + lambda_) ** width

    @lru_cache(maxsize=_REMEMBERED_SUMS)
    def is_light(counts: frozenset[tuple[_Shape, int]]) -> bool:
        """`counts` has the number of a variable's events of each shape."""
        loads = [task.q[level] * growth(width) * count for (level, width), count in counts]
        return _sum_at_most(loads, lambda_, task.deadline)

    for variable, events in system.events_on.items():
        task.deadline.check()
        events_by_shape = Counter(map(shapes.__getitem__, events))
        if not is_light(frozenset(events_by_shape.items())):
            raise Rejected(f"the load on {system.variable_name(variable)} exceeds λ")
    by_width: dict[int, list[int]] = {}
    for event, (_, width) in enumerate(shapes):
        by_width.setdefault(width, []).append(event)
    for width, events in by_width.items():
        require(width > 0, "an event has no variable")
        task.bounds.add(events, growth(width).numerator, growth(width).denominator)
    return ByVariables(lambda_)


def asymmetric(witness: Node, task: Task) -> Asymmetric:
    """Require q(B) <= x(B) * prod(1 - x(A) for A adjacent to B), for every event B.

    Then w_q(C_B) <= 1 / prod(1 - x(A)), over B and its neighbors. Each x is an integer over the denominator `one`.
    """
    fields = witness.fields("denominator", "x")
    one = fields["denominator"].integer(2, LARGEST_INTEGER)
    x = fields["x"].integers(1, one - 1, len(task.system))
    for event, level in task.events():
        q = task.q[level]
        factors = [one - x[other] for other in task.system.neighbors(event)]
        room = product(factors)
        denominator = one ** (len(factors) + 1)  # that of x(B) * room
        if q.numerator * denominator > q.denominator * x[event] * room:
            raise task.violation(event, "its probability exceeds x(B) * prod(1 - x(A))")
        task.bounds.add([event], denominator, room * (one - x[event]))
    return Asymmetric()


def cluster(witness: Node, task: Task) -> Cluster:
    """Require q(B) * (μ(B) + S(B)) <= μ(B), for every event B. Then w_q(C_B) <= μ(B) + S(B).

    S(B) is at least sum(prod(μ(A) for A in I) for stable I among B's neighbors). Each μ is an integer over `one`.
    """
    fields = witness.fields("denominator", "mu", "sums")
    one = fields["denominator"].integer(1, LARGEST_INTEGER)
    mu = fields["mu"].integers(0, LARGEST_INTEGER, len(task.system))
    sums = _StableSums(task.system, mu, one)
    by_variables = fields["sums"].choice(["variables", "neighborhoods"]) == "variables"
    stable_sum = sums.by_variables if by_variables else sums.by_neighborhood
    for event, level in task.events():
        q = task.q[level]
        stable, denominator = stable_sum(event)
        total = mu[event] * denominator + stable * one  # μ(B) + S(B), over denominator * one
        if q.numerator * total > q.denominator * mu[event] * denominator:
            raise task.violation(event, "its weight is below its probability times the sum over stable sets")
        task.bounds.add([event], total, denominator * one)
    return Cluster()


class _StableSums:
    """Two ways to find S(B) for the cluster-expansion criterion. Each returns a numerator and a denominator."""

    def __init__(self, system: DependencySystem, mu: Sequence[int], one: int) -> None:
        self._system = system
        self._mu = mu
        self._one = one
        self._neighbors = lru_cache(maxsize=_REMEMBERED_NEIGHBORHOODS)(system.neighbors)

    @cached_property
    def _load(self) -> dict[int, int]:
        """The total weight of the events on each variable."""
        return {variable: self._weight(events) for variable, events in self._system.events_on.items()}

    def _weight(self, events: Sequence[int]) -> int:
        return sum(map(self._mu.__getitem__, events))

    def by_variables(self, event: int) -> tuple[int, int]:
        """A stable set has at most one event on each of the event's variables."""
        load = self._load
        without_itself = self._one - self._mu[event]
        factors = [without_itself + load[variable] for variable in self._system.scopes[event]]
        return product(factors), self._one ** len(factors)

    def by_neighborhood(self, event: int) -> tuple[int, int]:
        """Exact on a small neighborhood. On a large one, a stable set has at most one event in each clique."""
        cliques = self._system.neighbor_cliques(event)
        members = [other for clique in cliques for other in clique]
        if len(members) > SMALL_NEIGHBORHOOD:
            factors = [self._one + self._weight(clique) for clique in cliques if clique]
            return product(factors), self._one ** len(factors)
        adjacent = [
            sum(1 << position for position, other in enumerate(members) if other in neighbors)
            for neighbors in map(self._neighbors, members)
        ]
        weights = [self._mu[member] for member in members]
        return _stable_sum(adjacent, weights, self._one), self._one ** len(members)


def _stable_sum(adjacent: Sequence[int], mu: Sequence[int], one: int) -> int:
    """The sum over stable sets of the product of mu/one, times one^len(mu). `adjacent` holds bit masks."""
    known = {0: 1}

    def within(members: int) -> int:
        """A stable subset leaves out the first member, or takes it and leaves out its neighbors."""
        if members not in known:
            first = (members & -members).bit_length() - 1
            rest = members & (members - 1)
            blocked = rest & adjacent[first]
            taken = mu[first] * one ** blocked.bit_count() * within(rest ^ blocked)
            known[members] = one * within(rest) + taken
        return known[members]

    return within((1 << len(mu)) - 1)
