"""The inequalities behind a criterion, as an SMT-LIB script that is unsatisfiable exactly if all of them hold.

They are written afresh from the input and the witness, in rational form, and none is evaluated here. Which
events are adjacent, and which rows of a table may be children, is not part of the script. No text from a user's
file enters it.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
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


def _apply(operator: str, unit: str, terms: Iterable[str]) -> str:
    listed = list(terms)
    return f"({operator} {' '.join(listed)})" if len(listed) > 1 else listed[0] if listed else unit


def _sum(terms: Iterable[str]) -> str:
    return _apply("+", "0.0", terms)


def _product(terms: Iterable[str]) -> str:
    return _apply("*", "1.0", terms)


class _Script:
    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self._names: dict[str, str] = {}
        self._conditions: dict[str, None] = {}

    def define(self, term: str) -> str:
        self.deadline.check()
        return self._names.setdefault(term, f"t{len(self._names)}")

    def constant(self, value: Fraction | int) -> str:
        return self.define(numeral(value))

    def demand(self, relation: str, *terms: str) -> None:
        self.deadline.check()
        self._conditions[f"({relation} {' '.join(terms)})"] = None

    def text(self) -> str:
        lines = ["; certlll: unsat means that every inequality holds", "(set-logic QF_NRA)"]
        lines += [f"(define-fun {name} () Real {term})" for term, name in self._names.items()]
        return "\n".join([*lines, "(assert (not (and true true", *self._conditions, ")))", "(check-sat)", ""])

    def demand_power_at_most(self, a: Fraction, i: int, b: Fraction, j: int) -> None:
        """a^i <= b^j. A large power is bounded through a chain of short numbers, each step an inequality."""
        bits = sum(k * (x.numerator * x.denominator).bit_length() for x, k in ((a, i), (b, j)))
        if bits <= _SMALL_POWER_BITS or min(a, b) <= 0:
            powers = ([self.constant(x)] * (k if min(a, b) > 0 else 1) for x, k in ((a, i), (b, j)))
            self.demand("<=", *map(_product, powers))
            return
        (left, s), (right, t) = self._power(a, i, ">="), self._power(b, j, "<=")
        self.demand(
            "<=", numeral(left), _product([numeral(right), numeral(Fraction(2) ** max(-9, min(t - s, 9)))])
        )

    def _power(self, base: Fraction, exponent: int, relation: str) -> tuple[Fraction, int]:
        """(m, s) with 1/2 <= m <= 2, and m * 2^s in the given relation to base^exponent."""
        mantissa, shift = Fraction(1), 0
        for bit in f"{exponent:b}":
            factors = [mantissa, mantissa, base if bit == "1" else Fraction(1)]
            exact = factors[0] * factors[1] * factors[2]
            step = exact.numerator.bit_length() - exact.denominator.bit_length()
            mantissa = Fraction(
                (ceil if relation == ">=" else floor)(exact * Fraction(2) ** (256 - step)), 2**256
            )
            scaled = _product([numeral(mantissa), numeral(Fraction(2) ** step)])
            self.demand(relation, scaled, _product(map(numeral, factors)))
            shift = 2 * shift + step
        return mantissa, shift


class _Inequalities:
    """Those of one claim, at one scale factor."""

    def __init__(self, script: _Script, system: DependencySystem, fields: Mapping[str, Node]) -> None:
        self.script, self.system, self.fields = script, system, fields
        self.q: list[str] = []

    def set_probabilities(self, scale: Fraction, eps: Fraction, *, above: bool) -> None:
        script, p = self.script, [scale * value for value in self.system.levels.values]
        q = [item.rational() for item in self.fields["q"].items(len(p))] if eps else p
        a, b = (1 - eps).as_integer_ratio()
        for chance, bound in zip(p, q, strict=True):
            script.demand("<=", "0.0", script.constant(bound))
            if above:
                script.demand("<", script.constant(bound), "1.0")
            script.demand_power_at_most(*((chance, a, bound, b) if above else (bound, b, chance, a)))
        names = list(map(script.constant, q))
        self.q = [names[level] for level in self.system.levels.of_event]

    def _weights(self, witness: Node, key: str) -> list[str]:
        one = witness.get("denominator").integer(1, LARGEST_INTEGER)
        numerators = witness.get(key).integers(0, LARGEST_INTEGER, len(self.system))
        return [self.script.constant(Fraction(numerator, one)) for numerator in numerators]

    def symmetric(self, _: Node) -> None:
        d = 1
        for event in range(len(self.system)):
            self.script.deadline.check()
            d = max(d, len(self.system.neighbors(event)) + 1)
        for q in dict.fromkeys(self.q):
            self.script.demand("<=", _product([numeral(E_ABOVE), q, numeral(d)]), "1.0")

    def neighborhood(self, _: Node) -> None:
        for event in range(len(self.system)):
            self.script.demand("<=", _sum(sorted(self.q[a] for a in self.system.neighbors(event))), "0.25")

    def variables(self, witness: Node) -> None:
        lam = self.script.constant(witness.get("lambda").rational())
        self.script.demand("<", "0.0", lam)
        growth = cache(lambda width: self.script.define(_product([f"(+ 1.0 {lam})"] * width)))
        for events in self.system.events_on.values():
            terms = Counter(f"{self.q[b]} {growth(len(self.system.scopes[b]))}" for b in events)
            self.script.demand(
                "<=", _sum(f"(* {count}.0 {term})" for term, count in sorted(terms.items())), lam
            )

    def asymmetric(self, witness: Node) -> None:
        x = self._weights(witness, "x")
        for event, q in enumerate(self.q):
            self.script.demand("<", "0.0", x[event], "1.0")
            room = (f"(- 1.0 {x[other]})" for other in sorted(self.system.neighbors(event)))
            self.script.demand("<=", q, _product([x[event], *room]))

    def cluster(self, witness: Node) -> None:
        mu, system = self._weights(witness, "mu"), self.system

        @cache
        def stable(members: frozenset[int]) -> str:
            if not members:
                return "1.0"
            first = min(members)
            rest = members - {first}
            return self.script.define(
                f"(+ {stable(rest)} (* {mu[first]} {stable(rest - system.neighbors(first))}))"
            )

        load = cache(lambda k: self.script.define(_sum(mu[other] for other in system.events_on[k])))
        for event, q in enumerate(self.q):
            if witness.get("sums").text() == "variables":
                total = _product(f"(+ 1.0 (- {load(k)} {mu[event]}))" for k in system.scopes[event])
            elif len(neighbors := system.neighbors(event)) <= SMALL_NEIGHBORHOOD:
                total = stable(frozenset(neighbors))
                stable.cache_clear()
            else:
                total = _product(
                    _sum(["1.0", *(mu[a] for a in clique)]) for clique in system.neighbor_cliques(event)
                )
            self.script.demand("<=", f"(* {q} (+ {mu[event]} {total}))", mu[event])

    def shearer(self, witness: Node) -> None:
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

    def refutation(self) -> None:
        roots = [z for step, z in self._parts(self.fields["events"]) if step.is_root]
        self.script.demand("<=", _product(roots), "0.0")

    def _parts(self, order: Node) -> Sequence[tuple[independence.Step, str]]:
        """Each step of the elimination, with a term for Z on its part."""
        steps = independence.eliminate(
            self.system, order.integers(0, len(self.system) - 1), self.script.deadline
        )
        z: dict[tuple[int, int], str] = {}
        for step in steps:
            for subset in step.stable:
                term = _product(z[child.event, subset & child.border] for child in step.children)
                if not subset & step.blocked:
                    taken = (z[child.event, (subset | step.bit) & child.border] for child in step.children)
                    term = f"(- {term} {_product([self.q[step.event], *taken])})"
                z[step.event, subset] = self.script.define(term)
        return [(step, z[step.event, 0]) for step in steps]

    def criterion(self) -> None:
        names = ("symmetric", "neighborhood", "variables", "asymmetric", "cluster", "shearer")
        getattr(self, self.fields["criterion"].choice(names))(self.fields["witness"])


def script_of(context: Context) -> str | None:
    """The script for all the claims of a certificate that are about a criterion, if there are any."""
    present = [kind for kind in KINDS if kind in context.claims]
    result = _Script(context.deadline)
    for kind in present:
        claim = context.claims[kind]
        fields = claim.members()
        system, eps = context.system(fields, unit=kind == "threshold")[0], read_eps(claim.get("eps"))
        sides = [(claim, kind == "criterion")]
        if kind == "threshold":
            sides = [(claim.get("lower"), True), (claim.get("upper"), False)]
        for node, holds in sides:
            keys = ("q", "criterion", "witness") if holds else ("q", "events")
            side = _Inequalities(result, system, {key: node.get(key) for key in keys})
            side.set_probabilities(
                Fraction(1) if node is claim else node.get("scale").rational(), eps, above=holds
            )
            if holds:
                side.criterion()
            else:
                side.refutation()
    return result.text() if present else None
