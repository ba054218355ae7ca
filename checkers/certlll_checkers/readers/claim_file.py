"""Claim files, which docs/audit.md specifies."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from .. import limits
from ..claim_file import ClaimFile
from ..errors import Undecided, quote
from ..rationals import TOO_LARGE
from ..symbolic.expression import Expr, variable
from ..symbolic.parser import SyntaxProblem, is_name, parse_chain, parse_expression
from ..symbolic.statement import CRITERIA, EventType, Statement
from .source import Source
from .strict_json import Malformed, Node, Path, text_of

T = TypeVar("T")
_COMMON = ["integers", "reals", "assume", "let", "least", "expect", "note"]


def read_claims(source: Source) -> ClaimFile:
    text = text_of(source)
    try:
        document = Node(tomllib.loads(text, parse_float=lambda literal: literal.replace("_", "")))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        raise source.error(
            int(line[1]) if line else text.count("\n") + 1, f"not valid TOML: {error}."
        ) from None
    except (RecursionError, ValueError):
        raise source.error(
            1, f"a value is nested too deeply, or has more than {limits.DIGITS} digits."
        ) from None
    statements: dict[str, Statement] = {}
    headers = _headers(text)
    try:
        for node in document.fields("claim")["claim"].items() or document.fail("the file holds no claim"):
            statement = replace(_statement(node), line=_line_of(text, headers, node.path))
            if statements.setdefault(statement.name, statement) is not statement:
                node.get("name").fail(f"two claims have the name {quote(statement.name)}")
    except Malformed as error:
        raise source.error(_line_of(text, headers, error.path), str(error)) from None
    return ClaimFile(statements)


def _headers(text: str) -> list[tuple[int, int]]:
    """The position and line of each claim's header."""
    found = [(0, 1)]
    for match in re.finditer(r"^[ \t]*\[\[[ \t]*claim[ \t]*\]\]", text, re.MULTILINE):
        found.append((match.end(), found[-1][1] + text.count("\n", found[-1][0], match.end())))
    return found[1:]


def _line_of(text: str, headers: list[tuple[int, int]], path: Path) -> int:
    """The line of the last key of the path that can be found after its claim's header."""
    start, line = (
        headers[path[1]] if len(path) > 1 and isinstance(path[1], int) and path[1] < len(headers) else (0, 1)
    )
    position = start
    for step in path[2:] if len(path) > 1 else path:
        name = rf"""[ \t]*["']?{re.escape(str(step))}["']?[ \t]*"""
        key = re.compile(rf"(?:^|[{{,.]){name}(?=[=.])|(?:^[ \t]*\[+|\.){name}(?=[.\]])", re.MULTILINE)
        if isinstance(step, str) and (found := key.search(text, position)):
            position = found.end()
    return line + text.count("\n", start, position)


def _text(node: Node) -> str:
    """TOML puts no limit on a hexadecimal, octal or binary integer."""
    if type(node.value) is int and abs(node.value) >= TOO_LARGE:
        node.fail(f"the integer has more than {limits.DIGITS} digits")
    return str(node.value) if type(node.value) is int else node.text()


def _parsed(parse: Callable[[str, Mapping[str, Expr]], T], node: Node, names: Mapping[str, Expr]) -> T:
    try:
        return parse(_text(node), names)
    except SyntaxProblem as error:
        node.fail(str(error))


def _listed(fields: dict[str, Node], key: str) -> list[Node]:
    """One string stands for a list of one."""
    return (
        []
        if key not in fields
        else [fields[key]]
        if isinstance(fields[key].value, str)
        else fields[key].items()
    )


def _declare(node: Node, name: str, meaning: Expr, names: dict[str, Expr]) -> str:
    if not is_name(name) or name in names:
        node.fail(f"{quote(name)} is declared twice, or is reserved, or is no name")
    names[name] = meaning
    return name


def _statement(node: Node) -> Statement:
    is_argument = "criterion" in node.members()
    fields = node.fields("name", *(["criterion", "events"] if is_argument else ["prove"]), optional=_COMMON)
    names: dict[str, Expr] = {}
    integers, reals = (
        [_declare(item, item.text(), variable(item.text()), names) for item in _listed(fields, key)]
        for key in ("integers", "reals")
    )
    definitions = fields["let"].members() if "let" in fields else {}
    for name, value in definitions.items():
        _declare(value, name, _parsed(parse_expression, value, names), names)
    assumptions = [one for item in _listed(fields, "assume") for one in _parsed(parse_chain, item, names)]
    comparisons = [one for item in _listed(fields, "prove") for one in _parsed(parse_chain, item, names)]
    criterion = fields["criterion"].choice(CRITERIA) if is_argument else None
    types = fields["events"].members() if is_argument else {}
    if not comparisons and not types:
        node.fail("the claim has nothing to prove")
    conclusion = " and ".join(map(_text, _listed(fields, "prove"))) or (
        f"the inequalities of the {criterion} criterion hold with the bounds, and any weights, stated for the "
        f"event types {', '.join(map(quote, types))} (these bounds are assumed, not checked)"
    )
    if "least" in fields and not integers:
        fields["least"].fail("`least` must name one of the claim's integers, and it has none")
    expect = fields["expect"].value if "expect" in fields else None
    if type(expect) is int and "least" in fields:
        expect = int(_text(fields["expect"]))
    elif "expect" in fields:
        fields["expect"].choice(["proved", "refuted"])
    texts = (
        [f"{name} = {_text(value)}" for name, value in definitions.items()],
        list(map(_text, _listed(fields, "assume"))),
        conclusion,
    )
    statement = Statement(
        fields["name"].text(),
        integers,
        reals,
        assumptions,
        comparisons,
        texts,
        criterion,
        {name: _event_type(item, types, criterion, names) for name, item in types.items()},
        fields["least"].choice(integers) if "least" in fields else None,
        expect if isinstance(expect, str | int) else None,
    )
    try:
        _ = [one.difference for one in statement.conclusions({})]
    except Undecided as error:
        node.fail(str(error))
    return statement


def _event_type(
    node: Node, types: Mapping[str, Node], criterion: str | None, names: Mapping[str, Expr]
) -> EventType:
    optional = {"asymmetric": ["weight"], "cluster": ["weight", "cliques"]}.get(criterion or "", [])
    fields = node.fields("probability", "neighbors", optional=optional)
    neighbors = {
        name: _parsed(parse_expression, item, names)
        for name, item in fields.pop("neighbors").fields(optional=types).items()
    }
    values = {key: _parsed(parse_expression, item, names) for key, item in fields.items()}
    return EventType(values["probability"], neighbors, values.get("cliques"), values.get("weight"))
