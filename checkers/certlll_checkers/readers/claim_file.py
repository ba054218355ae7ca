"""Claim files, which docs/audit.md specifies."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import replace

from .. import limits
from ..claim_file import ClaimFile
from ..errors import quote
from ..symbolic.expression import ZERO
from ..symbolic.parser import BUILT_IN_FUNCTIONS, doubts_about
from ..symbolic.statement import Statement
from .source import Source
from .statement import read_statement
from .strict_json import Malformed, Node, Path, text_of

__all__ = ["read_claims", "read_statement"]

_FORMULA_KEYS = ("let", "assume", "prove", "hints", "events")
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
            for path, doubt in (*_doubts(statement), *_doubts_about_texts(statement, node)):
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


def _doubts_about_texts(statement: Statement, claim: Node) -> Iterator[tuple[Path, str]]:
    """The formulas that may not say what their author meant, each with its place in the claim."""
    for key, node in claim.members().items():
        for text in _texts_in(node.value) if key in _FORMULA_KEYS else ():
            yield from (((key,), doubt) for doubt in doubts_about(text))
    for name in sorted(statement.wording.declared & {"e", "pi", "π"}):
        yield (), f"{name} is declared, so it does not stand for the constant"
    for key in claim.get("let").members() if "let" in claim.members() else ():
        name, bracket, _ = map(str.strip, key.partition("("))
        if bracket and name in BUILT_IN_FUNCTIONS:
            yield (
                ("let", key),
                f"{name} is the built-in function up to this entry of `let`, and hidden after it",
            )


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(item)
