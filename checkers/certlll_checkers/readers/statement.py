"""One claim, from its table in a claim file or in a certificate's lemmas."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import Undecided
from ..symbolic.criteria import CRITERIA
from ..symbolic.expression import ONE, ZERO, unused_name, variable
from ..symbolic.parser import TOLERANCE, Comparison
from ..symbolic.statement import Statement
from ..symbolic.wording import Wording
from .event_types import event_wording, read_event_types
from .formulas import (
    Declared,
    Fields,
    comparisons,
    declare_abbreviation,
    declare_variables,
    formula_text,
    listed,
)
from .strict_json import Node

_OPTIONAL_KEYS = [
    *("integers", "reals", "assume", "let", "least", "expect", "note", "using", "hints"),
    *("eventually", "find", "minimize", "maximize"),
]
_EXCLUSIVE_KEYS = [("least", "eventually"), ("least", "find"), ("minimize", "maximize")]


def read_statement(node: Node) -> Statement:
    """Raises Malformed."""
    if "criterion" in node.members():
        fields = node.fields("name", "criterion", "events", optional=["prove", *_OPTIONAL_KEYS])
    else:
        fields = node.fields("name", "prove", optional=_OPTIONAL_KEYS)
    for first, second in _EXCLUSIVE_KEYS:
        if first in fields and second in fields:
            fields[second].fail(f"a claim cannot have both `{first}` and `{second}`")
    try:
        statement = _statement(fields)
        for conclusion in statement.conclusions({}):
            _ = conclusion.difference  # one past the limits is then an error with a line
    except Undecided as error:
        node.fail(str(error))
    if not statement.comparisons and not statement.events:
        node.fail("the claim has nothing to prove")
    return statement


def _statement(fields: Fields) -> Statement:
    names: Declared = {}
    integers = declare_variables(listed(fields, "integers"), names)
    reals = declare_variables(listed(fields, "reals"), names)
    constants = declare_variables(listed(fields, "find"), names)
    definitions = fields["let"].members() if "let" in fields else {}
    for key, value in definitions.items():
        declare_abbreviation(key, value, names)
    assumptions = _assumptions(fields, names, constants)
    criterion = fields["criterion"].choice(CRITERIA) if "criterion" in fields else None
    types = fields["events"].members() if "events" in fields else {}
    eventually = _one_of(fields, "eventually", [*integers, *reals], "variables")
    objective = _one_of(fields, "maximize" if "maximize" in fields else "minimize", constants, "constants")
    statement = Statement(
        expect=_expectation(fields),
        name=fields["name"].text(),
        integers=integers,
        reals=reals,
        assumptions=assumptions,
        comparisons=[],
        using=[item.text() for item in listed(fields, "using")],
        hints=comparisons(listed(fields, "hints"), names),
        criterion=criterion,
        events={} if criterion is None else read_event_types(types, criterion, names, constants),
        least=_one_of(fields, "least", integers, "integers"),
        eventually=eventually,
        constants=constants,
        objective=objective,
        is_maximized="maximize" in fields,
        wording=Wording(
            integers=integers,
            reals=reals,
            definitions=[f"{key} = {formula_text(value)}" for key, value in definitions.items()],
            assumptions=list(map(formula_text, listed(fields, "assume"))),
            conclusions=list(map(formula_text, listed(fields, "prove"))),
            criterion=criterion,
            events={name: event_wording(item) for name, item in types.items()},
            eventually=eventually,
            constants=constants,
        ),
    )
    return _with_comparisons(statement, listed(fields, "prove"), names)


def _with_comparisons(statement: Statement, nodes: Sequence[Node], names: Declared) -> Statement:
    """If they use `~`, the claim gains a variable for the tolerance, which may be any number between 0 and 1."""
    if statement.eventually is None:
        return replace(statement, comparisons=comparisons(nodes, names))
    taken = {*names}
    for event in statement.events.values():
        taken.update([index.name for index in event.indices], event.neighbor_indices.values())
    tolerance = variable(unused_name("tolerance", taken))
    found = comparisons(nodes, {**names, TOLERANCE: tolerance})
    if not any(tolerance.name in one.difference.variables for one in found):
        return replace(statement, comparisons=found)
    return replace(
        statement,
        comparisons=found,
        reals=[*statement.reals, tolerance.name],
        assumptions=[
            *statement.assumptions,
            Comparison(tolerance, ">", ZERO),
            Comparison(ONE, ">", tolerance),
        ],
        wording=replace(statement.wording, tolerance=tolerance.name),
    )


def _assumptions(fields: Fields, names: Declared, constants: Sequence[str]) -> list[Comparison]:
    """A constant in one could be chosen so that no point meets it."""
    assumptions = []
    for node in listed(fields, "assume"):
        for assumption in comparisons([node], names):
            if not assumption.difference.variables.isdisjoint(constants):
                node.fail("an assumption may not mention a constant of `find`. Put it under `prove`")
            assumptions.append(assumption)
    return assumptions


def _one_of(fields: Fields, key: str, options: Sequence[str], plural: str) -> str | None:
    """The name under an optional key."""
    if key not in fields:
        return None
    if not options:
        fields[key].fail(f"`{key}` must name one of the claim's {plural}, and it has none")
    return fields[key].choice(options)


def _expectation(fields: Fields) -> str | int | None:
    if "expect" not in fields:
        return None
    if type(fields["expect"].value) is int and "least" in fields:
        return int(formula_text(fields["expect"]))
    return fields["expect"].choice(["proved", "refuted"])
