"""The names that a claim declares, and the formulas that use them."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from .. import limits
from ..errors import quote
from ..rationals import TOO_LARGE
from ..symbolic.expression import Expr, variable
from ..symbolic.parser import (
    Comparison,
    Function,
    Names,
    SyntaxProblem,
    is_name,
    parse_chain,
    parse_expression,
)
from .strict_json import Node

T = TypeVar("T")
Fields = Mapping[str, Node]
Declared = dict[str, Expr | Function]
"""The variables, constants and abbreviations that a claim has declared so far, each with its meaning."""

_FUNCTION_HEAD = re.compile(r"([^()]*)\(([^()]*)\)\s*")


def formula_text(node: Node) -> str:
    """A string, or the digits of an integer. TOML puts no limit on a hexadecimal, octal or binary one."""
    if type(node.value) is not int:
        return node.text()
    if abs(node.value) >= TOO_LARGE:
        node.fail(f"the integer has more than {limits.DIGITS} digits")
    return str(node.value)


def _parsed(parse: Callable[[str, Names], T], node: Node, names: Names) -> T:
    try:
        return parse(formula_text(node), names)
    except SyntaxProblem as error:
        node.fail(str(error))


def expression(node: Node, names: Names) -> Expr:
    return _parsed(parse_expression, node, names)


def comparisons(nodes: Sequence[Node], names: Names) -> list[Comparison]:
    return [comparison for node in nodes for comparison in _parsed(parse_chain, node, names)]


def listed(fields: Fields, key: str) -> Sequence[Node]:
    """The entries of an optional list. One string stands for a list of one."""
    if key not in fields:
        return []
    if isinstance(fields[key].value, str):
        return [fields[key]]
    return fields[key].items()


def declare(node: Node, name: str, meaning: Expr | Function, names: Declared) -> None:
    if not is_name(name) or name in names:
        node.fail(f"{quote(name)} is declared twice, or is no name")
    names[name] = meaning


def declare_variables(nodes: Sequence[Node], names: Declared) -> list[str]:
    for node in nodes:
        declare(node, node.text(), variable(node.text()), names)
    return [node.text() for node in nodes]


def declare_abbreviation(key: str, node: Node, names: Declared) -> None:
    """An entry of `let`. A key such as `H(q)` makes it a function, whose parameters hide any other names."""
    head = _FUNCTION_HEAD.fullmatch(key)
    if head is None:
        declare(node, key, expression(node, names), names)
        return
    own: Declared = {}
    parameters = []
    for name in map(str.strip, head[2].split(",")):
        parameters.append(variable(f"#parameter {name}"))
        declare(node, name, parameters[-1], own)
    value = expression(node, names | own)
    for name in own:
        if name in value.variables:
            node.fail(f"an abbreviation in the function uses the variable {name}. Rename the parameter")
    declare(node, head[1].strip(), Function(parameters, value), names)
