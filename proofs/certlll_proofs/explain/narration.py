"""The lines of a proof in words. Each real move is one sentence, and says to what it reduces the goal.

The margin of an inequality is its larger side minus its smaller.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import inf

from certlll_checkers.symbolic.expression import Expr, decode, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.lemmas import LEMMAS
from certlll_checkers.symbolic.parser import parse_expression
from certlll_checkers.symbolic.theorems import Theorems

from .. import printing
from . import citations, sums
from .summary import how, is_routine, listed, methods
from .tidying import tidied
from .tree import CLOSING, SUM_RULES, Tree

_INDENT = "  "
_ENDINGS = (*CLOSING, "split", "cases", "induction", "monotone")
_MOST_CASES_TOLD = 3
"""Where a range is cut into more cases that each have an idea, they are summed up together."""
_DEEPEST_TOLD = 4
"""A case within so many others is summed up: a reader would lose the thread."""


def indented(heading: str, lines: Iterable[str]) -> Iterator[str]:
    """A heading with its lines under it, or beside it if there is only one."""
    body = list(lines)
    if len(body) == 1:
        yield f"{heading} {body[0]}"
    else:
        yield heading
        yield from (_INDENT + line for line in body)


def _formula(expr: Expr) -> str:
    return printing.formula(tidied(expr), abridge=True)


def _assertion(goal: Goal) -> str:
    return printing.assertion(replace(goal, expr=tidied(goal.expr)), abridge=True)


def _range(name: str, trees: Sequence[Tree]) -> str:
    """The values that a variable has in some adjacent pieces, which are in order."""
    last = trees[-1].goal.domain.box[name]
    span = replace(trees[0].goal.domain.box[name], high=last.high, high_open=last.high_open)
    return printing.membership(variable(name), span, abridge=True) or f"every {name}"


def _pieces(tree: Tree, name: str) -> list[Tree]:
    """The proofs on the pieces into which a tree cuts the range of one variable, from below."""
    pieces = []
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if node.rule == "split" and node.text("variable") == name:
            waiting += reversed(node.premises)
        else:
            pieces.append(node)
    return pieces


class Narrator:
    """Tells the proofs of one claim. It states each lemma only the first time that it is cited."""

    def __init__(self, theorems: Theorems) -> None:
        self._theorems = theorems
        self._stated: set[str] = set()
        self._depth = 0

    def tell(self, tree: Tree) -> list[str]:
        """The proof of a goal that the reader has just been shown."""
        if self._depth > _DEEPEST_TOLD:
            return [f"This holds {how([tree])}."]
        self._depth += 1
        lines = list(self._moves(tree))
        self._depth -= 1
        return lines

    def _moves(self, tree: Tree) -> Iterator[str]:
        shown = tree.goal.expr
        subject = "This"
        while True:
            tree, preparation = sums.past_preparation(tree)
            chain = tree.restatements()
            tree = chain[-1]
            if _needs_restating(chain, shown):
                yield f"The goal is equivalent to {_assertion(tree.goal)}."
                shown = tree.goal.expr
            if tree.rule in _ENDINGS:
                yield from self._ending(tree, subject, shown)
                return
            if tree.rule in SUM_RULES:
                yield from self._about_a_sum(tree)
                if tree.rule == "diverges":
                    return
                subject = "The goal then"
                tree = tree.premises[-1]
                continue
            crux = _crux(tree)
            if crux is None and tree.rule in ("apply", "have", "narrow"):
                yield from self._new_fact(tree)
                subject = "The goal then"
                tree = tree.premises[-1]
                continue
            run = _run_from(tree)
            chain = (crux or run[-1].premises[-1]).restatements()
            reduced = _form_to_show(chain)
            if crux is not None:
                opening = "Given what we know,"
            elif tree.rule == "substitute":
                opening = _substitutions(run, preparation)
            else:
                yield from self._side_conditions(tree)
                opening = _reduction(run)
            if _is_trivial(reduced):
                yield f"{opening} what remains is evident."
                return
            yield f"{opening} it is enough that {_assertion(reduced)}."
            shown = reduced.expr
            subject = "This"
            tree = chain[-1]

    def _ending(self, tree: Tree, subject: str, shown: Expr) -> Iterable[str]:
        """The last lines, for a step that closes its goal or branches. `subject` is how they name the goal."""
        match tree.rule:
            case "split":
                return self._cuts(tree)
            case "cases":
                return self._signs(tree)
            case "induction":
                return self._induction(tree)
            case "monotone":
                return self._monotone(tree)
            case "linear":
                return [f"{subject} {_combination(tree, shown)}."]
        return [f"{subject} holds {how([tree])}."]

    def _new_fact(self, tree: Tree) -> Iterator[str]:
        """A step that leaves the goal as it is, and adds to what is known."""
        if tree.rule == "apply":
            yield from self._side_conditions(tree)
            yield self._citation(tree)
            return
        for side in tree.doubtful_sides:
            if side.citation:
                yield self._citation(side.citation)
            else:
                yield from indented(f"We claim that {_assertion(side.goal)}.", self.tell(side))

    def _about_a_sum(self, tree: Tree) -> Iterator[str]:
        """A step that adds a fact about a sum or product, after what it needs of the terms."""
        for side in tree.doubtful_sides if tree.rule != "diverges" else ():
            scope = (
                "For each index, we have"
                if len(side.goal.domain.box) > len(tree.goal.domain.box)
                else "We have"
            )
            yield f"{scope} {_assertion(side.goal)}, {how([side])}."
        yield sums.sentence(tree)

    def _side_conditions(self, tree: Tree) -> Iterator[str]:
        """What a step needs, each in a line. The sign of a slide's derivative is in the slide's own sentence."""
        for side in tree.doubtful_sides:
            if tree.rule == "slide" and side is tree.premises[-2]:
                continue
            if side.citation:
                yield self._citation(side.citation)
            else:
                yield f"We have {_assertion(side.goal)}, {how([side])}."

    def _citation(self, tree: Tree) -> str:
        name = tree.text("name")
        theorem = self._theorems[name]
        nodes = tree.step.get("values").fields(*theorem.integers, *theorem.reals)
        values = {variable(key): decode(node, tree.goal.domain.box) for key, node in nodes.items()}
        source = citations.title(name)
        is_verbatim = all(key is value for key, value in values.items())
        if citations.needs_stating(name) and name not in self._stated and not is_verbatim:
            self._stated.add(name)
            source += f" ({citations.stated(theorem)})"
        return f"By {source}, {citations.instance(theorem.conclusions, values)}."

    def _cuts(self, tree: Tree) -> Iterator[str]:
        name = tree.text("variable")
        pieces = _pieces(tree, name)
        is_told = sum(not is_routine(piece) for piece in pieces) <= _MOST_CASES_TOLD
        for is_summed_up, group in groupby(pieces, lambda piece: not is_told or is_routine(piece)):
            if is_summed_up:
                yield _along_a_range(name, list(group))
            else:
                for piece in group:
                    yield from indented(f"Let {_range(name, [piece])}.", self.tell(piece))

    def _signs(self, tree: Tree) -> Iterator[str]:
        expr = tidied(tree.expr("expr"))
        at_least, below = tree.main
        yield from indented(
            f"Suppose that {printing.comparison(expr, '>=', abridge=True)}.", self.tell(at_least)
        )
        yield from indented("Now suppose the opposite.", self.tell(below))

    def _induction(self, tree: Tree) -> Iterator[str]:
        name = tree.text("variable")
        base, step = tree.main
        yield f"We use induction on {name}."
        yield from indented(f"Let {_range(name, [base])}.", self.tell(base))
        yield from indented(f"Let {_range(name, [step])}, and assume it for {name} - 1.", self.tell(step))

    def _monotone(self, tree: Tree) -> Iterator[str]:
        name = tree.text("variable")
        at_end, slope = tree.main
        end = _formula(number(at_end.goal.domain.box[name].exact or 0))
        direction = "falls" if tree.text("from") == "low" else "rises"
        verb = "shrinks" if tree.step.get("strictly").flag() else "can only shrink"
        chain = at_end.restatements()
        reduced = _form_to_show(chain)
        opening = f"As {name} {direction} to {end}, the margin {verb}{_by_the_derivative(slope)}."
        if _is_trivial(reduced):
            yield f"{opening} At {name} = {end} the goal is evident."
        else:
            yield f"{opening} So take {name} = {end}: it is enough that {_assertion(reduced)}."
            yield from self.tell(chain[-1])


def _is_one_line(tree: Tree) -> bool:
    return tree.rule in CLOSING or (tree.rule == "split" and is_routine(tree))


def _is_trivial(goal: Goal) -> bool:
    """Whether it only compares two numbers, and is true."""
    expr = tidied(goal.expr)
    return expr.op == "num" and Interval.point(expr.value).satisfies(goal.relation)


def _form_to_show(chain: Sequence[Tree]) -> Goal:
    """Of some equivalent goals: the one that the next sentence works on, or the shortest if that only closes it."""
    if not _is_one_line(chain[-1]):
        return chain[-1].goal
    telling = [node.goal for node in chain if node.goal.expr.op != "num"] or [chain[0].goal]
    return min(telling, key=lambda goal: goal.expr.size)


def _needs_restating(chain: Sequence[Tree], shown: Expr) -> bool:
    """Whether the step at the end of the chain would be misread as one on the goal that was last shown."""
    tree = chain[-1]
    if tree.goal.expr is shown or _is_one_line(tree):
        return False
    if any(node.rule == "divide" and node.expr("by").variables for node in chain[:-1]):
        return True
    if tree.rule == "monotone":  # it leaves the facts behind, without which the two forms may differ
        return bool(tree.goal.domain.facts)
    return tree.rule == "slide" and tree.expr("value") not in set(shown.parts())


def _reduction(run: Sequence[Tree]) -> str:
    """The words before "it is enough that", for a run of steps that puts another goal in the place of its own."""
    tree = run[0]
    match tree.rule:
        case "logarithms":
            return "Taking logarithms,"
        case "divide":
            return f"Dividing by {_formula(tree.expr('by'))},"
        case "absurd":
            return "The conditions here contradict each other. To see that,"
        case "let":
            return f"{' '.join(map(_change_of_variable, run))} Then"
        case "lemma":
            return _written_with_theta(tree)
        case "slide":
            return _slide(tree)
    return "So"


def _crux(tree: Tree) -> Tree | None:
    """If a step proves one new fact, from which its goal is evident: the proof of that fact."""
    if tree.rule != "have" or not tree.premises[-1].is_evident:
        return None
    sides = tree.doubtful_sides
    return sides[0] if len(sides) == 1 and sides[0].citation is None else None


def _run_from(tree: Tree) -> list[Tree]:
    """The steps that are told as one: several substitutions or changes of variable in a row, or else this step."""
    run = [tree]
    while tree.rule in ("substitute", "let"):
        following = run[-1].premises[-1].restatements()[-1]
        if following.rule != tree.rule or (tree.rule == "let" and following.doubtful_sides):
            break
        run.append(following)
    return run


def _substitutions(run: Sequence[Tree], preparation: Sequence[str]) -> str:
    """`preparation` has the methods of any earlier steps that only served these."""
    equations = [f"{_formula(tree.expr('part'))} == {_formula(tree.expr('by'))}" for tree in run]
    doubtful = [side for tree in run for side in tree.doubtful_sides]
    used = list(dict.fromkeys([*preparation, *(methods(doubtful) if doubtful else ())]))
    why = f" (by {listed(used)})" if used else ""
    return f"Since {listed(equations)}{why},"


def _by_the_derivative(slope: Tree) -> str:
    return "" if slope.is_evident else f" (the sign of the derivative follows {how([slope])})"


def _combination(tree: Tree, shown: Expr) -> str:
    """The rest of the sentence on a goal that is a linear combination of facts."""
    domain = tree.goal.domain
    facts = [decode(pair.items(2)[1], domain.box) for pair in tree.step.get("multipliers").items()]
    texts = [printing.membership(tidied(fact), domain.facts[fact], abridge=True) for fact in facts]
    texts = [text for text in texts if text]
    if texts == [_assertion(replace(tree.goal, expr=shown))]:
        return "follows at once"
    return f"follows from {listed(texts)}" if texts else "holds by termwise bounds"


def _change_of_variable(tree: Tree) -> str:
    name = tree.text("variable")
    domain = tree.premises[-1].goal.domain
    known = [printing.membership(variable(name), domain.box[name], abridge=True)]
    for fact, values in domain.facts.items():
        if name in fact.variables:
            known.append(printing.membership(tidied(fact), values, abridge=True))
    known = [text for text in known if text]
    consequence = f", so that {listed(known)}" if known else ""
    return f"Put {name} = {_formula(tree.expr('value'))}{consequence}."


def _written_with_theta(tree: Tree) -> str:
    name = tree.text("name")
    theta = variable(tree.text("variable"))
    term = tree.expr("expr")
    written = parse_expression(LEMMAS[name].formula, {"θ": theta, **dict(zip("ab", term.args, strict=False))})
    scope = f" for some 0 <= {theta.name} < 1" if theta.name in written.variables else ""
    return f"By {citations.title(name)}, {_formula(term)} == {_formula(written)}{scope}. So"


def _slide(tree: Tree) -> str:
    name = tree.text("variable")
    value = tree.expr("value")
    bound = _formula(tree.expr("bound"))
    function = decode(tree.step.get("expr"), {**tree.goal.domain.box, name: None})
    direction = "falls" if tree.text("side") == "below" else "rises"
    verb = "shrinks" if tree.step.get("strictly").flag() else "can only shrink"
    why = _by_the_derivative(tree.premises[-2])
    if value in set(function.parts()):  # only some of its occurrences move
        return (
            f"The margin is {_formula(function)} at {name} = {_formula(value)}, and {verb} as {name} {direction} "
            f"to {bound}{why}. So"
        )
    moved = value.name or f"the term {_formula(value)}"
    return f"As {moved} {direction} to {bound}, the margin {verb}{why}. So"


def _along_a_range(name: str, pieces: Sequence[Tree]) -> str:
    """One sentence on adjacent pieces. A last piece without an upper end is told apart."""
    *bounded, last = pieces
    if bounded and last.goal.domain.box[name].high == inf:
        return f"For {_range(name, bounded)} this holds {how(bounded)}, and beyond {how([last])}."
    return f"For {_range(name, pieces)} this holds {how(pieces)}."
