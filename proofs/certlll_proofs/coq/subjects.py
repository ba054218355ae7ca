"""An input as data in the terms of Statement.v. Whoever relies on an exported theorem trusts this translation."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from certlll_checkers.equalities import Equalities
from certlll_checkers.events import Distribution, Equal, Event, Forbidden, Table
from certlll_checkers.formula import Formula
from certlll_checkers.graph import Graph
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.instance import Instance, digest
from certlll_checkers.subject import Subject

from .syntax import Definitions, comment, escaped, listing, rational

_KNOWN_PARAMETERS = frozenset(["colors", "p", "probabilities", "index", "blocks", "weights"])
"""Any other may change what the events are, as `t` does."""


class NotExportable(Exception):
    """The theory has no words for this. The message says what."""


@dataclass(frozen=True)
class Problem:
    """Variables and bad events that have been written as data. Each field is a term of Coq."""

    instance: str
    """The instance whose events the criteria speak of."""
    solvable: str
    """The statement that a solution exists."""
    solved_by: str
    """The predicate that says of an assignment that it is one."""
    transfer: str
    """A proof that what solves `instance` satisfies `solved_by`."""


def require_known_parameters(subject: Subject) -> None:
    for name in subject.parameters:
        if name not in _KNOWN_PARAMETERS:
            raise NotExportable(f"the theory does not have the events that the parameter {name!r} stands for")


def write_problem(data: Definitions, parsed: object, subject: Subject) -> Problem:
    """Only these exact classes are known. A subclass may mean something else."""
    if type(parsed) is Formula:
        return _write_formula(data, parsed)
    if type(parsed) is Hypergraph and subject.colors is not None:
        return _write_hypergraph(data, parsed, subject.colors)
    if isinstance(parsed, Instance) and _has_nothing_else(parsed):
        return _write_instance(data, parsed)
    raise NotExportable("the theory does not have this kind of input")


def _has_nothing_else(instance: Instance) -> bool:
    """Whether independent variables and events are all there is to it. More would enter its fingerprint."""
    if type(instance) not in (Instance, Equalities):
        return False
    if any(type(column) is not Distribution for column in instance.space):
        return False
    variables = [column.weights or column.size for column in instance.space]
    return instance.sha256() == digest([variables, list(instance.events), instance.auxiliary])


def _write_names(data: Definitions, things: str, names: Sequence[str] | range | None) -> None:
    if names is None or isinstance(names, range):
        first = 1 if names is None else names.start
        data.add(comment([f"The {things} are numbered from 0 here, and from {first} in the input."]))
    else:
        lines = (f"{number}: '{escaped(name)}'" for number, name in enumerate(names))
        data.add(comment([f"The names of the {things}:", *lines]))


def _write_formula(data: Definitions, formula: Formula) -> Problem:
    data.add(comment(["The distinct hard clauses, without those that have a literal and its negation."]))
    data.define_list("formula", "list Z", "Z", map(listing, formula.clauses))
    size = len(formula.space)
    return Problem(
        instance=f"(of_formula {size} formula)",
        solvable="satisfiable formula",
        solved_by="satisfies formula",
        transfer=f"(formula_solved {size} formula)",
    )


def _write_hypergraph(data: Definitions, hypergraph: Hypergraph, colors: int) -> Problem:
    _write_names(data, "vertices", hypergraph.names)
    data.define_list("edges", "list N", "N", map(listing, hypergraph.lines))
    return Problem(
        instance=f"(of_hypergraph {hypergraph.vertices} {colors} edges)",
        solvable=f"colorable {colors} edges",
        solved_by=f"colors_properly {colors} edges",
        transfer=f"(hypergraph_solved {hypergraph.vertices} {colors} edges)",
    )


def _distribution(column: Distribution) -> str:
    if not column.weights:
        return f"Uniform {column.size}"
    return f"Biased {listing(rational(Fraction(weight, column.total)) for weight in column.weights)}"


def _event(event: Event) -> str:
    if type(event) is Forbidden:
        return f"Forbidden {listing(zip(event.scope, event.values, strict=True))}"
    if type(event) is Table:
        return f"Table {listing(event.scope)} {listing(map(listing, sorted(event.rows)))}"
    if type(event) is Equal:
        if len(event.groups) > 1:
            raise NotExportable("the theory has no events of kind 'equal-sequences'")
        return f"AllEqual {listing(event.scope)}"
    raise NotExportable(f"the theory has no events of kind {type(event).__name__.lower()!r}")


def _write_instance(data: Definitions, instance: Instance) -> Problem:
    possible = list(map(_event, instance.events))
    impossible = list(map(_event, instance.impossible))
    _write_names(data, "variables", instance.names)
    data.define_list("distributions", "distribution", "Q", map(_distribution, instance.space))
    data.define_list("bad_events", "event", "N", possible)
    data.define("input", "instance", "{| variables := distributions; bad := bad_events |}")
    if not impossible:
        return Problem(
            "input", "solvable input", "solves input", "(fun a (solved : solves input a) => solved)"
        )
    data.add(comment(["These have probability 0, so they take no part in a criterion."]))
    data.define_list("null_events", "event", "N", impossible)
    data.define(
        "whole_input", "instance", "{| variables := distributions; bad := bad_events ++ null_events |}"
    )
    transfer = "(impossible_sound input null_events ltac:(by_computing))"
    return Problem("input", "solvable whole_input", "solves whole_input", transfer)


def write_graph(data: Definitions, graph: Graph) -> str:
    """Write its edges, and return their name."""
    _write_names(data, "vertices", graph.labels)
    edges = ((u, v) for u, neighbors in enumerate(graph.adjacent) for v in neighbors if u < v)
    return data.define_list("edges", "N * N", "N", edges)


def write_probabilities(data: Definitions, name: str, values: Sequence[Fraction]) -> str:
    """Write a probability for each event, and return a term for the list."""
    if len(set(values)) == 1:
        return f"(copies {len(values)} {rational(values[0])})"
    return data.define_list(name, "Q", "Q", map(rational, values))
