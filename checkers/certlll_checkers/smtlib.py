"""The inequalities behind a criterion, as an SMT-LIB script that is unsatisfiable exactly if all of them hold.

They are written afresh from the input and the witness, in rational form, and none is evaluated here. Which
events are adjacent, and which rows of a table may be children, is not part of the script. No text from a user's
file enters it.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from math import ceil, floor

from . import independence
from .claims.context import Context
from .claims.shearer import RatioTable
from .claims.simple_criteria import SMALL_NEIGHBORHOOD
from .claims.slack import read_eps
from .claims.task import LARGEST_INTEGER
from .dependency import DependencySystem
from .limits import Deadline
from .rationals import E_ABOVE
from .readers.strict_json import Node
from .smt_solver import numeral

KINDS = ("criterion", "criterion-fails", "threshold")
_SMALL_POWER_BITS = 20_000
"""Powers up to this size are written out as products, which z3 multiplies quickly."""
_MANTISSA_BITS = 256
"""The precision of each step of a larger power: the same as in the checker's own comparison."""
_LARGEST_SHIFT = 9
"""Two mantissas differ by far less than 2^9, so a larger shift would compare them in the same way."""


def _apply(operator: str, unit: str, terms: Iterable[str]) -> str:
    listed = list(terms)
    if not listed:
        return unit
    if len(listed) == 1:
        return listed[0]
    return f"({operator} {' '.join(listed)})"


def _sum(terms: Iterable[str]) -> str:
    return _apply("+", "0.0", terms)


def _product(terms: Iterable[str]) -> str:
    return _apply("*", "1.0", terms)


def _bits(value: Fraction) -> int:
    return (value.numerator * value.denominator).bit_length()


class _Script:
    """Named terms, and the conditions on them. Each is written once, however often it arises."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self._names: dict[str, str] = {}
        self._conditions: dict[str, None] = {}

    def define(self, term: str) -> str:
        """A name for the term."""
        self.deadline.check()
        return self._names.setdefault(term, f"t{len(self._names)}")

    def constant(self, value: Fraction | int) -> str:
        """A name for the number."""
        return self.define(numeral(value))

    def demand(self, relation: str, *terms: str) -> None:
        """Add the condition that each term stands in the relation to the next."""
        self.deadline.check()
        self._conditions[f"({relation} {' '.join(terms)})"] = None

    def text(self) -> str:
        lines = [
            "; certlll: unsat means that every inequality holds",
            "(set-logic QF_NRA)",
            *(f"(define-fun {name} () Real {term})" for term, name in self._names.items()),
            "(assert (not (and true true",
            *self._conditions,
            ")))",
            "(check-sat)",
        ]
        return "\n".join(lines) + "\n"

    def demand_power_at_most(self, a: Fraction, i: int, b: Fraction, j: int) -> None:
        """Add a^i <= b^j. A large power is bounded through a chain of short numbers, each step an inequality."""
        if min(a, b) <= 0:  # the exponents are positive, so against 0 the bases decide
            self.demand("<=", self.constant(a), self.constant(b))
        elif i * _bits(a) + j * _bits(b) <= _SMALL_POWER_BITS:
            self.demand("<=", _product([self.constant(a)] * i), _product([self.constant(b)] * j))
        else:
            left, left_shift = self._power(a, i, ">=")
            right, right_shift = self._power(b, j, "<=")
            shift = max(-_LARGEST_SHIFT, min(right_shift - left_shift, _LARGEST_SHIFT))
            self.demand("<=", numeral(left), _product([numeral(right), numeral(Fraction(2) ** shift)]))

    def _power(self, base: Fraction, exponent: int, relation: str) -> tuple[Fraction, int]:
        """(m, s) with 1/2 <= m <= 2, and m * 2^s in the given relation to base^exponent, by square and multiply."""
        rounded = ceil if relation == ">=" else floor
        mantissa = Fraction(1)
        shift = 0
        for bit in f"{exponent:b}":
            factors = [mantissa, mantissa, base if bit == "1" else Fraction(1)]
            exact = factors[0] * factors[1] * factors[2]
            step = exact.numerator.bit_length() - exact.denominator.bit_length()
            mantissa = Fraction(rounded(exact * Fraction(2) ** (_MANTISSA_BITS - step)), 2**_MANTISSA_BITS)
            scaled = _product([numeral(mantissa), numeral(Fraction(2) ** step)])
            self.demand(relation, scaled, _product(map(numeral, factors)))
            shift = 2 * shift + step
        return mantissa, shift


class _Inequalities:
    """Writes the inequalities by which one criterion holds or fails, for probabilities q that it has named."""

    def __init__(self, script: _Script, system: DependencySystem, levels: Sequence[Fraction]) -> None:
        self.script = script
        self.system = system
        names = list(map(script.constant, levels))
        self.q = [names[level] for level in system.levels.of_event]

    def criterion(self, name: Node, witness: Node) -> None:
        """The inequalities of the named criterion."""
        rules = {
            "symmetric": self.symmetric,
            "neighborhood": self.neighborhood,
            "variables": self.variables,
            "asymmetric": self.asymmetric,
            "cluster": self.cluster,
            "shearer": self.shearer,
        }
        rules[name.choice(rules)](witness)

    def symmetric(self, _: Node) -> None:
        """e * q * d <= 1 for each q, where d counts an event and its neighbors."""
        d = 1
        for event in range(len(self.system)):
            self.script.deadline.check()
            d = max(d, len(self.system.neighbors(event)) + 1)
        for q in dict.fromkeys(self.q):
            self.script.demand("<=", _product([numeral(E_ABOVE), q, numeral(d)]), "1.0")

    def neighborhood(self, _: Node) -> None:
        """sum(q(A) for A adjacent to B) <= 1/4, for every event B."""
        for event in range(len(self.system)):
            chances = sorted(self.q[other] for other in self.system.neighbors(event))
            self.script.demand("<=", _sum(chances), "0.25")

    def variables(self, witness: Node) -> None:
        """λ > 0, and sum(q(B) * (1+λ)^|var(B)| for B on k) <= λ, for every variable k."""
        lambda_ = self.script.constant(witness.get("lambda").rational())
        self.script.demand("<", "0.0", lambda_)

        @cache
        def growth(width: int) -> str:
            return self.script.define(_product([f"(+ 1.0 {lambda_})"] * width))

        for events in self.system.events_on.values():
            terms = Counter(f"{self.q[event]} {growth(len(self.system.scopes[event]))}" for event in events)
            load = _sum(f"(* {count}.0 {term})" for term, count in sorted(terms.items()))
            self.script.demand("<=", load, lambda_)

    def asymmetric(self, witness: Node) -> None:
        """0 < x(B) < 1, and q(B) <= x(B) * prod(1 - x(A) for A adjacent to B), for every event B."""
        x = self._weights(witness, "x")
        for event, q in enumerate(self.q):
            self.script.demand("<", "0.0", x[event], "1.0")
            room = (f"(- 1.0 {x[other]})" for other in sorted(self.system.neighbors(event)))
            self.script.demand("<=", q, _product([x[event], *room]))

    def cluster(self, witness: Node) -> None:
        """q(B) * (μ(B) + S(B)) <= μ(B) for every event B, where S(B) covers the stable sets of B's neighbors."""
        mu = self._weights(witness, "mu")

        @cache
        def load(variable: int) -> str:
            return self.script.define(_sum(mu[other] for other in self.system.events_on[variable]))

        for event, q in enumerate(self.q):
            if witness.get("sums").text() == "variables":
                scope = self.system.scopes[event]
                stable = _product(f"(+ 1.0 (- {load(variable)} {mu[event]}))" for variable in scope)
            else:
                stable = self._stable_sum(event, mu)
            self.script.demand("<=", f"(* {q} (+ {mu[event]} {stable}))", mu[event])

    def shearer(self, witness: Node) -> None:
        """Z > 0 on each part of the order; and r < 1 and q(v) <= r * prod(1 - r_i) in each row of the table."""
        fields = witness.fields("order", optional=["table"])
        for _, z in self._parts(fields["order"]):
            self.script.demand("<", "0.0", z)
        if "table" in fields:
            table = RatioTable.read(fields["table"], len(self.system))
            r = [self.script.constant(Fraction(numerator, table.one)) for numerator in table.r]
            for row, event in enumerate(table.event):
                self.script.demand("<", r[row], "1.0")
                room = (f"(- 1.0 {r[child]})" for child in table.children[row])
                self.script.demand("<=", self.q[event], _product([r[row], *room]))

    def refutation(self, events: Node) -> None:
        """Z <= 0 on the listed events. It is the product of Z over their components."""
        components = [z for step, z in self._parts(events) if step.is_root]
        self.script.demand("<=", _product(components), "0.0")

    def _weights(self, witness: Node, key: str) -> list[str]:
        """A name for each event's weight."""
        one = witness.get("denominator").integer(1, LARGEST_INTEGER)
        numerators = witness.get(key).integers(0, LARGEST_INTEGER, len(self.system))
        return [self.script.constant(Fraction(numerator, one)) for numerator in numerators]

    def _stable_sum(self, event: int, mu: Sequence[str]) -> str:
        """A term for S(B): exact on a small neighborhood, and a product over cliques on a large one."""
        neighbors = self.system.neighbors(event)
        if len(neighbors) > SMALL_NEIGHBORHOOD:
            cliques = self.system.neighbor_cliques(event)
            return _product(_sum(["1.0", *(mu[other] for other in clique)]) for clique in cliques)

        @cache
        def within(members: frozenset[int]) -> str:
            if not members:
                return "1.0"
            first = min(members)
            rest = members - {first}
            without_first = within(rest)
            beside_first = within(rest - self.system.neighbors(first))
            return self.script.define(f"(+ {without_first} (* {mu[first]} {beside_first}))")

        return within(frozenset(neighbors))

    def _parts(self, order: Node) -> Sequence[tuple[independence.Step, str]]:
        """Each step of the elimination, with a term for Z on its part: Z(S) = Z(S - v) - q(v) Z(S - v - neighbors)."""
        events = order.integers(0, len(self.system) - 1)
        steps = independence.eliminate(self.system, events, self.script.deadline)
        z: dict[tuple[int, int], str] = {}
        for step in steps:
            for subset in step.stable:
                term = _product(z[child.event, subset & child.border] for child in step.children)
                if not subset & step.blocked:
                    taken = (z[child.event, (subset | step.bit) & child.border] for child in step.children)
                    term = f"(- {term} {_product([self.q[step.event], *taken])})"
                z[step.event, subset] = self.script.define(term)
        return [(step, z[step.event, 0]) for step in steps]


def _levels(
    listed: Node, system: DependencySystem, scale: Fraction, eps: Fraction
) -> list[tuple[Fraction, Fraction]]:
    """Each distinct probability times the scale, with its q. Without slack, q is that probability."""
    p = [scale * value for value in system.levels.values]
    q = [item.rational() for item in listed.items(len(p))] if eps else p
    return list(zip(p, q, strict=True))


def _write_holds(
    script: _Script, system: DependencySystem, side: Node, scale: Fraction, eps: Fraction
) -> None:
    """0 <= q < 1 and (scale * p)^(1-eps) <= q at each level, and the criterion's inequalities for q."""
    listed = side.get("q")
    name = side.get("criterion")
    witness = side.get("witness")
    levels = _levels(listed, system, scale, eps)
    a, b = (1 - eps).as_integer_ratio()
    for p, q in levels:
        script.demand("<=", "0.0", script.constant(q))
        script.demand("<", script.constant(q), "1.0")
        script.demand_power_at_most(p, a, q, b)
    _Inequalities(script, system, [q for _, q in levels]).criterion(name, witness)


def _write_fails(
    script: _Script, system: DependencySystem, side: Node, scale: Fraction, eps: Fraction
) -> None:
    """0 <= q <= (scale * p)^(1-eps) at each level, and Z <= 0 for q on the listed events."""
    listed = side.get("q")
    events = side.get("events")
    levels = _levels(listed, system, scale, eps)
    a, b = (1 - eps).as_integer_ratio()
    for p, q in levels:
        script.demand("<=", "0.0", script.constant(q))
        script.demand_power_at_most(q, b, p, a)
    _Inequalities(script, system, [q for _, q in levels]).refutation(events)


def script_of(context: Context) -> str | None:
    """The script for all the claims of a certificate that are about a criterion, if there are any."""
    present = [kind for kind in KINDS if kind in context.claims]
    script = _Script(context.deadline)
    for kind in present:
        claim = context.claims[kind]
        if kind == "criterion":
            system, _ = context.system_from_above(claim.members())
        else:
            system, _ = context.system(claim.members(), unit=kind == "threshold")
        eps = read_eps(claim.get("eps"))
        if kind == "criterion":
            _write_holds(script, system, claim, Fraction(1), eps)
        elif kind == "criterion-fails":
            _write_fails(script, system, claim, Fraction(1), eps)
        else:
            lower = claim.get("lower")
            upper = claim.get("upper")
            _write_holds(script, system, lower, lower.get("scale").rational(), eps)
            _write_fails(script, system, upper, upper.get("scale").rational(), eps)
    return script.text() if present else None
