"""Each claim as a statement of Coq, with its proof. Whoever relies on an exported theorem trusts the statements.

Only what is listed here is exported. Any other kind of claim, and any other key of a claim, is named as left out.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from certlll_checkers.claims import sat_output
from certlll_checkers.claims.context import Context
from certlll_checkers.dependency import DependencySystem
from certlll_checkers.formula import Formula
from certlll_checkers.graph import Graph
from certlll_checkers.instance import Instance
from certlll_checkers.readers.source import Source
from certlll_checkers.readers.strict_json import Node

from . import subjects
from .subjects import NotExportable, Problem
from .syntax import Definitions, rational
from .witnesses import LARGEST, Witnesses, write_plans

_COMPUTED = "ltac:(by_computing)"
"""The proof that a checker returns true."""


@dataclass(frozen=True)
class Fact:
    """One conjunct of the theorem. Its proof may use the names of earlier facts."""

    name: str
    statement: str
    proof: str


@dataclass(frozen=True)
class _System:
    """Events with their probabilities: as a term of Coq, as its `model`, and as the Python checker has them."""

    term: str
    model: str
    events: DependencySystem
    q: Sequence[Fraction]


@dataclass
class Translation:
    """The claims of one certificate, as they are translated one by one."""

    parsed: object
    context: Context
    data: Definitions = field(default_factory=Definitions)
    """What the statements speak of."""
    evidence: Definitions = field(default_factory=Definitions)
    """What only their proofs need."""
    facts: list[Fact] = field(default_factory=list)
    exported: list[str] = field(default_factory=list)
    not_exported: list[str] = field(default_factory=list)

    def add(self, kind: str, claim: Node) -> None:
        """Translate a claim, or note that it is left out."""
        known: dict[str, Callable[[Node], tuple[list[Fact], list[str]]]] = {
            "solution": self._solution,
            "criterion": self._criterion,
            "criterion-fails": self._criterion_fails,
            "threshold": self._threshold,
        }
        try:
            if kind not in known:
                raise NotExportable("the theory does not have this kind of claim")
            subjects.require_known_parameters(self.context.subject)
            facts, left_out = known[kind](claim)
        except NotExportable as reason:
            self.not_exported.append(f"{kind}: all of it, since {reason}")
            return
        self.facts += facts
        self.exported.append(kind)
        self.not_exported += [f"{kind}: {part}" for part in left_out]

    def add_solver_output(self, source: Source, formula: Formula) -> None:
        """Translate the last model of a SAT solver. A variable that it omits is set to 0."""
        values, models = sat_output.last_model(source, formula)
        self.add("solution", Node({"kind": "solution", "assignment": [max(0, value) for value in values]}))
        if models > 1:
            self.not_exported.append("solution: every model but the last")
        if min(values, default=0) < 0:
            self.not_exported.append("solution: that omitted variables may have any value; they are set to 0")

    @cached_property
    def _problem(self) -> Problem:
        return subjects.write_problem(self.data, self.parsed, self.context.subject)

    @cached_property
    def _edges(self) -> str:
        return subjects.write_graph(self.data, self.context.graph)

    @property
    def _is_graph(self) -> bool:
        return type(self.context.subject.content) is Graph

    def _solution(self, claim: Node) -> tuple[list[Fact], list[str]]:
        problem = self._problem
        values = self.data.define_list("solution", "N", "N", claim.get("assignment").integers(0, LARGEST))
        proof = f"{problem.transfer} _ (solution_sound {problem.instance} {values} {_COMPUTED})"
        left_out = list(_other_keys(claim, ["kind", "assignment"]))
        content = self.context.subject.content
        if isinstance(content, Instance) and content.auxiliary:
            left_out.append("its cost")
        return [Fact("is_solution", f"{problem.solved_by} (listed {values})", proof)], left_out

    def _criterion(self, claim: Node) -> tuple[list[Fact], list[str]]:
        """The criterion is checked at p itself, and not at the certificate's larger q."""
        system = self._system("probabilities", claim)
        holds = self._holds("criterion", system, claim)
        if self._is_graph:
            facts = [holds, _avoidable(system, holds)]
        else:
            problem = self._problem
            found = f"{_relation(claim)}_solvable {problem.instance} {_COMPUTED} {holds.name}"
            facts = [
                holds,
                Fact("has_solution", problem.solvable, f"some_solution _ _ {problem.transfer} ({found})"),
            ]
        left_out = ["the slack eps"] if _has_slack(claim) else []
        if "bounds" in claim.members():
            left_out.append(f"the bounds {', '.join(map(repr, claim.get('bounds').members()))}")
        left_out += _other_keys(claim, ["kind", "criterion", "eps", "q", "witness", "bounds", "lopsided"])
        return facts, left_out

    def _criterion_fails(self, claim: Node) -> tuple[list[Fact], list[str]]:
        levels = claim.get("q") if _has_slack(claim) else None
        fails = self._fails("refutation", self._system("refuted_probabilities", claim, levels=levels), claim)
        left_out = ["the slack eps: that the stated probabilities are at most p^(1-eps)"] if levels else []
        left_out += _other_keys(claim, ["kind", "eps", "q", "events", "lopsided"])
        return [fails], left_out

    def _threshold(self, claim: Node) -> tuple[list[Fact], list[str]]:
        def system_at(side: str) -> _System:
            levels = claim.get(side).get("q") if _has_slack(claim) else None
            scale = claim.get(side).get("scale").rational()
            return self._system(f"{side}_probabilities", claim, scale, levels)

        lower = system_at("lower")
        facts = [self._holds("lower_side", lower, claim.get("lower"))]
        if self._is_graph:
            facts.append(_avoidable(lower, facts[0]))
        facts.append(self._fails("upper_side", system_at("upper"), claim.get("upper")))
        left_out = []
        if _has_slack(claim):
            left_out.append("the slack eps: how the stated probabilities compare with the scaled p^(1-eps)")
        if self.context.subject.p is not None:
            left_out.append("what follows for the parameter p")
        left_out += _other_keys(claim, ["kind", "eps", "lower", "upper", "lopsided"])
        left_out += _other_keys(claim.get("lower"), ["scale", "criterion", "q", "witness"])
        left_out += _other_keys(claim.get("upper"), ["scale", "q", "events"])
        return facts, left_out

    def _system(
        self, name: str, claim: Node, scale: Fraction | None = None, levels: Node | None = None
    ) -> _System:
        """The claim's events. Their probabilities are `levels` if given, and otherwise their own times `scale`."""
        subject = self._edges if self._is_graph else self._problem.instance
        events, _ = self.context.system(claim.members(), unit=scale is not None)
        by_level = list(events.levels.values)
        if levels is not None:
            by_level = [item.rational() for item in levels.items(len(by_level))]
        elif scale is not None:
            by_level = [scale * p for p in by_level]
        q = [by_level[level] for level in events.levels.of_event]
        if self._is_graph:
            arguments = f"{subject} {subjects.write_probabilities(self.data, name, q)}"
            return _System(f"(graph {arguments})", f"(graph_model {arguments})", events, q)
        term = f"(dependency {_relation(claim)} {subject})"
        model = f"({_relation(claim)}_model {subject})"
        if levels is not None:
            stated = subjects.write_probabilities(self.data, name, q)
            return _System(
                f"(with_probabilities {stated} {term})", f"(replaced_model {stated} {model})", events, q
            )
        if scale is not None:
            factor = rational(scale)
            return _System(f"(scaled {factor} {term})", f"(scaled_model {factor} {model})", events, q)
        return _System(term, model, events, q)

    def _holds(self, name: str, system: _System, side: Node) -> Fact:
        witnesses = Witnesses(self.evidence, name, system.events, system.q)
        witness = witnesses.term(side.get("criterion").text(), side.get("witness"))
        return Fact(name, f"shearer_holds {system.term}", f"holds_sound {system.model} {witness} {_COMPUTED}")

    def _fails(self, name: str, system: _System, side: Node) -> Fact:
        order = side.get("events").integers(0, LARGEST)
        events = self.data.define_list(f"{name}_events", "N", "N", order)
        plans = write_plans(self.evidence, f"{name}_order", system.events, order)
        proof = f"fails_sound {system.model} {events} {plans} {_COMPUTED}"
        return Fact(name, f"shearer_fails_on {system.term} {events}", proof)


def _avoidable(system: _System, holds: Fact) -> Fact:
    return Fact(f"{holds.name}_avoids", f"avoidable {system.term}", f"graph_avoidable _ _ {holds.name}")


def _relation(claim: Node) -> str:
    """Statement.v's name for the claim's adjacency."""
    return "disagree" if "lopsided" in claim.members() and claim.get("lopsided").flag() else "share"


def _has_slack(claim: Node) -> bool:
    return claim.get("eps").rational() != 0


def _other_keys(node: Node, known: Collection[str]) -> Iterator[str]:
    return (f"the key {key!r}" for key in node.members() if key not in known)
