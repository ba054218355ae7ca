"""The claims about a claim file: `inequality`, `least`, `onward`, `counterexample`, and the empty `open`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..claim_file import ClaimFile
from ..errors import Rejected, Undecided, quote, require
from ..limits import Deadline
from ..rationals import TOO_LARGE, exactly
from ..readers.claim_file import read_statement
from ..readers.strict_json import Malformed, Node
from ..symbolic.expression import decode
from ..symbolic.points import Point, holds_at
from ..symbolic.rules import check_proof
from ..symbolic.statement import Statement
from ..symbolic.theorems import AXIOMS, Theorem, Theorems, cited_name
from ..symbolic.wording import Wording, printed
from .established import Established, Setting

_KEYS = {
    "inequality": ["witness", "weights", "proof"],
    "least": ["value", "witness", "weights", "proof", "point"],
    "onward": ["value", "witness", "weights", "proof"],
    "counterexample": ["point"],
    "open": [],
}
_OPTIONAL_KEYS = {
    "inequality": ["lemmas", "cliques"],
    "least": ["lemmas", "cliques"],
    "onward": ["lemmas", "cliques"],
    "counterexample": ["lemmas", "onward"],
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
    fails_onward_in: str | None = None
    """The variable of `least`, if the claim is shown to fail at each of its larger values too."""

    @property
    def assumes_bounds(self) -> bool:
        """Whether the claim is a local-lemma argument, whose bounds on events are taken on trust."""
        return self.wording.criterion is not None

    def words(self) -> str:
        if self.proved:
            return f"{self.name!r} holds {self.wording.words(self.supplied_weights)}.{self._remarks()}"
        if self.counterexample is not None:
            says = self.wording.words({})
            refuted = f"{self.name!r} is refuted. It says {says}. That is {_false_at(self.counterexample)}."
            return refuted + self._onward_remarks()
        return f"{self.name!r} is neither proved nor refuted."

    def _onward_remarks(self) -> str:
        if self.fails_onward_in is None:
            return ""
        remarks = f" It fails at every larger {self.fails_onward_in} too, so there is no least one."
        return f"{remarks} The proof trusts z3." if self.trusts_z3 else remarks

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


def _read_lemma(node: Node) -> Statement:
    """A fault is told in one line. The text that the parser would show below it could pass for a verdict."""
    members = node.fields("name", "prove", "proof", optional=["integers", "reals", "assume"])
    table = {key: member.value for key, member in members.items() if key != "proof"}
    try:
        return read_statement(Node(table, node.path))
    except Malformed as error:
        error.args = (str(error).partition("\n")[0],)
        raise


def _with_lemmas(fields: Mapping[str, Node], cited: Theorems, deadline: Deadline) -> Theorems:
    """Require a proof of each of an entry's lemmas, which may cite those before it. Returns all that may be cited."""
    theorems = {**AXIOMS, **cited}
    for node in fields["lemmas"].items() if "lemmas" in fields else ():
        lemma = _read_lemma(node)
        require(lemma.name not in theorems, "two lemmas have one name")
        trusts_z3 = check_proof(lemma.goals({}, deadline), node.get("proof"), deadline, theorems)
        theorems[lemma.name] = lemma.theorem(trusts_z3=trusts_z3)
    return theorems


def _require_false_onward(
    node: Node, statement: Statement, point: Point, theorems: Theorems, deadline: Deadline
) -> bool:
    """Require a proof that the claim also fails at every larger value of `least`. Returns whether it trusts z3."""
    if statement.least is None:
        raise Rejected("it asks for no least value")
    fields = node.fields("values", "conclusion", "proof")
    others = fields["values"].fields(*(name for name in statement.names if name != statement.least))
    values = {name: decode(value, {statement.least: None}) for name, value in others.items()}
    conclusion = fields["conclusion"].integer(0, len(statement.conclusions({})) - 1)
    goals = statement.failure_goals(point[statement.least], values, conclusion)
    return check_proof(goals, fields["proof"], deadline, theorems)


def _proved(
    fields: Mapping[str, Node], statement: Statement, theorems: Theorems, deadline: Deadline
) -> Audited:
    """Require a proof, and a witness that the assumptions can be met: else it is true for want of cases."""
    _admissible(fields["witness"], statement, deadline)
    names = dict.fromkeys(statement.names)
    supplied = fields["weights"].fields(*statement.lacks_weights)
    weights = {name: decode(node, names) for name, node in supplied.items()}
    trusts_z3 = check_proof(statement.goals(weights, deadline), fields["proof"], deadline, theorems)
    if "cliques" in fields:
        trusts_z3 |= check_proof(statement.clique_goals(deadline), fields["cliques"], deadline, theorems)
    else:
        require(statement.cliques_are_evident(deadline), "nothing shows that `cliques` is at least 1")
    return Audited(
        name=statement.name,
        wording=statement.wording,
        proved=True,
        supplied_weights={name: printed(weight) for name, weight in weights.items()},
        trusts_z3=trusts_z3,
    )


def _check_one(kind: str, claim: Node, statement: Statement, cited: Theorems, deadline: Deadline) -> Audited:
    keys = _KEYS[kind]
    fields = claim.fields("kind", "name", *keys, optional=_OPTIONAL_KEYS[kind])
    theorems = _with_lemmas(fields, cited, deadline)
    if kind == "open":
        return Audited(name=statement.name, wording=statement.wording)
    if kind == "inequality":
        return _proved(fields, statement, theorems, deadline)
    if "point" in keys:
        require(not statement.lacks_weights, "other weights might work, so no point refutes it")
    if kind == "counterexample":
        point = _admissible(fields["point"], statement, deadline)
        _require_false_at(point, statement, deadline)
        refuted = Audited(name=statement.name, wording=statement.wording, counterexample=point)
        if "onward" not in fields:
            return refuted
        trusts_z3 = _require_false_onward(fields["onward"], statement, point, theorems, deadline)
        return replace(refuted, fails_onward_in=statement.least, trusts_z3=trusts_z3)

    if statement.least is None:
        raise Rejected("it asks for no least value")
    start = fields["value"].integer(-TOO_LARGE, TOO_LARGE)
    onward = replace(_proved(fields, statement.starting_at(start), theorems, deadline), start=start)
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
    proved: dict[str, Theorem] = {}
    for claim, statement in zip(claims, file.statements.values(), strict=True):
        kind = claim.get("kind").choice(_KEYS)
        cited = {cited_name(name): proved[name] for name in statement.using if name in proved}
        try:
            audited = _check_one(kind, claim, statement, cited, deadline)
        except (Rejected, Undecided) as error:
            raise type(error)(f"claim {quote(statement.name)}: {error}") from None
        except RecursionError:
            raise Undecided(f"claim {quote(statement.name)}: an expression is nested too deeply") from None
        if audited.proved:
            shown = statement if audited.start is None else statement.starting_at(audited.start)
            proved[statement.name] = shown.theorem(trusts_z3=audited.trusts_z3)
        results.append((kind, audited))
    return results
