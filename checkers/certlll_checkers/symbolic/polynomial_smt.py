"""A goal as a polynomial problem for z3. Any other function becomes an unknown within its enclosure.

The expressions are known to be defined, so no denominator is 0. Integers are taken as reals, which only adds points.
"""

from fractions import Fraction

from ..smt_solver import numeral
from .domain import Domain
from .expression import Expr
from .interval import Interval

_LARGEST_POWER = 64  # a power is written out as a product, and z3 is slow on high degrees
_RELATIONS = {"==": "=", "!=": "distinct"}  # the others are spelled as here


def script_for(domain: Domain, goal: Expr, relation: str) -> str:
    """A script that is unsatisfiable only if the goal holds on the domain."""
    lines = ["(set-logic QF_NRA)"]
    names: dict[Expr, str] = {}
    for expr in (*domain.facts, goal):
        for part in expr.parts():
            if part not in names:
                names[part] = f"t{len(names)}"
                lines += _introduction(part, names[part], [names[arg] for arg in part.args], domain)
    for expr, values in domain.facts.items():
        lines += _bounds(names[expr], values)
    lines.append(f"(assert (not ({_RELATIONS.get(relation, relation)} {names[goal]} 0.0)))")
    lines.append("(check-sat)")
    return "\n".join(lines) + "\n"


def _introduction(part: Expr, name: str, args: list[str], domain: Domain) -> list[str]:
    """The lines that give a part its name: as a term in the names of its arguments, or as an unknown."""
    term = _term(part, args)
    if term is not None:
        return [f"(define-fun {name} () Real {term})"]
    lines = [f"(declare-const {name} Real)", *_bounds(name, domain.enclose(part))]
    exponent = _small_exponent(part)
    if exponent is not None:  # y = x^(a/b) satisfies y^b = x^a
        lines.append(
            f"(assert (= {_power(name, exponent.denominator)} {_power(args[0], exponent.numerator)}))"
        )
    return lines


def _term(part: Expr, args: list[str]) -> str | None:
    """A part in the names of its arguments, or None if z3 has no such operator."""
    match part.op:
        case "num":
            return numeral(part.value)
        case "add":
            return f"(+ {' '.join(args)})"
        case "mul":
            return f"(* {' '.join(args)})"
        case "min":
            return _choice("<", args[0], args[1])
        case "max":
            return _choice(">", args[0], args[1])
        case "abs":
            return _choice(">", args[0], f"(- {args[0]})")
    exponent = _small_exponent(part)
    if exponent is not None and exponent.denominator == 1:
        return _power(args[0], exponent.numerator)
    return None


def _small_exponent(part: Expr) -> Fraction | None:
    """The exponent, if the part is a power with a rational one whose two terms are small."""
    if part.op != "pow" or part.args[1].op != "num":
        return None
    exponent = part.args[1].value
    return exponent if max(abs(exponent.numerator), exponent.denominator) <= _LARGEST_POWER else None


def _choice(relation: str, first: str, second: str) -> str:
    """The first term if it stands in the relation to the second, and otherwise the second."""
    return f"(ite ({relation} {first} {second}) {first} {second})"


def _power(term: str, exponent: int) -> str:
    product = f"(* 1.0 1.0 {' '.join([term] * abs(exponent))})"  # a product needs two factors
    return product if exponent >= 0 else f"(/ 1.0 {product})"


def _bounds(name: str, values: Interval) -> list[str]:
    """The assertions that a term lies in an interval."""
    ends = [(">" if values.low_open else ">=", values.low), ("<" if values.high_open else "<=", values.high)]
    return [f"(assert ({sign} {name} {numeral(end)}))" for sign, end in ends if isinstance(end, Fraction)]
