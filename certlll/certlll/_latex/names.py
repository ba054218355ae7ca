"""The names of variables, and whether a name before a bracket is a function or a factor."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from .doubts import Formula, on_one_line
from .layout import Atom, Chain, Item, Script, terms_within

_USUAL_FUNCTIONS = frozenset("fghφψχζΓΦΨ")
"""Before a bracket, these may well be functions. So may any Latin capital, and any name of several letters."""
_ASYMPTOTIC = ("O", "o", "Ω", "ω", "Θ", "O_cal", "O_tilde")
_CONSTANTS = ("e", "pi")


class Name(NamedTuple):
    text: str
    subscripts: frozenset[str]
    """The letters in its subscript. It would hide that it depends on them."""
    scripts: Sequence[Script]
    """Those that are no part of the name."""


def name_of(formula: Formula, item: Item) -> Name:
    """The name of a letter with its subscript and its marks: x_{i,j}' is x_i_j_prime."""
    words = [item.atom.value]
    subscripts: set[str] = set()
    others = []
    for script in item.scripts:
        if script.sign.value == "_" and script.argument:
            symbols = _symbols(formula, script.argument)
            subscripts.update(symbol for group in symbols for symbol in group)
            words[1:1] = map("".join, symbols)
        elif script.sign.value in ("^", "!"):
            others.append(script)
        else:
            words.append(script.sign.value)
    return Name("pi" if words == ["π"] else "_".join(words), frozenset(subscripts), others)


def _symbols(formula: Formula, subscript: Atom) -> list[list[str]]:
    """The letters and numbers of a subscript, in the groups that commas separate."""
    terms = [chain.sides[0].only_term if not chain.relations else () for chain in subscript.content]
    groups = terms or [[Item(subscript)]]
    if not all(groups) or not all(_is_plain(item) for group in groups for item in group):
        cause = (
            "a subscript becomes part of a name, so it can have only letters and digits. Rename the variable"
        )
        raise formula.fault(subscript.start, cause)
    return [[item.atom.value for item in group] for group in groups]


def _is_plain(item: Item) -> bool:
    is_symbol = item.atom.kind in ("NAME", "NUMBER", "FUNCTION", "INFINITY") and "." not in item.atom.value
    return is_symbol and not item.scripts and not item.operator


def is_argument_list(item: Item) -> bool:
    """Whether it is a round bracket directly after something."""
    return item.atom.kind == "BRACKET" and item.atom.value == "(" and not item.operator


def holds_one_symbol(bracket: Atom) -> bool:
    """Whether it holds a lone letter or number, around which a product would need no bracket."""
    items = bracket.only_side.only_term if bracket.only_side else ()
    if len(items) != 1 or items[0].atom.kind not in ("NAME", "NUMBER"):
        return False
    return all(script.sign.value not in ("^", "!") for script in items[0].scripts)


class Usage:
    """What the whole formula shows about its names."""

    def __init__(self, formula: Formula, chains: Sequence[Chain], functions: Collection[str]) -> None:
        self._formula = formula
        self._functions = functions
        self._numbers = set(_CONSTANTS)
        """The names that stand somewhere with no bracket after them."""
        self._applied: set[str] = set()
        """The names that stand somewhere before a list, or before a lone symbol in brackets."""
        for term in terms_within(chains):
            for item, following in pairwise([*term.items, None]):
                if item is None or item.atom.kind != "NAME":
                    continue
                name = name_of(formula, item).text
                if following is None or not is_argument_list(following):
                    self._numbers.add(name)
                elif holds_one_symbol(following.atom) or len(following.atom.content) > 1:
                    self._applied.add(name)

    def is_call(self, item: Item, bracket: Item) -> bool:
        """Whether a name is applied to the bracket that follows it. It asks unless something shows the answer."""
        name = name_of(self._formula, item)
        if item.atom.kind == "CALLED" or name.text in self._functions or len(bracket.atom.content) > 1:
            return True
        if name.text in _ASYMPTOTIC and name.text not in self._numbers:
            cause = "a claim has no asymptotic notation. Write a constant, which `find` can supply"
            raise self._formula.fault(item.start, cause)
        if name.text in self._numbers and not holds_one_symbol(bracket.atom):
            return False
        head = self._formula.between(item)
        rest = self._formula.between(bracket)
        is_doubtful = name.text in self._applied or _may_be_a_function(item.atom.value)
        if name.scripts and (
            not is_doubtful or item.scripts[-1].sign.value == "!" or name.text in self._numbers
        ):
            return False
        if is_doubtful:
            scripts = "".join(map(self._formula.between, name.scripts))
            bare = self._formula.between(bracket.atom)
            function = rf"\operatorname{{{name.text}}}{scripts}{bare}{rest[len(bare) :]}"
            asks = f"is {name.text} a factor or a function?"
            rewritings = [rf"{head} \cdot {rest}", function]
            if holds_one_symbol(bracket.atom) and not item.scripts and bracket.atom.only_side:
                symbol = self._formula.between(bracket.atom.only_side)
                if not bracket.atom.only_side.only_term[0].scripts:  # a parameter, such as the degree Δ(G)
                    rewritings.append(f"{head}_{{{symbol}}}{rest[len(bare) :]}")
            self._formula.ask(item, bracket, asks, *rewritings)
        else:
            shown = on_one_line(self._formula.between(item, bracket))
            self._formula.remarks.append(f"{shown} is read as a product, and {name.text} as a number.")
        return False


def _may_be_a_function(letters: str) -> bool:
    stem = letters.partition("_")[0]
    return stem in _USUAL_FUNCTIONS or len(stem) > 1 or (stem.isascii() and stem.isupper())
