"""Claim files, which docs/audit.md specifies."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from .. import limits
from ..claim_file import ClaimFile
from ..errors import Undecided, quote
from ..rationals import TOO_LARGE
from ..symbolic.expression import ZERO, Expr, variable
from ..symbolic.parser import Comparison, SyntaxProblem, is_name, parse_chain, parse_expression
from ..symbolic.statement import CRITERIA, EventType, Statement
from ..symbolic.wording import EventWording, Wording
from .source import Source
from .strict_json import Malformed, Node, Path, text_of

T = TypeVar("T")
Fields = Mapping[str, Node]
Names = dict[str, Expr]
"""The variables and abbreviations that a claim has declared so far, each with its meaning."""

_OPTIONAL_KEYS = ["integers", "reals", "assume", "let", "least", "expect", "note", "using", "hints"]
_OPTIONAL_EVENT_KEYS = {"asymmetric": ["weight"], "cluster": ["weight", "cliques"]}
_CLAIM_HEADER = re.compile(r"^[ \t]*\[\[[ \t]*claim[ \t]*\]\]", re.MULTILINE)


def read_claims(source: Source) -> ClaimFile:
    text = text_of(source)
    document = _parse_toml(source, text)
    lines = _Lines(text)
    statements: dict[str, Statement] = {}
    try:
        claims = document.fields("claim")["claim"].items()
        if not claims:
            document.fail("the file holds no claim")
        for node in claims:
            statement = replace(read_statement(node), line=lines.of(node.path))
            if statement.name in statements:
                node.get("name").fail(f"two claims have the name {quote(statement.name)}")
            for name in statement.using:
                if name not in statements:
                    node.get("using").fail(f"no earlier claim has the name {quote(name)}")
            statements[statement.name] = statement
            for path, doubt in _doubts(statement):
                source.warn(lines.of((*node.path, *path)), f"in claim {quote(statement.name)}, {doubt}")
    except Malformed as error:
        raise source.error(lines.of(error.path), str(error)) from None
    return ClaimFile(statements)


def _parse_toml(source: Source, text: str) -> Node:
    """A decimal stays text, so that it is read exactly later."""
    try:
        return Node(tomllib.loads(text, parse_float=lambda literal: literal.replace("_", "")))
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = int(place[1]) if place else text.count("\n") + 1
        raise source.error(line, f"not valid TOML: {error}.") from None
    except (RecursionError, ValueError):
        cause = f"a value is nested too deeply, or has more than {limits.DIGITS} digits."
        raise source.error(1, cause) from None


class _Lines:
    """Finds the line of a value in the text, which `tomllib` does not record."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._headers: list[tuple[int, int]] = []  # the position and line of each claim's header
        position = 0
        line = 1
        for match in _CLAIM_HEADER.finditer(text):
            line += text.count("\n", position, match.end())
            position = match.end()
            self._headers.append((position, line))

    def of(self, path: Path) -> int:
        """The line of the last key of the path that can be found after its claim's header."""
        start = 0
        line = 1
        steps = path
        if len(path) > 1:
            claim = path[1]
            steps = path[2:]
            if isinstance(claim, int) and claim < len(self._headers):
                start, line = self._headers[claim]
        position = start
        for step in steps:
            if isinstance(step, str):
                position = self._after_key(step, position)
        return line + self._text.count("\n", start, position)

    def _after_key(self, key: str, position: int) -> int:
        """Where the key next ends, in an assignment or a table's header; `position` if it is not found."""
        name = rf"""[ \t]*["']?{re.escape(key)}["']?[ \t]*"""
        in_assignment = rf"(?:^|[{{,.]){name}(?=[=.])"
        in_header = rf"(?:^[ \t]*\[+|\.){name}(?=[.\]])"
        found = re.compile(f"{in_assignment}|{in_header}", re.MULTILINE).search(self._text, position)
        return found.end() if found else position


def _doubts(statement: Statement) -> Iterator[tuple[Path, str]]:
    """The bounds of a local-lemma argument that are probably mistakes, each with its place in the claim."""
    for name, event in statement.events.items():
        for other, count in event.neighbors.items():
            in_return = statement.events[other].neighbors.get(name, ZERO)
            if count is not ZERO and in_return is ZERO:
                doubt = (
                    f"the event type {quote(name)} lists {quote(other)} as a neighbor, and {quote(other)} "
                    f"omits {quote(name)}. Dependency is usually mutual, so a bound may be missing"
                )
                yield ("events", other, "neighbors"), doubt
        if event.cliques is not None and event.cliques.op == "num" and event.cliques.value < 1:
            doubt = f"the event type {quote(name)} has `cliques` below 1, so the claim cannot be proved"
            yield ("events", name, "cliques"), doubt


def _text(node: Node) -> str:
    """A string, or the digits of an integer. TOML puts no limit on a hexadecimal, octal or binary one."""
    if type(node.value) is not int:
        return node.text()
    if abs(node.value) >= TOO_LARGE:
        node.fail(f"the integer has more than {limits.DIGITS} digits")
    return str(node.value)


def _parsed(parse: Callable[[str, Names], T], node: Node, names: Names) -> T:
    try:
        return parse(_text(node), names)
    except SyntaxProblem as error:
        node.fail(str(error))


def _listed(fields: Fields, key: str) -> Sequence[Node]:
    """The entries of an optional list. One string stands for a list of one."""
    if key not in fields:
        return []
    if isinstance(fields[key].value, str):
        return [fields[key]]
    return fields[key].items()


def _declare(node: Node, name: str, meaning: Expr, names: Names) -> None:
    if not is_name(name) or name in names:
        node.fail(f"{quote(name)} is declared twice, or is reserved, or is no name")
    names[name] = meaning


def _declare_variables(nodes: Sequence[Node], names: Names) -> list[str]:
    for node in nodes:
        _declare(node, node.text(), variable(node.text()), names)
    return [node.text() for node in nodes]


def _comparisons(nodes: Sequence[Node], names: Names) -> list[Comparison]:
    return [comparison for node in nodes for comparison in _parsed(parse_chain, node, names)]


def _expectation(fields: Fields) -> str | int | None:
    if "expect" not in fields:
        return None
    if type(fields["expect"].value) is int and "least" in fields:
        return int(_text(fields["expect"]))
    return fields["expect"].choice(["proved", "refuted"])


def read_statement(node: Node) -> Statement:
    """One claim, from its table. Raises Malformed."""
    is_argument = "criterion" in node.members()
    required = ["criterion", "events"] if is_argument else ["prove"]
    fields = node.fields("name", *required, optional=_OPTIONAL_KEYS)
    names: Names = {}
    integers = _declare_variables(_listed(fields, "integers"), names)
    reals = _declare_variables(_listed(fields, "reals"), names)
    definitions = fields["let"].members() if "let" in fields else {}
    for name, value in definitions.items():
        _declare(value, name, _parsed(parse_expression, value, names), names)
    assumptions = _comparisons(_listed(fields, "assume"), names)
    comparisons = _comparisons(_listed(fields, "prove"), names)
    criterion = fields["criterion"].choice(CRITERIA) if is_argument else None
    types = fields["events"].members() if is_argument else {}
    if not comparisons and not types:
        node.fail("the claim has nothing to prove")
    if "least" in fields and not integers:
        fields["least"].fail("`least` must name one of the claim's integers, and it has none")
    statement = Statement(
        expect=_expectation(fields),
        name=fields["name"].text(),
        integers=integers,
        reals=reals,
        assumptions=assumptions,
        comparisons=comparisons,
        using=[item.text() for item in _listed(fields, "using")],
        hints=_comparisons(_listed(fields, "hints"), names),
        criterion=criterion,
        events={name: _event_type(item, types, criterion, names) for name, item in types.items()},
        least=fields["least"].choice(integers) if "least" in fields else None,
        wording=Wording(
            integers=integers,
            reals=reals,
            definitions=[f"{name} = {_text(value)}" for name, value in definitions.items()],
            assumptions=list(map(_text, _listed(fields, "assume"))),
            conclusions=list(map(_text, _listed(fields, "prove"))),
            criterion=criterion,
            events={name: _event_wording(item) for name, item in types.items()},
        ),
    )
    _require_small_enough(statement, node)
    return statement


def _require_small_enough(statement: Statement, node: Node) -> None:
    """Build each conclusion's expression now, so that one past the limits is an error with a line."""
    try:
        for conclusion in statement.conclusions({}):
            _ = conclusion.difference
    except Undecided as error:
        node.fail(str(error))


def _event_type(node: Node, types: Fields, criterion: str | None, names: Names) -> EventType:
    fields = node.fields("probability", "neighbors", optional=_OPTIONAL_EVENT_KEYS.get(criterion or "", []))
    counts = fields.pop("neighbors").fields(optional=types)
    neighbors = {name: _parsed(parse_expression, count, names) for name, count in counts.items()}
    values = {key: _parsed(parse_expression, value, names) for key, value in fields.items()}
    return EventType(values["probability"], neighbors, values.get("cliques"), values.get("weight"))


def _event_wording(node: Node) -> EventWording:
    fields = node.members()
    neighbors = {name: _text(count) for name, count in fields.pop("neighbors").members().items()}
    texts = {key: _text(value) for key, value in fields.items()}
    return EventWording(texts["probability"], neighbors, texts.get("cliques"), texts.get("weight"))
