"""What the items on the page mean. Where papers follow one convention it is applied, and otherwise it asks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from . import syntax
from .doubts import Formula
from .layout import Atom, Chain, Item, Script, Side, Term
from .names import Usage, holds_one_symbol, is_argument_list, name_of
from .syntax import Binding, Text

_GROUPING = ("(", "[", "curly", "{")
_PREFIXES = ("FUNCTION", "BIG")
"""These apply to what follows them."""
_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_ONE = Text("1")
_INFINITY = Text("inf")


@dataclass(frozen=True, kw_only=True)
class _Factor:
    """The meaning of one item, or of a function or a sum with what it applies to."""

    text: Text
    items: Sequence[Item]
    index: str | None = None
    """If it ends in a sum or a product, which might reach further: that one's index."""
    body: Sequence[Item] = ()
    """What that sum or product was taken to apply to."""

    @property
    def start(self) -> int:
        return self.items[0].start

    @property
    def end(self) -> int:
        return self.items[-1].end

    @property
    def operator(self) -> str:
        return self.items[0].operator


class Reader:
    """Has a method for each level of the layout. `functions` are names that the user has declared as such."""

    def __init__(self, formula: Formula, chains: Sequence[Chain], functions: Collection[str]) -> None:
        self._formula = formula
        self._chains = chains
        self._usage = Usage(formula, chains, functions)
        self._indices: list[str] = []
        """Those of the sums and products around the place that is being read."""
        self._logarithms: dict[str, list[Sequence[Item]]] = {"log": [], "ln": []}
        """Those that have no base, each with its argument."""

    def lines(self) -> list[str]:
        """One for each formula."""
        for chain in self._chains:
            if len(self._chains) > 1 and not chain.relations:
                cause = "a comma or a gap sets this apart, but it is no comparison. Remove it, or join it to the rest"
                raise self._formula.fault(chain.sides[0].start, cause)
        lines = list(map(self._chain, self._chains))
        if all(self._logarithms.values()):
            head, *_, last = min(self._logarithms["log"], key=lambda items: items[0].start)
            rest = self._formula.text[head.atom.end : last.end]
            asks = r"the formula has \ln too, so which base has each \log?"
            self._formula.ask(head, last, asks, rf"\ln{rest}", rf"\log_{{2}}{rest}")
        return lines

    def _chain(self, chain: Chain) -> str:
        words = [self._side(chain.sides[0]).text]
        for relation, side in zip(chain.relations, chain.sides[1:], strict=True):
            words += [relation.value, self._side(side).text]
        return " ".join(words)

    def _side(self, side: Side) -> Text:
        factors = [self._factors(term.items) for term in side.terms]
        texts = list(map(self._product, factors))
        for position in range(len(factors) - 1):
            later = slice(position + 1, None)
            self._ask_about_later_terms(factors[position][-1], side.terms[later], texts[later])
        total = syntax.signed(None, side.terms[0].sign, texts[0])
        for term, text in zip(side.terms[1:], texts[1:], strict=True):
            total = syntax.signed(total, term.sign, text)
        return total

    def _ask_about_later_terms(self, last: _Factor, terms: Sequence[Term], texts: Sequence[Text]) -> None:
        """A sum ends at the next + or -, if brackets or another sum show that, and its index is used no further."""
        if last.index is None:
            return
        users = [term for term, text in zip(terms, texts, strict=True) if last.index in text.names]
        is_bracketed = (
            len(last.body) == 1 and last.body[0].atom.value in _GROUPING and not last.body[0].scripts
        )
        is_next_a_sum = any(item.atom.kind == "BIG" for item in terms[0].items)
        if not users and (is_bracketed or is_next_a_sum):
            return
        reach = users[-1] if users else terms[0]
        head = self._formula.text[last.start : last.body[0].start]
        body = self._formula.between(last.body[0], last.body[-1])
        rest = self._formula.text[last.end : reach.end]
        asks = "where does the sum or product end?"
        self._formula.ask(last, reach, asks, f"({head}{body}){rest}", f"{head}({body}{rest})")

    def _factors(self, items: Sequence[Item]) -> list[_Factor]:
        factors = []
        while items:
            factors.append(self._factor(items))
            items = items[len(factors[-1].items) :]
        return factors

    def _product(self, factors: Sequence[_Factor]) -> Text:
        text = factors[0].text
        for position, factor in enumerate(factors[1:], 1):
            if factor.operator == "/":
                self._ask_about_divisor(factors[:position], factor, factors[position + 1 :])
            elif not factor.operator:
                self._ask_about_numbers(factors[position - 1].items[-1], factor.items[0])
            text = syntax.product(text, factor.operator or "*", factor.text)
        return text

    def _ask_about_divisor(
        self, before: Sequence[_Factor], divisor: _Factor, after: Sequence[_Factor]
    ) -> None:
        """1/2n and a/b/c. After an explicit product sign, a factor is not part of the divisor."""
        run = list(takewhile(lambda factor: not factor.operator, after))
        if after and after[0].operator == "/":
            run = [after[0]]
        if not run:
            return
        above = self._formula.between(before[0], before[-1])
        below = self._formula.between(divisor)
        rest = self._formula.text[divisor.end : run[-1].end]
        self._formula.ask(
            before[0],
            run[-1],
            "where does the divisor end?",
            rf"\frac{{{above}}}{{{below}}}{rest}",
            rf"\frac{{{above}}}{{{below}{rest}}}",
        )

    def _ask_about_numbers(self, left: Item, right: Item) -> None:
        """A number directly before another, or before a fraction of two numbers."""
        if left.atom.kind != "NUMBER" or left.scripts:
            return
        first = self._formula.between(left)
        second = self._formula.between(right)
        as_product = rf"{first} \cdot {second}"
        if right.atom.kind == "NUMBER":
            self._formula.ask(left, right, "is this one number or two?", first + second, as_product)
        elif right.atom.value == "fraction" and not right.scripts:
            parts = [self._atom(argument).text for argument in right.atom.arguments]
            if all(map(str.isdigit, [first, *parts])):
                self._formula.ask(left, right, "is this a mixed number?", as_product, f"({first} + {second})")

    def _factor(self, items: Sequence[Item]) -> _Factor:
        """The factor that starts at the first of these items."""
        item = items[0]
        if item.atom.kind in _PREFIXES:
            if len(items) == 1 or items[1].operator:
                raise self._formula.fault(item.end, "expected an argument. One with a sign needs brackets")
            return self._big(items) if item.atom.kind == "BIG" else self._function(items)
        if item.atom.kind not in ("NAME", "CALLED"):
            self._ask_about_invisible_braces(item)
            return _Factor(text=self._scripted(self._atom(item.atom), item.scripts), items=items[:1])
        name = name_of(self._formula, item)
        for index in name.subscripts.intersection(self._indices):
            cause = f"{name.text} would be one variable, but depends on the index {index}. Write its formula instead"
            raise self._formula.fault(item.start, cause)
        if len(items) > 1 and is_argument_list(items[1]) and self._usage.is_call(item, items[1]):
            call = syntax.call(name.text, *self._listed(items[1].atom))
            raised = self._raised_function(call, name.scripts)
            return _Factor(text=self._scripted(raised, items[1].scripts), items=items[:2])
        variable = Text(name.text, names=frozenset([name.text]))
        return _Factor(text=self._scripted(variable, name.scripts), items=items[:1])

    def _ask_about_invisible_braces(self, item: Item) -> None:
        """{a+b}^2 is printed as a + b^2."""
        side = item.atom.only_side
        if item.atom.value != "{" or side is None:
            return
        is_one_item = len(side.only_term) == 1
        is_plain_product = side.only_term and not any(part.operator == "/" for part in side.only_term)
        if is_one_item or (is_plain_product and not item.scripts):
            return
        inner = self._formula.between(side)
        scripts = self._formula.text[item.atom.end : item.end]
        asks = "these braces are not printed. Do they group?"
        self._formula.ask(item, item, asks, f"({inner}){scripts}", f"{inner}{scripts}")

    def _scripted(self, base: Text, scripts: Sequence[Script]) -> Text:
        previous = ""
        for script in scripts:
            sign = script.sign.value
            if sign == previous:
                advice = (
                    "Claim files have no double factorial" if sign == "!" else "Show the order with braces"
                )
                raise self._formula.fault(script.start, f"{sign} follows {sign}. {advice}")
            if sign == "!":
                base = syntax.call("factorial", base)
            elif sign == "^" and script.argument:
                base = syntax.power(base, self._exponent(script.argument))
            else:
                raise self._formula.fault(script.start, "only a letter can have a subscript or a mark")
            previous = sign
        return base

    def _exponent(self, argument: Atom) -> Text:
        inner = argument.only_side.only_term if argument.only_side and argument.value == "{" else ()
        if (
            len(inner) == 1
            and inner[0].atom.value == "("
            and not inner[0].scripts
            and holds_one_symbol(inner[0].atom)
        ):
            cause = "a superscript in brackets may be an index or an iteration. If it is a power, remove the brackets"
            raise self._formula.fault(argument.start, cause)
        return self._atom(argument)

    def _atom(self, atom: Atom) -> Text:
        match atom.kind:
            case "NUMBER":
                return Text(atom.value)
            case "NAME":
                return self._factor([Item(atom)]).text
            case "BRACKET":
                return self._bracket(atom)
            case "INFINITY":
                raise self._formula.fault(
                    atom.start, "infinity can only be the upper limit of a sum or a product"
                )
            case "FUNCTION":
                raise self._formula.fault(atom.start, "put this function and its argument in braces")
        if atom.kind == "ROOT" and len(atom.arguments) > 1:
            index, radicand = atom.arguments
            return syntax.power(self._atom(radicand), syntax.product(_ONE, "/", self._inner(index)))
        arguments = list(map(self._atom, atom.arguments))
        if atom.value == "fraction":
            return syntax.product(arguments[0], "/", arguments[1])
        return syntax.call(atom.value, *arguments)

    def _bracket(self, atom: Atom) -> Text:
        inner = self._inner(atom)
        if atom.value not in _GROUPING:
            return syntax.call(atom.value, inner)
        if atom.value == "curly" and holds_one_symbol(atom):
            raise self._formula.fault(
                atom.start, "claim files have no sets, and no sign for a fractional part"
            )
        if atom.value == "[" and atom.only_side and (holds_one_symbol(atom) or _is_quotient(atom.only_side)):
            content = self._formula.between(atom.only_side)
            asks = "do these brackets round down?"
            self._formula.ask(atom, atom, asks, f"({content})", rf"\lfloor {content} \rfloor ")
        return inner

    def _inner(self, bracket: Atom) -> Text:
        listed = self._listed(bracket)
        if len(listed) > 1:
            raise self._formula.fault(bracket.start, "only a function can have a list in brackets")
        return listed[0]

    def _listed(self, bracket: Atom) -> list[Text]:
        for chain in bracket.content:
            if chain.relations:
                raise self._formula.fault(
                    chain.relations[0].start, "a comparison cannot stand within brackets"
                )
        return [self._side(chain.sides[0]) for chain in bracket.content]

    def _function(self, items: Sequence[Item]) -> _Factor:
        """A logarithm, exp, min or max, with its argument."""
        head, following = items[:2]
        is_bracketed = following.atom.kind == "BRACKET" and following.atom.value in _GROUPING
        if head.atom.value in ("min", "max"):
            if head.scripts or len(following.atom.content) < 2 or not is_bracketed:
                raise self._formula.fault(
                    head.start, f"{head.atom.value} needs a list in brackets, and no subscript"
                )
            call = syntax.call(head.atom.value, *self._listed(following.atom))
            return _Factor(text=self._scripted(call, following.scripts), items=items[:2])
        if is_bracketed:
            if following.scripts and head.atom.value != "exp":
                self._ask_about_outer_script(head, following)
            call = self._applied(items[:2], self._inner(following.atom))
            return _Factor(text=self._scripted(call, following.scripts), items=items[:2])
        argument = self._factor(items[1:])
        taken = 1 + len(argument.items)
        if following.atom.kind not in _PREFIXES:
            self._ask_about_argument(head, argument, items[taken:])
        return replace(argument, text=self._applied(items[:taken], argument.text), items=items[:taken])

    def _ask_about_outer_script(self, head: Item, bracket: Item) -> None:
        function = self._formula.between(head)
        scripts = self._formula.text[bracket.atom.end : bracket.end]
        self._formula.ask(
            head,
            bracket,
            "is the logarithm taken first, or last?",
            f"({self._formula.between(head, bracket.atom)}){scripts}",
            f"{function}({self._formula.between(bracket)})",
        )

    def _ask_about_argument(self, head: Item, argument: _Factor, after: Sequence[Item]) -> None:
        """An argument without brackets ends at a product sign, and at the next function."""
        run = list(takewhile(lambda item: item.operator != "*" and item.atom.kind not in _PREFIXES, after))
        if not run:
            return
        function = self._formula.between(head)
        first = self._formula.between(argument)
        rest = self._formula.text[argument.end : run[-1].end]
        asks = "where does the argument end?"
        self._formula.ask(head, run[-1], asks, f"{function}({first}){rest}", f"{function}({first}{rest})")

    def _applied(self, items: Sequence[Item], argument: Text) -> Text:
        """exp or a logarithm, with its base and its power. The items are it and its argument."""
        head = items[0]
        name = head.atom.value
        bases = [script.argument for script in head.scripts if script.sign.value == "_" and script.argument]
        others = [script for script in head.scripts if script.sign.value != "_"]
        if len(bases) > (name == "log"):
            raise self._formula.fault(bases[-1].start, r"only \log can have a base, and only one")
        if name == "lg":
            rest = self._formula.text[head.atom.end : items[-1].end]
            self._formula.ask(
                head, items[-1], "which base is meant?", rf"\log_{{2}}{rest}", rf"\log_{{10}}{rest}"
            )
        elif name in self._logarithms and not bases:
            self._logarithms[name].append(items)
        base = self._atom(bases[0]) if bases else Text("e")
        if base.text == "e":
            call = syntax.call("exp" if name == "exp" else "log", argument)
        else:
            call = syntax.call("log2", argument) if base.text == "2" else syntax.call("log", argument, base)
        return self._raised_function(call, others)

    def _raised_function(self, call: Text, scripts: Sequence[Script]) -> Text:
        r"""\log^2 n is the square of the logarithm."""
        for script in scripts:
            if script.sign.value != "^" or script.argument is None:
                raise self._formula.fault(script.start, "a function can have a power, but no other mark")
            if self._atom(script.argument).text == "-1":
                cause = (
                    "this may be a reciprocal or an inverse function. Write a fraction, or the inverse itself"
                )
                raise self._formula.fault(script.start, cause)
        return self._scripted(call, scripts)

    def _big(self, items: Sequence[Item]) -> _Factor:
        """A sum or a product. It applies to the rest of its term."""
        head = items[0]
        index, low, high = self._limits(head)
        self._indices.append(index)
        factors = self._factors(items[1:])
        body = self._product(factors)
        self._indices.pop()
        self._ask_about_later_factors(head, index, factors)
        text = syntax.call(head.atom.value, body, Text(index), low, high)
        names = (body.names - {index}) | low.names | high.names
        return _Factor(text=replace(text, names=names), items=items, index=index, body=items[1:])

    def _ask_about_later_factors(self, head: Item, index: str, factors: Sequence[_Factor]) -> None:
        """The last factors may stand outside if they lack the index. For a sum, that seldom changes the value."""
        users = [position for position, factor in enumerate(factors) if index in factor.text.names]
        inside = 1 + (users[-1] if users else 0)
        outside = factors[inside:]
        if any(head.atom.value == "prod" or factor.index == index for factor in outside):
            sign = self._formula.text[head.start : factors[0].start]
            body = self._formula.between(factors[0], factors[inside - 1])
            rest = self._formula.text[factors[inside - 1].end : factors[-1].end]
            asks = "where does the sum or product end?"
            self._formula.ask(head, factors[-1], asks, f"({sign}{body}){rest}", f"{sign}({body}{rest})")

    def _limits(self, head: Item) -> tuple[str, Text, Text]:
        """The index and its range, from _{i=a}^{b}, _{i >= a} or _{a <= i <= b}."""
        scripts = {script.sign.value: script.argument for script in head.scripts}
        below = scripts.get("_")
        above = scripts.get("^")
        if below and len(below.content) == 1 and len(head.scripts) == 1 + bool(above):
            sides = list(below.content[0].sides)
            relations = [relation.value for relation in below.content[0].relations]
            if len(relations) == 2 and set(relations) <= {">", ">="}:
                sides.reverse()
                relations = [_TURNED[relation] for relation in reversed(relations)]
            if relations in (["=="], [">="], [">"]) and (above or relations != ["=="]):
                high = self._upper(above) if above else _INFINITY
                return self._index(sides[0]), self._limit(sides[1], relations[0]), high
            if len(relations) == 2 and set(relations) <= {"<", "<="} and not above:
                low = self._limit(sides[0], _TURNED[relations[0]])
                return self._index(sides[1]), low, self._limit(sides[2], relations[1])
        cause = r"give the range as _{i=1}^{n}, _{i \ge 1} or _{1 \le i \le n}"
        raise self._formula.fault(head.start, cause)

    def _index(self, side: Side) -> str:
        if len(side.only_term) == 1 and side.only_term[0].atom.kind == "NAME":
            name = name_of(self._formula, side.only_term[0])
            if not name.scripts:
                return name.text
        raise self._formula.fault(side.start, "the index must be a single letter")

    def _upper(self, above: Atom) -> Text:
        if above.kind == "INFINITY":
            return _INFINITY
        return (
            self._limit(above.only_side, "<=")
            if above.only_side and above.value == "{"
            else self._atom(above)
        )

    def _limit(self, side: Side, relation: str) -> Text:
        """The end of the range in which the index is in this relation to the side, which need not be an integer."""
        first = side.terms[0]
        is_infinite = len(side.terms) == len(first.items) == 1 and first.items[0].atom.kind == "INFINITY"
        if is_infinite and relation in ("<", "<=") and first.sign != "-" and not first.items[0].scripts:
            return _INFINITY
        bound = self._side(side)
        if relation not in ("<", ">"):
            return bound
        if bound.text.isdigit():
            stepped = str(int(bound.text) + (1 if relation == ">" else -1))
            return Text(stepped, Binding.SUM)
        if relation == ">":
            return syntax.signed(syntax.call("floor", bound), "+", _ONE)
        return syntax.signed(syntax.call("ceil", bound), "-", _ONE)


def _is_quotient(side: Side) -> bool:
    items = side.only_term
    return bool(items) and (
        items[-1].operator == "/" or (len(items) == 1 and items[0].atom.value == "fraction")
    )
