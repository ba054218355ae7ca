"""How an `Instance` keeps its equalities, of which a coloring has very many.

Each is a plain tuple, which Python's garbage collector soon stops looking at. Only names are looked up here: the
normal form is the reader's own, and anything unusual is left to the reader.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from certlll_checkers.events.equal import Groups, groups_of_sequences, groups_of_set

from .events import Document

Equality = tuple[str | None, tuple[int, ...], tuple[int, ...] | None]
"""A name, and the variables that are all equal and None; or a name, and two sequences that are equal."""


def as_equality(document: Mapping[str, Any], name: str | None, index: Mapping[str, int]) -> Equality | None:
    """The equality that a public class wrote, or None if the reader must see it. `index` numbers the variables."""
    if name is not None and type(name) is not str:
        return None
    number = index.__getitem__
    try:
        if document["kind"] == "all-equal":
            return name, tuple(map(number, document["variables"])), None
        if document["kind"] == "equal-sequences" and len(document["left"]) == len(document["right"]):
            return name, tuple(map(number, document["left"])), tuple(map(number, document["right"]))
    except (KeyError, TypeError):
        return None
    return None


def equality_groups(equality: Equality) -> Groups:
    _, left, right = equality
    return groups_of_set(left) if right is None else groups_of_sequences(left, right)


def equality_document(equality: Equality, names: Sequence[str]) -> Document:
    """The equality in the JSON format again. `names` are those of the variables."""
    name, left, right = equality
    document: Document
    if right is None:
        document = {"kind": "all-equal", "variables": [names[i] for i in left]}
    else:
        document = {
            "kind": "equal-sequences",
            "left": [names[i] for i in left],
            "right": [names[i] for i in right],
        }
    return document if name is None else document | {"name": name}
