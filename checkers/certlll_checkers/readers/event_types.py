"""The event types of a local-lemma argument in a claim file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import ceil, floor

from ..errors import quote
from ..symbolic.criteria import EventType
from ..symbolic.expression import Expr, make, number, variable
from ..symbolic.parser import Index, unknown_names
from ..symbolic.wording import EventWording
from .formulas import Declared, Fields, comparisons, declare, expression, formula_text
from .strict_json import Node

_OPTIONAL_KEYS = {
    "symmetric": [],
    "neighborhood": ["index"],
    "asymmetric": ["index", "weight"],
    "cluster": ["index", "weight", "cliques"],
}
_FAMILY_KEY = re.compile(r"(.*)\[([^\[\]]*)\]", re.DOTALL)
_INDEX_FORMS = "write the range of one new name, such as 'i >= 1' or '1 <= i <= n'"


def read_event_types(
    types: Fields, criterion: str, names: Declared, constants: Sequence[str]
) -> dict[str, EventType]:
    tables = {
        name: node.fields("probability", "neighbors", optional=_OPTIONAL_KEYS[criterion])
        for name, node in types.items()
    }
    indices = {
        name: _index(fields["index"], names, constants) if "index" in fields else None
        for name, fields in tables.items()
    }
    return {name: _event_type(fields, indices[name], indices, names) for name, fields in tables.items()}


def _index(node: Node, names: Declared, constants: Sequence[str]) -> Index:
    """A lower bound on a new name, and perhaps an upper one. They may use the claim's variables."""
    new = unknown_names(formula_text(node), names)
    if len(new) != 1:
        node.fail(_INDEX_FORMS)
    index = variable(new[0])
    lows = []
    highs = []
    for one in comparisons([node], {**names, index.name: index}):
        end = one.small if one.large is index else one.large
        if index not in (one.large, one.small) or index.name in end.variables or one.relation == "==":
            node.fail(_INDEX_FORMS)
        if not end.variables.isdisjoint(constants):
            node.fail("the range of an index may not mention a constant of `find`")
        if one.large is index:
            lows.append(_whole("floor", end) + 1 if one.relation == ">" else end)
        else:
            highs.append(_whole("ceil", end) - 1 if one.relation == ">" else end)
    if len(lows) != 1 or len(highs) > 1:
        node.fail(_INDEX_FORMS)
    if highs and lows[0].op == highs[0].op == "num" and ceil(lows[0].value) > highs[0].value:
        node.fail("the range of the index is empty")
    return Index(index.name, lows[0], highs[0] if highs else None)


def _whole(op: str, end: Expr) -> Expr:
    """Its floor or its ceiling."""
    if end.op != "num":
        return make(op, end)
    return number(floor(end.value) if op == "floor" else ceil(end.value))


def _event_type(
    fields: Fields, index: Index | None, indices: Mapping[str, Index | None], names: Declared
) -> EventType:
    if index is not None:
        names = {**names, index.name: variable(index.name)}
    neighbors = {}
    neighbor_indices = {}
    for key, count in fields["neighbors"].members().items():
        other, index_name = _neighbor(key, count, indices)
        if other in neighbors:
            count.fail(f"the type {quote(other)} is counted twice")
        visible = dict(names)
        if index_name is not None:
            declare(count, index_name, variable(index_name), visible)
            neighbor_indices[other] = index_name
        neighbors[other] = expression(count, visible)
    optional = {key: expression(fields[key], names) for key in ("cliques", "weight") if key in fields}
    probability = expression(fields["probability"], names)
    plain = EventType(probability, neighbors, optional.get("cliques"), optional.get("weight"))
    return replace(plain, index=index, neighbor_indices=neighbor_indices)


def _neighbor(key: str, count: Node, indices: Mapping[str, Index | None]) -> tuple[str, str | None]:
    """The type that a key of `neighbors` names, and for a family, the name that it gives its index."""
    if key in indices:
        if indices[key] is not None:
            count.fail(f"the type {quote(key)} has an index, so name it too, as in {quote(f'{key}[j]')}")
        return key, None
    match = _FAMILY_KEY.fullmatch(key)
    if match is None or match[1].rstrip() not in indices:
        count.fail(f"unknown key {quote(key)}. The event types are {', '.join(map(quote, indices))}")
    family = match[1].rstrip()
    if indices[family] is None:
        count.fail(f"the type {quote(family)} has no index")
    return family, match[2].strip()


def event_wording(node: Node) -> EventWording:
    fields = node.members()
    neighbors = {name: formula_text(count) for name, count in fields.pop("neighbors").members().items()}
    texts = {key: formula_text(value) for key, value in fields.items()}
    return EventWording(
        texts["probability"], neighbors, texts.get("cliques"), texts.get("weight"), texts.get("index")
    )
