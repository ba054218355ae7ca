"""A goal as a polynomial problem for z3. Any other function becomes an unknown within its enclosure.

The expressions are known to be defined, so no denominator is 0. Integers are taken as reals, which only adds points.
"""

from fractions import Fraction

from ..smt_solver import numeral
from .domain import Domain
from .expression import Expr
from .interval import Interval

_LARGEST_POWER = 64


def script_for(domain: Domain, goal: Expr, relation: str) -> str:
    """A script that is unsatisfiable only if the goal holds on the domain."""
    lines, names = ["(set-logic QF_NRA)"], dict[Expr, str]()

    def bound(name: str, values: Interval) -> None:
        for end, sign, strict in ((values.low, ">", values.low_open), (values.high, "<", values.high_open)):
            if isinstance(end, Fraction):
                lines.append(f"(assert ({sign}{'' if strict else '='} {name} {numeral(end)}))")

    def power(term: str, exponent: int) -> str:
        product = f"(* 1.0 1.0 {' '.join([term] * abs(exponent))})"
        return product if exponent >= 0 else f"(/ 1.0 {product})"

    def translate(part: Expr, name: str, args: list[str]) -> str | None:
        if part.op == "num":
            return numeral(part.value)
        if part.op in ("add", "mul"):
            return f"({'+' if part.op == 'add' else '*'} {' '.join(args)})"
        if part.op in ("abs", "min", "max"):
            first, second = args if args[1:] else (args[0], f"(- {args[0]})")
            return f"(ite ({'<' if part.op == 'min' else '>'} {first} {second}) {first} {second})"
        exponent = part.args[1].value if part.op == "pow" and part.args[1].op == "num" else None
        small = exponent is not None and max(abs(exponent.numerator), exponent.denominator) <= _LARGEST_POWER
        if exponent is not None and small and exponent.denominator == 1:
            return power(args[0], exponent.numerator)
        lines.append(f"(declare-const {name} Real)")
        bound(name, domain.enclose(part))
        if exponent is not None and small:
            lines.append(
                f"(assert (= {power(name, exponent.denominator)} {power(args[0], exponent.numerator)}))"
            )
        return None

    for expr in (*domain.facts, goal):
        for part in expr.parts():
            if part not in names:
                names[part] = name = f"t{len(names)}"
                if (term := translate(part, name, [names[arg] for arg in part.args])) is not None:
                    lines.append(f"(define-fun {name} () Real {term})")
    for expr, values in domain.facts.items():
        bound(names[expr], values)
    operator = {"==": "=", "!=": "distinct"}.get(relation, relation)
    return "\n".join([*lines, f"(assert (not ({operator} {names[goal]} 0.0)))", "(check-sat)", ""])
