"""The claims about a claim file: `inequality`, `least`, `onward`, `counterexample`, and the empty `open`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..claim_file import ClaimFile
from ..errors import Rejected, Undecided, quote, require
from ..limits import Deadline
from ..rationals import TOO_LARGE, exactly
from ..readers.strict_json import Node
from ..symbolic.expression import decode
from ..symbolic.points import Point, holds_at
from ..symbolic.rules import check_proof
from ..symbolic.statement import Statement
from ..symbolic.wording import Wording, printed
from .established import Established, Setting

_KEYS = {
    "inequality": ["witness", "weights", "proof"],
    "least": ["value", "witness", "weights", "proof", "point"],
    "onward": ["value", "witness", "weights", "proof"],
    "counterexample": ["point"],
    "open": [],
}


@dataclass(frozen=True, kw_only=True)
class Audited(Established):
    """What was established about one claim of the file. With no proof and no counterexample, nothing was."""

    setting: Setting = field(default_factory=Setting)
    name: str
    wording: Wording
    """The claim as the file has it. If it is proved only from `start` on, that is among its assumptions."""
    proved: bool = False
    start: int | None = None
    supplied_weights: Mapping[str, str] = field(default_factory=dict)
    """For each event type whose weight the file leaves out, the certificate's."""
    trusts_z3: bool = False
    counterexample: Point | None = None

    @property
    def assumes_bounds(self) -> bool:
        """Whether the claim is a local-lemma argument, whose bounds on events are taken on trust."""
        return self.wording.criterion is not None

    def words(self) -> str:
        if self.proved:
            return f"{self.name!r} holds {self.wording.words(self.supplied_weights)}.{self._remarks()}"
        if self.counterexample is not None:
            says = self.wording.words({})
            return f"{self.name!r} is refuted. It says {says}. That is {_false_at(self.counterexample)}."
        return f"{self.name!r} is neither proved nor refuted."

    def _remarks(self) -> str:
        remarks = " The proof trusts z3." if self.trusts_z3 else ""
        if self.counterexample is not None:
            remarks += f" It is {_false_at(self.counterexample)}."
        elif self.start is not None:
            remarks += f" Nothing is claimed below {self.start}."
        return remarks


def _false_at(point: Point) -> str:
    values = ", ".join(f"{name} = {exactly(value)}" for name, value in point.items())
    return f"false or undefined at {values}" if values else "false or undefined"


def _admissible(node: Node, statement: Statement, deadline: Deadline) -> Point:
    """Require a point at which the assumptions hold."""
    point = {name: value.rational() for name, value in node.fields(*statement.names).items()}
    whole = all(point[name].denominator == 1 for name in statement.integers)
    require(whole, "an integer has a fractional value")
    truths = [holds_at(assumption, point, deadline) for assumption in statement.assumptions]
    require(False not in truths, "the point violates an assumption")
    if None in truths:
        raise Undecided("an assumption cannot be decided at the point")
    return point


def _require_false_at(point: Point, statement: Statement, deadline: Deadline) -> None:
    """Require that some conclusion is false or undefined at the point."""
    truths = [holds_at(conclusion, point, deadline) for conclusion in statement.conclusions({})]
    if False in truths:
        return
    if None in truths:
        raise Undecided("the claim cannot be decided at the point")
    raise Rejected("the claim holds at the point")


def _proved(fields: Mapping[str, Node], statement: Statement, deadline: Deadline) -> Audited:
    """Require a proof, and a witness that the assumptions can be met: else it is true for want of cases."""
    _admissible(fields["witness"], statement, deadline)
    names = dict.fromkeys(statement.names)
    supplied = fields["weights"].fields(*statement.lacks_weights)
    weights = {name: decode(node, names) for name, node in supplied.items()}
    trusts_z3 = check_proof(statement.goals(weights, deadline), fields["proof"], deadline)
    if "cliques" in fields:
        trusts_z3 |= check_proof(statement.clique_goals(deadline), fields["cliques"], deadline)
    else:
        require(statement.cliques_are_evident(deadline), "nothing shows that `cliques` is at least 1")
    return Audited(
        name=statement.name,
        wording=statement.wording,
        proved=True,
        supplied_weights={name: printed(weight) for name, weight in weights.items()},
        trusts_z3=trusts_z3,
    )


def _check_one(kind: str, claim: Node, statement: Statement, deadline: Deadline) -> Audited:
    keys = _KEYS[kind]
    fields = claim.fields("kind", "name", *keys, optional=["cliques"] if "proof" in keys else [])
    if kind == "open":
        return Audited(name=statement.name, wording=statement.wording)
    if kind == "inequality":
        return _proved(fields, statement, deadline)
    if "point" in keys:
        require(not statement.lacks_weights, "other weights might work, so no point refutes it")
    if kind == "counterexample":
        point = _admissible(fields["point"], statement, deadline)
        _require_false_at(point, statement, deadline)
        return Audited(name=statement.name, wording=statement.wording, counterexample=point)

    if statement.least is None:
        raise Rejected("it asks for no least value")
    start = fields["value"].integer(-TOO_LARGE, TOO_LARGE)
    onward = replace(_proved(fields, statement.starting_at(start), deadline), start=start)
    if kind == "onward":
        return onward
    point = _admissible(fields["point"], statement, deadline)
    just_below = point[statement.least] == Fraction(start - 1)
    require(just_below, "the counterexample is not just below the least value")
    _require_false_at(point, statement, deadline)
    return replace(onward, counterexample=point)


def check_all(file: ClaimFile, claims: Sequence[Node], deadline: Deadline) -> list[tuple[str, Audited]]:
    """Require one entry for each claim of the file, in order. Returns their kinds, and what each established."""
    names = [claim.get("name").text() for claim in claims]
    same_names = names == list(file.statements)
    require(same_names, "the certificate does not have one entry for each claim of the file")
    results = []
    for claim, statement in zip(claims, file.statements.values(), strict=True):
        kind = claim.get("kind").choice(_KEYS)
        try:
            results.append((kind, _check_one(kind, claim, statement, deadline)))
        except (Rejected, Undecided) as error:
            raise type(error)(f"claim {quote(statement.name)}: {error}") from None
    return results
