"""The claims about a claim file: `inequality`, `least`, `onward`, `counterexample`, and the empty `open`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..claim_file import ClaimFile
from ..errors import Rejected, Undecided, quote, require
from ..limits import Deadline
from ..rationals import TOO_LARGE, exactly
from ..readers.strict_json import Node
from ..symbolic.expression import decode
from ..symbolic.parser import Comparison
from ..symbolic.points import Point, holds_at
from ..symbolic.rules import check_proof
from ..symbolic.statement import Statement

_KEYS = {
    "inequality": ["witness", "weights", "proof"],
    "least": ["value", "witness", "weights", "proof", "point"],
    "onward": ["value", "witness", "weights", "proof"],
    "counterexample": ["point"],
    "open": [],
}


def _admissible(node: Node, statement: Statement, deadline: Deadline) -> Point:
    """Require a point at which the assumptions hold."""
    point = {name: field.rational() for name, field in node.fields(*statement.names).items()}
    require(
        all(point[name].denominator == 1 for name in statement.integers), "an integer has a fractional value"
    )
    found = [holds_at(assumption, point, deadline) for assumption in statement.assumptions]
    require(False not in found, "the point violates an assumption")
    if None in found:
        raise Undecided("an assumption cannot be decided at the point")
    return point


def _refuted_at(point: Point, conclusions: Sequence[Comparison], deadline: Deadline) -> str:
    found = [holds_at(conclusion, point, deadline) for conclusion in conclusions]
    if False not in found:
        raise (
            Undecided("the claim cannot be decided at the point")
            if None in found
            else Rejected("the claim holds at the point")
        )
    values = ", ".join(f"{name} = {exactly(value)}" for name, value in point.items())
    return "false or undefined" + f" at {values}" * bool(values)


def _proved(fields: Mapping[str, Node], statement: Statement, deadline: Deadline) -> str:
    """The witness shows that the assumptions can be met, so that the claim is not true for want of cases."""
    _admissible(fields["witness"], statement, deadline)
    names = dict.fromkeys(statement.names)
    weights = {
        name: decode(node, names) for name, node in fields["weights"].fields(*statement.lacks_weights).items()
    }
    by_z3 = check_proof(statement.goals(weights, deadline), fields["proof"], deadline)
    return f"holds {statement.words()}." + " The proof trusts z3." * by_z3


def _check_one(kind: str, fields: Mapping[str, Node], statement: Statement, deadline: Deadline) -> str:
    if kind == "open":
        return "is neither proved nor refuted."
    if kind == "inequality":
        return _proved(fields, statement, deadline)
    require(
        kind == "onward" or not statement.lacks_weights, "other weights might work, so no point refutes it"
    )
    if kind == "counterexample":
        where = _refuted_at(
            _admissible(fields["point"], statement, deadline), statement.conclusions({}), deadline
        )
        return f"is refuted. It says {statement.words()}. That is {where}."
    if statement.least is None:
        raise Rejected("it asks for no least value")
    value = fields["value"].integer(-TOO_LARGE, TOO_LARGE)
    words = _proved(fields, statement.starting_at(value), deadline)
    if kind == "onward":
        return f"{words} Nothing is claimed below {value}."
    point = _admissible(fields["point"], statement, deadline)
    require(
        point[statement.least] == Fraction(value - 1), "the counterexample is not just below the least value"
    )
    where = _refuted_at(point, statement.conclusions({}), deadline)
    return f"{words} It is {where}."


def check_all(file: ClaimFile, claims: Sequence[Node], deadline: Deadline) -> list[tuple[str, str]]:
    """Each claim of the file needs one entry, in order. Returns their kinds and statements."""
    names = [claim.get("name").text() for claim in claims]
    require(
        names == list(file.statements), "the certificate does not have one entry for each claim of the file"
    )
    results = []
    for claim, statement in zip(claims, file.statements.values(), strict=True):
        kind = claim.get("kind").choice(_KEYS)
        try:
            words = _check_one(kind, claim.fields("kind", "name", *_KEYS[kind]), statement, deadline)
        except (Rejected, Undecided) as error:
            raise type(error)(f"claim {quote(statement.name)}: {error}") from None
        results.append((kind, f"{statement.name!r} {words}"))
    return results
