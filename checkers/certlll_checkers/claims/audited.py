"""The claims about a claim file: `inequality`, `least`, `onward`, `counterexample`, and the empty `open`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ..claim_file import ClaimFile
from ..errors import Rejected, Undecided, quote, require
from ..limits import Deadline
from ..rationals import TOO_LARGE
from ..readers.statement import read_statement
from ..readers.strict_json import Malformed, Node
from ..symbolic import instances
from ..symbolic.domain import Domain
from ..symbolic.expression import ONE, Expr, decode, number, variable
from ..symbolic.goal import Goal
from ..symbolic.instances import Instance
from ..symbolic.points import Point, holds_at, value_at
from ..symbolic.rules import check_proof
from ..symbolic.simplify import simplified
from ..symbolic.statement import Statement
from ..symbolic.theorems import AXIOMS, Theorem, Theorems, cited_name
from ..symbolic.threshold import Threshold, read_threshold
from ..symbolic.wording import printed
from .audit_outcome import Audited

__all__ = ["Audited", "check_all", "shown_by", "supplied_weights"]

Fields = Mapping[str, Node]

_KEYS = {
    "inequality": ["witness", "weights", "proof"],
    "least": ["value", "witness", "weights", "proof", "point"],
    "onward": ["value", "witness", "weights", "proof"],
    "counterexample": ["point"],
    "open": [],
}
_OPTIONAL_KEYS = {
    "inequality": ["lemmas", "cliques", "constants", "threshold", "optimum"],
    "least": ["lemmas", "cliques", "failure"],
    "onward": ["lemmas", "cliques"],
    "counterexample": ["lemmas", "onward", "failure"],
    "open": [],
}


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
    conclusions = statement.conclusions({})
    truths = [None if one.indices else holds_at(one, point, deadline) for one in conclusions]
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


def _constants(entry: Node, statement: Statement, deadline: Deadline) -> dict[str, Expr]:
    """Require a defined value without variables for each constant of `find`."""
    nodes = entry.members().get("constants", Node({}, entry.path)).fields(*statement.constants)
    values = {name: decode(node, {}) for name, node in nodes.items()}
    are_defined = all(isinstance(value_at(value, {}, deadline), Expr) for value in values.values())
    require(are_defined, "a constant is not evidently defined")
    return values


def shown_by(entry: Node, statement: Statement, deadline: Deadline) -> Statement:
    """The plain claim that an entry with a proof is about: with its constants, and from its start or threshold on."""
    statement = statement.with_constants(_constants(entry, statement, deadline))
    if "value" in entry.members():
        require(statement.least is not None, "it asks for no least value")
        return statement.starting_at(entry.get("value").integer(-TOO_LARGE, TOO_LARGE))
    if statement.eventually is None:
        require("threshold" not in entry.members(), "it has no `eventually`, so it takes no threshold")
        return statement
    bounds = entry.get("threshold").get("bounds")
    return statement.beyond(read_threshold(bounds, statement.eventually, statement.domain(deadline)))


def supplied_weights(entry: Node, statement: Statement) -> dict[str, Expr]:
    """An entry's weights. Each may use the claim's variables, and the index of its own type."""
    weights = {}
    for name, node in entry.get("weights").fields(*statement.lacks_weights).items():
        own = [index.name for index in statement.events[name].indices]
        weights[name] = decode(node, dict.fromkeys([*statement.names, *own]))
    return weights


class _Entry:
    """The check of one entry of a certificate against its claim."""

    def __init__(self, entry: Node, statement: Statement, cited: Theorems, deadline: Deadline) -> None:
        self._entry = entry
        self._kind = entry.get("kind").choice(_KEYS)
        self._fields = entry.fields("kind", "name", *_KEYS[self._kind], optional=_OPTIONAL_KEYS[self._kind])
        self._statement = statement
        self._deadline = deadline
        self._theorems = {**AXIOMS, **cited}
        self._trusts_z3 = False

    def check(self) -> Audited:
        self._add_lemmas()
        outcome = Audited(name=self._statement.name, wording=self._statement.wording)
        if "proof" in self._fields:
            outcome = self._proved(outcome)
        if "point" in self._fields:
            outcome = self._refuted(outcome)
        return replace(outcome, trusts_z3=self._trusts_z3)

    def _require_proof(self, goals: list[Goal], proof: Node) -> None:
        self._trusts_z3 |= check_proof(goals, proof, self._deadline, self._theorems)

    def _add_lemmas(self) -> None:
        """Require a proof of each of the entry's lemmas, which may cite those before it."""
        for node in self._fields["lemmas"].items() if "lemmas" in self._fields else ():
            lemma = _read_lemma(node)
            require(lemma.name not in self._theorems, "two lemmas have one name")
            goals = lemma.goals({}, self._deadline)
            trusts_z3 = check_proof(goals, node.get("proof"), self._deadline, self._theorems)
            self._theorems[lemma.name] = lemma.theorem(trusts_z3=trusts_z3)

    def _proved(self, outcome: Audited) -> Audited:
        """Require a proof, and a witness that the assumptions can be met: else it is true for want of cases."""
        fields = self._fields
        statement = self._statement
        shown = shown_by(self._entry, statement, self._deadline)
        hidden = statement.wording.declared
        if statement.eventually is None:
            _admissible(fields["witness"], shown, self._deadline)
        else:
            domain = statement.domain(self._deadline)
            start = self._threshold(fields["threshold"], domain).start
            self._require_endless_witness(replace(shown, eventually=statement.eventually), start)
            outcome = replace(outcome, threshold=simplified(start, domain, self._deadline))
        weights = supplied_weights(self._entry, shown)
        self._require_proof(shown.goals(weights, self._deadline), fields["proof"])
        if "cliques" in fields:
            self._require_proof(shown.clique_goals(self._deadline), fields["cliques"])
        else:
            require(shown.cliques_are_evident(self._deadline), "nothing shows that `cliques` is at least 1")
        outcome = replace(
            outcome,
            wording=shown.wording,
            proved=True,
            start=fields["value"].integer(-TOO_LARGE, TOO_LARGE) if "value" in fields else None,
            supplied_weights={name: printed(weight, hidden) for name, weight in weights.items()},
            found=_constants(self._entry, statement, self._deadline),
        )
        return self._bracketed(outcome)

    def _threshold(self, node: Node, domain: Domain) -> Threshold:
        """Require bounds on the variable of `eventually` that each point of the domain meets once that is large."""
        fields = node.fields("bounds", "proof")
        threshold = read_threshold(fields["bounds"], self._statement.eventually or "", domain)
        self._require_proof(threshold.goals(domain), fields["proof"])
        return threshold

    def _large_domain(self, node: Node, statement: Statement) -> Domain:
        """The domain of a claim's constants and parameter, beyond the node's threshold if it has `eventually`."""
        domain = instances.free_domain(statement)
        if statement.eventually is None:
            require("threshold" not in node.members(), "it has no `eventually`, so it takes no threshold")
            return domain
        return instances.beyond(domain, self._threshold(node.get("threshold"), domain), self._deadline)

    def _require_endless_witness(self, shown: Statement, start: Expr) -> None:
        """Require points that meet the assumptions and the threshold, with arbitrarily large values of its variable.

        The threshold's `start` must be the same at all of them. One that grew with the variable could leave out
        points at which the claim is false, however large that is.
        """
        witness = self._fields["witness"]
        fields = witness.fields("values", "threshold", "proof")
        domain = self._large_domain(witness, shown)
        values = {
            name: decode(node, domain.box) for name, node in fields["values"].fields(*shown.names).items()
        }
        moves = any(values[name].variables for name in start.variables)
        require(not moves, "a variable of the threshold moves with that of `eventually`")
        self._require_proof(instances.admissible(shown, values, domain), fields["proof"])

    def _require_necessary(self, node: Node, expr: Expr, relation: str) -> list[Instance]:
        """Require a proof that any constants with which the claim holds put an expression in a relation to 0."""
        statement = self._statement
        domain = self._large_domain(node, statement)
        conclusions = statement.conclusions({})
        chosen = []
        for item in node.get("instances").items():
            fields = item.fields("conclusion", "values")
            conclusion = fields["conclusion"].integer(0, len(conclusions) - 1)
            names = [*statement.names, *(index.name for index in conclusions[conclusion].indices)]
            values = {
                name: decode(value, domain.box) for name, value in fields["values"].fields(*names).items()
            }
            chosen.append(Instance(conclusion, values))
        goals, known = instances.consequences(statement, chosen, domain, self._deadline)
        self._require_proof([*goals, Goal(known, expr, relation)], node.get("proof"))
        return chosen

    def _bracketed(self, outcome: Audited) -> Audited:
        """The found value of an objective bounds its optimum from one side. `optimum` proves the other."""
        statement = self._statement
        if statement.objective is None:
            require("optimum" not in self._fields, "it asks for no optimum")
            return outcome
        reached = outcome.found[statement.objective]
        require(reached.op == "num", "the value of the objective is no rational number")
        bound = None
        if "optimum" in self._fields:
            node = self._fields["optimum"]
            bound = node.fields("bound", "instances", "proof", optional=["threshold"])["bound"].rational()
            excess = variable(statement.objective) - bound
            self._require_necessary(node, -excess if statement.is_maximized else excess, ">=")
        bracket = (reached.value, bound) if statement.is_maximized else (bound, reached.value)
        return replace(outcome, objective=statement.objective, best_lower=bracket[0], best_upper=bracket[1])

    def _refuted(self, outcome: Audited) -> Audited:
        statement = self._statement
        require(not statement.lacks_weights, "other weights might work, so no point refutes it")
        if statement.constants or statement.eventually is not None:
            require("onward" not in self._fields, "it asks for no least value")
            return self._refuted_throughout(outcome)
        point = _admissible(self._fields["point"], statement, self._deadline)
        if outcome.start is not None:
            just_below = point[statement.least or ""] == Fraction(outcome.start - 1)
            require(just_below, "the counterexample is not just below the least value")
        if "failure" in self._fields:
            outcome = self._failing_at(point, outcome)
        else:
            _require_false_at(point, statement, self._deadline)
        if "onward" in self._fields:
            self._require_false_onward(self._fields["onward"], point)
            outcome = replace(outcome, fails_onward_in=statement.least)
        return replace(outcome, counterexample=point)

    def _refuted_throughout(self, outcome: Audited) -> Audited:
        """With `find`, no constants work. With `eventually` alone, it fails at the point without end."""
        statement = self._statement
        others = (
            [] if statement.constants else [name for name in statement.names if name != statement.eventually]
        )
        point = {name: node.rational() for name, node in self._fields["point"].fields(*others).items()}
        return replace(self._failing_at(point, outcome), counterexample=point)

    def _failing_at(self, point: Point, outcome: Audited) -> Audited:
        """Require a proof that some instances, which agree with the point, cannot all hold."""
        node = self._entry.get("failure")
        node.fields("instances", "proof", optional=["threshold"])
        chosen = self._require_necessary(node, -ONE, ">")
        agree = all(one.values[name] is number(x) for one in chosen for name, x in point.items())
        require(agree and len(chosen) > 0, "the failure is not at the point")
        if len(chosen) > 1 or self._statement.constants:
            return outcome
        return replace(outcome, failing_indices=instances.indices_of(chosen[0], self._statement))

    def _require_false_onward(self, node: Node, point: Point) -> None:
        """Require a proof that the claim also fails at every larger value of `least`."""
        statement = self._statement
        if statement.least is None:
            raise Rejected("it asks for no least value")
        fields = node.fields("values", "conclusion", "proof")
        others = fields["values"].fields(*(name for name in statement.names if name != statement.least))
        values = {name: decode(value, {statement.least: None}) for name, value in others.items()}
        conclusion = fields["conclusion"].integer(0, len(statement.conclusions({})) - 1)
        self._require_proof(
            statement.failure_goals(point[statement.least], values, conclusion), fields["proof"]
        )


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
            audited = _Entry(claim, statement, cited, deadline).check()
        except (Rejected, Undecided) as error:
            raise type(error)(f"claim {quote(statement.name)}: {error}") from None
        except RecursionError:
            raise Undecided(f"claim {quote(statement.name)}: an expression is nested too deeply") from None
        if audited.proved:
            proved[statement.name] = shown_by(claim, statement, deadline).theorem(trusts_z3=audited.trusts_z3)
        results.append((kind, audited))
    return results
