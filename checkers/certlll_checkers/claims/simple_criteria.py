"""The five sufficient conditions of the paper's Proposition 2.3, in exact arithmetic.

Each rule requires its inequality for the probabilities q, and records a bound on w_q(C_B) for every event.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from math import floor

from ..errors import Rejected, Undecided, require
from ..limits import NUMBER_BITS, Deadline
from ..rationals import E_ABOVE, above, exactly, product
from ..readers.strict_json import Node
from .task import LARGEST_INTEGER, Method, Task

SMALL_NEIGHBORHOOD = 20
_SUM_BITS = 256
"""A sum is first bracketed to this many binary places, which decides all but a near tie."""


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
    """Require e * max q * d <= 1, where d counts an event and its neighbors."""
    witness.fields()
    system, q_max = task.system, max(task.q, default=Fraction(0))
    d = system.degree_bound() + 1
    if E_ABOVE * q_max * d > 1:
        allowed, d = floor(1 / (E_ABOVE * q_max)), 1
        for event, _ in task.events():
            d = max(d, len(system.neighbors(event)) + 1)
            if d > allowed:
                raise task.violation(event, f"e*q*d exceeds 1, with d = {d} and q up to {above(q_max):g}")
    task.bounds.add(range(len(system)), E_ABOVE.numerator, E_ABOVE.denominator)
    return Symmetric(q_max, d)


def neighborhood(witness: Node, task: Task) -> Neighborhood:
    """Require sum(q(A) for A adjacent to B) <= 1/4, for every event B."""
    witness.fields()
    level_of = task.system.levels.of_event

    @lru_cache(maxsize=2**16)
    def light(levels: frozenset[tuple[int, int]]) -> bool:
        return _sum_at_most([task.q[level] * count for level, count in levels], Fraction(1, 4), task.deadline)

    for event, level in task.events():
        around = Counter(map(level_of.__getitem__, task.system.neighbors(event)))
        if not light(frozenset(around.items())):
            raise task.violation(event, "the probabilities of its neighbors sum to more than 1/4")
        task.bounds.add([event], *(Fraction(4) if around else 1 / (1 - task.q[level])).as_integer_ratio())
    return Neighborhood()


def variables(witness: Node, task: Task) -> ByVariables:
    """Require sum(q(B) * (1+λ)^|var(B)| for B on k) <= λ, for every variable k."""
    lam = witness.fields("lambda")["lambda"].rational()
    require(lam > 0 and max(lam.as_integer_ratio()) <= LARGEST_INTEGER, "λ is not a short positive number")
    system = task.system
    shapes = list(zip(system.levels.of_event, map(len, system.scopes), strict=True))

    @cache
    def growth(width: int) -> Fraction:
        task.deadline.check()
        if width * (1 + lam).numerator.bit_length() > NUMBER_BITS:
            raise Undecided("a power of 1 + λ is too long to compute")
        return (1 + lam) ** width

    @lru_cache(maxsize=2**16)
    def light(counts: frozenset[tuple[tuple[int, int], int]]) -> bool:
        loads = [task.q[level] * growth(width) * count for (level, width), count in counts]
        return _sum_at_most(loads, lam, task.deadline)

    for variable, events in system.events_on.items():
        task.deadline.check()
        if not light(frozenset(Counter(map(shapes.__getitem__, events)).items())):
            raise Rejected(f"the load on {system.variable_name(variable)} exceeds λ")
    by_width: dict[int, list[int]] = {}
    for event, (_, width) in enumerate(shapes):
        by_width.setdefault(width, []).append(event)
    for width, events in by_width.items():
        require(width > 0, "an event has no variable")
        task.bounds.add(events, *growth(width).as_integer_ratio())
    return ByVariables(lam)


def asymmetric(witness: Node, task: Task) -> Asymmetric:
    """Require q(B) <= x(B) * prod(1 - x(A) for A adjacent to B), for every event B."""
    fields = witness.fields("denominator", "x")
    one = fields["denominator"].integer(2, LARGEST_INTEGER)
    x = fields["x"].integers(1, one - 1, len(task.system))
    for event, level in task.events():
        factors = [one - x[other] for other in task.system.neighbors(event)]
        room, scale, q = product(factors), one ** (len(factors) + 1), task.q[level]
        if q.numerator * scale > q.denominator * x[event] * room:
            raise task.violation(event, "its probability exceeds x(B) * prod(1 - x(A))")
        task.bounds.add([event], scale, room * (one - x[event]))
    return Asymmetric()


def cluster(witness: Node, task: Task) -> Cluster:
    """Require μ(B) >= q(B) * (μ(B) + sum(prod(μ(A) for A in I) for stable I among B's neighbors))."""
    fields = witness.fields("denominator", "mu", "sums")
    system, one = task.system, fields["denominator"].integer(1, LARGEST_INTEGER)
    mu = fields["mu"].integers(0, LARGEST_INTEGER, len(system))
    by_variables = fields["sums"].choice(["variables", "neighborhoods"]) == "variables"
    load = {k: sum(map(mu.__getitem__, on)) for k, on in system.events_on.items()} if by_variables else {}
    small_neighbors = lru_cache(maxsize=2**12)(system.neighbors)
    for event, level in task.events():
        if by_variables:  # a stable set has at most one event on each variable
            factors = [one + load[variable] - mu[event] for variable in system.scopes[event]]
        else:  # and at most one in each clique
            cliques = system.neighbor_cliques(event)
            members = [other for clique in cliques for other in clique]
            factors = [one + sum(map(mu.__getitem__, clique)) for clique in cliques if clique]
        stable, scale = product(factors), one ** len(factors)
        if not by_variables and len(members) <= SMALL_NEIGHBORHOOD:
            around = [small_neighbors(member) for member in members]
            masks = [sum(1 << k for k, other in enumerate(members) if other in near) for near in around]
            stable, scale = _stable_sum(masks, [mu[member] for member in members], one), one ** len(members)
        total, q = mu[event] * scale + stable * one, task.q[level]  # over the denominator scale * one
        if q.numerator * total > q.denominator * mu[event] * scale:
            raise task.violation(event, "its weight is below its probability times the sum over stable sets")
        task.bounds.add([event], total, scale * one)
    return Cluster()


def _stable_sum(adjacent: Sequence[int], mu: Sequence[int], one: int) -> int:
    """The sum over stable sets of the product of mu/one, times one^len(mu). `adjacent` holds bit masks."""
    known = {0: 1}

    def within(members: int) -> int:
        if members not in known:
            first = (members & -members).bit_length() - 1
            rest = members & (members - 1)
            blocked = rest & adjacent[first]
            taken = mu[first] * one ** blocked.bit_count() * within(rest ^ blocked)
            known[members] = one * within(rest) + taken
        return known[members]

    return within((1 << len(mu)) - 1)
