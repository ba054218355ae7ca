"""What a formula puts on the page: rows of items, with their scripts.

The grammar has no ambiguity, because it leaves each term flat. How far a logarithm, a slash or a sum reaches is
for `meaning` to decide, or to ask.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, cast

import lark
from lark.lexer import Lexer

from .doubts import Formula
from .punctuation import resolved
from .tokens import Scanner, Token

_GRAMMAR = """
    chains: chain (COMMA chain)*
    chain: side (RELATION side)*
    side: SIGN? term (SIGN term)*
    term: item (OPERATOR? item)*
    item: atom script*
    script: SCRIPT argument | POSTFIX

    ?atom: argument
        | (BIG | CALLED) -> leaf
    ?argument: (NUMBER | NAME | INFINITY | FUNCTION) -> leaf
        | STACK argument argument -> command
        | (ROOT index? | WRAPPER) argument -> command
        | OPEN chains CLOSE -> bracket
        | OPEN side INFIX side CLOSE -> infix
    index: INDEX chains CLOSE -> bracket

    %declare NUMBER NAME CALLED INFINITY FUNCTION BIG STACK INFIX ROOT WRAPPER
    %declare OPEN INDEX CLOSE SCRIPT POSTFIX OPERATOR SIGN RELATION COMMA
"""


@dataclass(frozen=True, kw_only=True)
class Atom:
    """A symbol, a pair of brackets with their `content`, or a command with its `arguments`."""

    kind: str
    value: str
    start: int
    end: int
    content: Sequence["Chain"] = ()
    arguments: Sequence["Atom"] = ()

    @property
    def only_side(self) -> "Side | None":
        """The content, if it has neither a comma nor a comparison."""
        return self.content[0].sides[0] if len(self.content) == 1 and not self.content[0].relations else None


@dataclass(frozen=True)
class Script:
    """A superscript or subscript with its argument; or a sign such as ! or a prime, with none."""

    sign: Token
    argument: Atom | None

    @property
    def start(self) -> int:
        return self.sign.start

    @property
    def end(self) -> int:
        return (self.argument or self.sign).end


@dataclass(frozen=True)
class Item:
    atom: Atom
    scripts: Sequence[Script] = ()
    operator: str = ""
    """What joins it to the item before it: *, / or nothing."""

    @property
    def start(self) -> int:
        return self.atom.start

    @property
    def end(self) -> int:
        return self.scripts[-1].end if self.scripts else self.atom.end


@dataclass(frozen=True)
class Term:
    items: Sequence[Item]
    sign: str = ""

    @property
    def start(self) -> int:
        return self.items[0].start

    @property
    def end(self) -> int:
        return self.items[-1].end


@dataclass(frozen=True)
class Side:
    terms: Sequence[Term]
    start: int

    @property
    def end(self) -> int:
        return self.terms[-1].end

    @property
    def only_term(self) -> Sequence[Item]:
        """The items of its one term, if that has no sign. Otherwise none."""
        return self.terms[0].items if len(self.terms) == 1 and not self.terms[0].sign else ()


@dataclass(frozen=True)
class Chain:
    sides: Sequence[Side]
    relations: Sequence[Token] = ()


def terms_within(chains: Sequence[Chain]) -> Iterator[Term]:
    """Every term, at any depth."""
    for term in (term for chain in chains for side in chain.sides for term in side.terms):
        yield term
        for item in term.items:
            raised = (script.argument for script in item.scripts if script.argument)
            for atom in (item.atom, *item.atom.arguments, *raised):
                yield from terms_within(atom.content)


class _Prepared(Lexer):
    """Hands Lark the tokens that were made before."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        return (lark.Token(token.kind, token) for token in tokens)


class _Builder(lark.Transformer[lark.Token, Any]):
    """A method for each rule of the grammar. A token of Lark has ours as its value."""

    def chains(self, parts: list[Any]) -> list[Chain]:
        return parts[::2]

    def chain(self, parts: list[Any]) -> Chain:
        return Chain(parts[::2], [relation.value for relation in parts[1::2]])

    def side(self, parts: list[Any]) -> Side:
        first = parts[0] if isinstance(parts[0], Term) else parts[0].value
        return Side([replace(term, sign=sign) for sign, term in _after_signs(parts)], first.start)

    def term(self, parts: list[Any]) -> Term:
        return Term([replace(item, operator=operator) for operator, item in _after_signs(parts)])

    def item(self, parts: list[Any]) -> Item:
        return Item(parts[0], parts[1:])

    def script(self, parts: list[Any]) -> Script:
        return Script(parts[0].value, parts[1] if parts[1:] else None)

    def leaf(self, parts: list[Any]) -> Atom:
        token = parts[0].value
        return Atom(kind=token.kind, value=token.value, start=token.start, end=token.end)

    def command(self, parts: list[Any]) -> Atom:
        return replace(self.leaf(parts), arguments=parts[1:], end=parts[-1].end)

    def bracket(self, parts: list[Any]) -> Atom:
        return replace(self.leaf(parts), kind="BRACKET", content=parts[1], end=parts[-1].value.end)

    def infix(self, parts: list[Any]) -> Atom:
        r"""{n \choose k}, as if it were {\binom{n}{k}}."""
        opening, above, sign, below, closing = parts
        arguments = [_in_braces(side) for side in (above, below)]
        stack = Atom(
            kind="STACK", value=sign.value.value, start=above.start, end=below.end, arguments=arguments
        )
        return self.bracket([opening, [Chain([Side([Term([Item(stack)])], stack.start)])], closing])


def _after_signs(parts: list[Any]) -> Iterator[tuple[str, Any]]:
    """Each part that is no token, with the value of the token just before it, if there is one."""
    for before, part in zip([None, *parts], parts, strict=False):
        if not isinstance(part, lark.Token):
            yield before.value.value if isinstance(before, lark.Token) else "", part


def _in_braces(side: Side) -> Atom:
    return Atom(kind="BRACKET", value="{", start=side.start, end=side.end, content=[Chain([side])])


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="chains", parser="lalr", lexer=_Prepared, transformer=_Builder())


def parse(formula: Formula) -> list[Chain]:
    """The formulas of the text. Raises InputError."""
    tokens = resolved(formula, list(Scanner(formula).tokens()))
    if not tokens:
        raise formula.fault(0, "there is no formula")
    try:
        return cast(list[Chain], _parser().parse(cast(str, tokens)))
    except lark.UnexpectedToken as error:
        if error.token.type == "$END":
            raise formula.fault(tokens[-1].end, "the formula ends too early") from None
        raise formula.fault(error.token.value.start, "this cannot stand here") from None
